#include "pixels/alpha.h"

#include <bellevue/pixels.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>

#include "common/samples.h"
#include "pixels/kernels.h"

namespace bellevue::core::pixels {
namespace {

uint32_t Nearest(double value) { return static_cast<uint32_t>(std::lround(value)); }

// Pixels whose last channel is alpha. They need not be aligned.
template <class Sample, size_t kChannels>
struct Layout {
  static constexpr uint32_t kOpaque = std::numeric_limits<Sample>::max();
  static constexpr size_t kPixelBytes = kChannels * sizeof(Sample);
  static constexpr bool kIsRgba8 = kChannels == 4 && sizeof(Sample) == 1;
  using Whole = std::conditional_t<kPixelBytes == 2, uint16_t,
                                   std::conditional_t<kPixelBytes == 4, uint32_t, uint64_t>>;

  static Whole AlphaBits() {
    std::array<Sample, kChannels> pixel{};
    pixel.back() = kOpaque;
    return std::bit_cast<Whole>(pixel);
  }

  static float Factor(uint32_t alpha, float exponent) {
    return std::pow(static_cast<float>(alpha) / kOpaque, exponent);
  }

  // Replaces each colour with for_alpha(alpha)(colour). Free of branches, so that the compiler can
  // turn it into vector code.
  template <class ForAlpha>
  static void ChangeColours(uint8_t* row, size_t begin, size_t end, ForAlpha for_alpha) {
    for (size_t x = begin; x < end; ++x) {
      uint8_t* pixel = row + x * kPixelBytes;
      const auto change = for_alpha(LoadSample<Sample>(pixel + kPixelBytes - sizeof(Sample)));
      for (size_t channel = 0; channel + 1 < kChannels; ++channel) {
        uint8_t* sample = pixel + channel * sizeof(Sample);
        StoreSample(static_cast<Sample>(change(LoadSample<Sample>(sample))), sample);
      }
    }
  }
};

template <class Work>
auto WithLayout(const PixelFormat& format, Work work) {
  if (format[0].type == SampleType::kUint8) {
    return format.size() == 2 ? work(Layout<uint8_t, 2>()) : work(Layout<uint8_t, 4>());
  }
  return format.size() == 2 ? work(Layout<uint16_t, 2>()) : work(Layout<uint16_t, 4>());
}

using Factors = std::array<double, kSampleChunk>;

// Where alpha is not above 0, it is 1 if that is to be `skipped`.
void FindFactors(const float* alpha, size_t count, const AlphaStep& step, bool skipped,
                 Factors& factors) {
  for (size_t i = 0; i < count; ++i) {
    factors[i] = Choose(alpha[i] > 0, alpha[i], Choose(skipped, step.alpha_unit, alpha[i]));
  }
  for (size_t i = 0; step.alpha_unit != 1 && i < count; ++i) {
    factors[i] /= step.alpha_unit;
  }
  for (size_t i = 0; step.exponent != 1 && i < count; ++i) {
    factors[i] = factors[i] > 0 ? std::pow(factors[i], double{step.exponent}) : factors[i];
  }
}

// Halves go up. Adding so much leaves no room for a fraction, and unlike floor it is vector code.
float Rounded(double value, const AlphaStep& step) {
  const double shift = step.whole ? 0x1.8p52 : 0;
  const double nudge = step.whole ? 1e-9 : 0;
  return static_cast<float>(std::copysign(value * step.scale + nudge + shift - shift, value));
}

}  // namespace

bool HasIntegerAlpha(const PixelFormat& format) {
  const size_t count = format.size();
  for (size_t channel = 0; channel < count; ++channel) {
    const ChannelRole role = channel + 1 < count ? ChannelRole::kColour : ChannelRole::kAlpha;
    if (format[channel].role != role || format[channel].type != format[0].type) {
      return false;
    }
  }
  return (count == 2 || count == 4) && UnitOf(format[0].type) != 1;
}

void Premultiply(const PixelFormat& format, uint8_t* pixels, size_t count, bool to_nearest,
                 float exponent, SimdTarget target) {
  WithLayout(format, [&]<class Pixels>(Pixels) {
    if (exponent == 1) {
      const uint16_t bias = to_nearest ? Pixels::kOpaque / 2 : 0;
      const size_t done =
          Pixels::kIsRgba8 ? KernelsFor(target).premultiply_rgba8(pixels, count, bias) : 0;
      return Pixels::ChangeColours(pixels, done, count, [bias](uint32_t alpha) {
        return [=](uint32_t colour) { return (colour * alpha + bias) / Pixels::kOpaque; };
      });
    }
    Pixels::ChangeColours(pixels, 0, count, [=](uint32_t alpha) {
      return [to_nearest, factor = Pixels::Factor(alpha, exponent)](uint32_t colour) {
        // Rounding down matches a host that multiplies in single precision.
        return to_nearest ? Nearest(colour * double{factor})
                          : static_cast<uint32_t>(static_cast<float>(colour) * factor);
      };
    });
  });
}

bool Unpremultiply(const PixelFormat& format, uint8_t* pixels, size_t count, float exponent) {
  return WithLayout(format, [&]<class Pixels>(Pixels) {
    uint32_t excess = 0;
    if (exponent == 1) {
      Pixels::ChangeColours(pixels, 0, count, [&excess](uint32_t alpha) {
        return [&excess, alpha](uint32_t colour) {
          const uint32_t within = std::min(colour, alpha);
          excess |= colour - within;
          const bool unchanged = alpha == 0 || alpha == Pixels::kOpaque;
          return unchanged ? colour : (within * Pixels::kOpaque + alpha / 2) / alpha;
        };
      });
      return excess == 0;
    }
    Pixels::ChangeColours(pixels, 0, count, [&](uint32_t alpha) {
      return [&excess, factor = double{Pixels::Factor(alpha, exponent)}](uint32_t colour) {
        excess |= colour - std::min(colour, Nearest(Pixels::kOpaque * factor));
        return factor == 0 ? colour : Nearest(std::min<double>(colour / factor, Pixels::kOpaque));
      };
    });
    return excess == 0;
  });
}

bool HasHiddenColour(const PixelFormat& format, const uint8_t* pixels, size_t count) {
  return WithLayout(format, [&]<class Pixels>(Pixels) {
    using Whole = typename Pixels::Whole;
    Whole hidden = 0;
    for (size_t x = 0; x < count; ++x) {
      const auto pixel = LoadSample<Whole>(pixels + x * sizeof(Whole));
      hidden |= (pixel & Pixels::AlphaBits()) == 0 ? pixel : 0;
    }
    return hidden != 0;
  });
}

uint32_t DivideByAlpha(float* colour, const float* alpha, size_t count, const AlphaStep& step,
                       float largest) {
  Factors factors;
  FindFactors(alpha, count, step, true, factors);
  uint32_t light = 0;
  uint32_t excess = 0;
  for (size_t i = 0; i < count; ++i) {
    const float straight = Rounded(colour[i] / factors[i], step);
    const uint32_t overflows =
        (std::abs(straight) > largest ? 1U : 0U) & (std::abs(colour[i]) <= largest ? 1U : 0U);
    light |= (alpha[i] > 0 ? 0U : 1U) & (colour[i] != 0 ? 1U : 0U);
    excess |= overflows;
    colour[i] = Choose(overflows != 0, std::copysign(largest, straight), straight);
  }
  return light * BELLEVUE_EFFECT_LIGHT_HIDDEN | excess * BELLEVUE_EFFECT_BRIGHTER_THAN_ALPHA;
}

uint32_t MultiplyByAlpha(float* colour, const float* alpha, size_t count, const AlphaStep& step,
                         bool is_light) {
  Factors factors;
  FindFactors(alpha, count, step, is_light, factors);
  uint32_t erased = 0;
  for (size_t i = 0; i < count; ++i) {
    const uint32_t hidden = (alpha[i] == 0 ? 1U : 0U) & (is_light ? 0U : 1U);
    erased |= hidden & (colour[i] != 0 ? 1U : 0U);
    // A hidden infinity makes no NaN.
    colour[i] = Choose(hidden != 0, 0, Rounded(colour[i] * factors[i], step));
  }
  return erased * BELLEVUE_EFFECT_HIDDEN_ERASED;
}

}  // namespace bellevue::core::pixels
