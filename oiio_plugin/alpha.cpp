#include "alpha.h"

#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

namespace bellevue::oiio {
namespace {

template <class Sample>
void PremultiplySamples(Sample* pixels, size_t count, size_t channels, float gamma) {
  constexpr uint32_t kOpaque = std::numeric_limits<Sample>::max();
  for (Sample* pixel = pixels; pixel != pixels + count * channels; pixel += channels) {
    const uint32_t alpha = pixel[channels - 1];
    if (alpha == kOpaque) {
      continue;
    }
    const float factor = gamma == 1 ? 0 : std::pow(static_cast<float>(alpha) / kOpaque, gamma);
    for (size_t c = 0; c + 1 < channels; ++c) {
      pixel[c] = gamma == 1 ? static_cast<Sample>(pixel[c] * alpha / kOpaque)
                            : static_cast<Sample>(pixel[c] * factor);
    }
  }
}

// Divides both 16-bit halves by 255, rounding down. Exact up to 255 * 255.
constexpr uint32_t DivideHalvesBy255(uint32_t halves) {
  return ((halves + 0x00010001 + ((halves >> 8) & 0x00FF00FF)) >> 8) & 0x00FF00FF;
}

// The common case, free of branches so that the compiler turns it into vector code.
[[gnu::always_inline]] inline void PremultiplyWords(uint8_t* pixels, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    uint32_t pixel = 0;
    std::memcpy(&pixel, pixels + 4 * i, 4);
    const uint32_t alpha = pixel >> 24;
    const uint32_t red_blue = DivideHalvesBy255((pixel & 0x00FF00FF) * alpha);
    const uint32_t green = DivideHalvesBy255(((pixel >> 8) & 0xFF) * alpha);
    pixel = red_blue | (green << 8) | (alpha << 24);
    std::memcpy(pixels + 4 * i, &pixel, 4);
  }
}

#if defined(__x86_64__)
[[gnu::target("avx2")]] void PremultiplyWordsAvx2(uint8_t* pixels, size_t count) {
  PremultiplyWords(pixels, count);
}
#endif

void PremultiplyRgba8(uint8_t* pixels, size_t count) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) {
    PremultiplyWordsAvx2(pixels, count);
    return;
  }
#endif
  PremultiplyWords(pixels, count);
}

}  // namespace

void Premultiply(const Image& image, float gamma, void* pixels, size_t count) {
  if (image.bits == 16) {
    PremultiplySamples(static_cast<uint16_t*>(pixels), count, image.channels, gamma);
  } else if (image.channels == 4 && gamma == 1 && std::endian::native == std::endian::little) {
    PremultiplyRgba8(static_cast<uint8_t*>(pixels), count);
  } else {
    PremultiplySamples(static_cast<uint8_t*>(pixels), count, image.channels, gamma);
  }
}

}  // namespace bellevue::oiio
