#include "alpha.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace bellevue::oiio {
namespace {

// Free of branches, so that the compiler can turn it into vector code.
template <size_t kChannels, class Sample>
void MultiplyByAlpha(Sample* pixels, size_t count) {
  for (size_t i = 0; i < count * kChannels; i += kChannels) {
    const uint32_t alpha = pixels[i + kChannels - 1];
    for (size_t c = 0; c + 1 < kChannels; ++c) {
      pixels[i + c] =
          static_cast<Sample>(pixels[i + c] * alpha / std::numeric_limits<Sample>::max());
    }
  }
}

template <class Sample>
void PremultiplySamples(Sample* pixels, size_t count, size_t channels, float gamma) {
  if (gamma == 1) {
    channels == 2 ? MultiplyByAlpha<2>(pixels, count) : MultiplyByAlpha<4>(pixels, count);
    return;
  }
  for (size_t i = 0; i < count * channels; i += channels) {
    const float alpha = pixels[i + channels - 1];
    const float factor = std::pow(alpha / std::numeric_limits<Sample>::max(), gamma);
    for (size_t c = 0; c + 1 < channels; ++c) {
      pixels[i + c] = static_cast<Sample>(pixels[i + c] * factor);
    }
  }
}

#if defined(__x86_64__)
// Multiplies 16-bit lanes that hold bytes, and divides by 255, rounding down.
[[gnu::target("avx2")]] __m256i Scale(__m256i samples, __m256i alpha) {
  const __m256i reciprocal = _mm256_set1_epi16(static_cast<int16_t>(0x8081));
  return _mm256_srli_epi16(_mm256_mulhi_epu16(_mm256_mullo_epi16(samples, alpha), reciprocal), 7);
}

// 8-bit RGBA, eight pixels at a time. Returns how many it did.
[[gnu::target("avx2")]] size_t PremultiplyAvx2(uint8_t* pixels, size_t count) {
  constexpr size_t kPrefetchPixels = 512;
  const __m256i opaque = _mm256_slli_epi32(_mm256_set1_epi32(0xFF), 24);
  const __m256i spread_alpha = _mm256_broadcastsi128_si256(
      _mm_setr_epi8(3, -1, 3, -1, 7, -1, 7, -1, 11, -1, 11, -1, 15, -1, 15, -1));
  size_t done = 0;
  for (; done + 8 <= count; done += 8) {
    __builtin_prefetch(pixels + 4 * std::min(done + kPrefetchPixels, count));
    auto* place = reinterpret_cast<__m256i*>(pixels + 4 * done);
    const __m256i rgba = _mm256_loadu_si256(place);
    if (_mm256_testc_si256(rgba, opaque) != 0) {
      continue;
    }
    const __m256i alpha = _mm256_shuffle_epi8(rgba, spread_alpha);
    const __m256i red_blue = Scale(_mm256_and_si256(rgba, _mm256_set1_epi16(0xFF)), alpha);
    // 255 in the place of alpha scales back to alpha.
    const __m256i green_alpha = Scale(_mm256_srli_epi16(_mm256_or_si256(rgba, opaque), 8), alpha);
    _mm256_storeu_si256(place, _mm256_or_si256(red_blue, _mm256_slli_epi16(green_alpha, 8)));
  }
  return done;
}
#endif

}  // namespace

void Premultiply(const Image& image, float gamma, void* pixels, size_t count) {
  if (image.bits == 16) {
    PremultiplySamples(static_cast<uint16_t*>(pixels), count, image.channels, gamma);
    return;
  }
  auto* bytes = static_cast<uint8_t*>(pixels);
  size_t done = 0;
#if defined(__x86_64__)
  if (image.channels == 4 && gamma == 1 && __builtin_cpu_supports("avx2")) {
    done = PremultiplyAvx2(bytes, count);
  }
#endif
  PremultiplySamples(bytes + done * image.channels, count - done, image.channels, gamma);
}

}  // namespace bellevue::oiio
