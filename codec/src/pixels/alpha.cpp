#include "pixels/alpha.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "common/failure.h"

namespace bellevue::core::pixels {
namespace {

uint32_t Nearest(double value) { return static_cast<uint32_t>(std::lround(value)); }

// Pixels whose last channel is alpha. They need not be aligned.
template <class Sample, size_t kChannels>
struct Layout {
  static constexpr uint32_t kOpaque = std::numeric_limits<Sample>::max();
  static constexpr size_t kPixelBytes = kChannels * sizeof(Sample);
  static constexpr bool kIsRgba8 = kChannels == 4 && sizeof(Sample) == 1;

  static uint32_t Load(const uint8_t* pixel, size_t channel) {
    Sample sample = 0;
    std::memcpy(&sample, pixel + channel * sizeof(Sample), sizeof(Sample));
    return sample;
  }

  static float Factor(uint32_t alpha, float gamma) {
    return std::pow(static_cast<float>(alpha) / kOpaque, gamma);
  }

  // Replaces each colour with for_alpha(alpha)(colour). Free of branches, so that the compiler can
  // turn it into vector code.
  template <class ForAlpha>
  static void ChangeColours(uint8_t* row, size_t begin, size_t end, ForAlpha for_alpha) {
    for (size_t x = begin; x < end; ++x) {
      uint8_t* pixel = row + x * kPixelBytes;
      const auto change = for_alpha(Load(pixel, kChannels - 1));
      for (size_t channel = 0; channel + 1 < kChannels; ++channel) {
        const auto sample = static_cast<Sample>(change(Load(pixel, channel)));
        std::memcpy(pixel + channel * sizeof(Sample), &sample, sizeof(Sample));
      }
    }
  }
};

template <class Sample, class Work>
void WithChannels(const PixelFormat& format, Work work) {
  if (format.size() == 2) {
    work(Layout<Sample, 2>());
  } else {
    work(Layout<Sample, 4>());
  }
}

// Grey or RGB, then alpha, all of one type.
bool IsPlainWithAlpha(const PixelFormat& format) {
  const size_t count = format.size();
  for (size_t channel = 0; channel < count; ++channel) {
    const ChannelRole role = channel + 1 < count ? ChannelRole::kColour : ChannelRole::kAlpha;
    if (format[channel].role != role || format[channel].type != format[0].type) {
      return false;
    }
  }
  return count == 2 || count == 4;
}

// Calls work(layout, row) for each row, if the image has alpha.
template <class Work>
void ForEachRow(const Rows& rows, Work work) {
  const auto each_row = [&](auto layout) {
    for (uint32_t y = 0; y < rows.count; ++y) {
      work(layout, rows.first + static_cast<ptrdiff_t>(y) * rows.stride);
    }
  };
  const PixelFormat& format = rows.image.format;
  if (!format.has_alpha()) {
    return;
  }
  if (!IsPlainWithAlpha(format)) {
    FailArgument("alpha is converted only where it follows grey or RGB of its own type");
  }
  switch (format[0].type) {
    case SampleType::kUint8:
      return WithChannels<uint8_t>(format, each_row);
    case SampleType::kUint16:
      return WithChannels<uint16_t>(format, each_row);
    case SampleType::kHalf:
    case SampleType::kFloat:
    case SampleType::kUint32:
      FailArgument("alpha is converted only in 8- and 16-bit samples");
  }
}

template <bool kToNearest>
void MultiplyByAlpha(const Rows& rows, const AlphaKernels& kernels) {
  ForEachRow(rows, [&]<class Pixels>(Pixels, uint8_t* row) {
    static constexpr uint16_t kBias = kToNearest ? Pixels::kOpaque / 2 : 0;
    const size_t width = rows.image.width;
    const size_t done = Pixels::kIsRgba8 ? kernels.premultiply_rgba8(row, width, kBias) : 0;
    Pixels::ChangeColours(row, done, width, [](uint32_t alpha) {
      return [alpha](uint32_t colour) { return (colour * alpha + kBias) / Pixels::kOpaque; };
    });
  });
}

void MultiplyByPowerOfAlpha(const Rows& rows, bool to_nearest, float gamma) {
  ForEachRow(rows, [&]<class Pixels>(Pixels, uint8_t* row) {
    Pixels::ChangeColours(row, 0, rows.image.width, [=](uint32_t alpha) {
      return [to_nearest, factor = Pixels::Factor(alpha, gamma)](uint32_t colour) {
        // Rounding down matches a host that multiplies in single precision.
        return to_nearest ? Nearest(colour * double{factor})
                          : static_cast<uint32_t>(static_cast<float>(colour) * factor);
      };
    });
  });
}

bool DivideByPowerOfAlpha(const Rows& rows, float gamma) {
  bool exact = true;
  ForEachRow(rows, [&]<class Pixels>(Pixels, uint8_t* row) {
    Pixels::ChangeColours(row, 0, rows.image.width, [&](uint32_t alpha) {
      return [&exact, factor = double{Pixels::Factor(alpha, gamma)}](uint32_t colour) {
        exact = exact && colour <= Nearest(Pixels::kOpaque * factor);
        return factor == 0 ? colour : Nearest(std::min<double>(colour / factor, Pixels::kOpaque));
      };
    });
  });
  return exact;
}

bool DivideByAlpha(const Rows& rows) {
  bool exact = true;
  ForEachRow(rows, [&]<class Pixels>(Pixels, uint8_t* row) {
    uint32_t excess = 0;
    Pixels::ChangeColours(row, 0, rows.image.width, [&excess](uint32_t alpha) {
      return [&excess, alpha](uint32_t colour) {
        const uint32_t within = std::min(colour, alpha);
        excess |= colour - within;
        const bool unchanged = alpha == 0 || alpha == Pixels::kOpaque;
        return unchanged ? colour : (within * Pixels::kOpaque + alpha / 2) / alpha;
      };
    });
    exact = exact && excess == 0;
  });
  return exact;
}

}  // namespace

void Premultiply(const Rows& rows, bool to_nearest, float gamma, SimdTarget target) {
  if (gamma != 1) {
    MultiplyByPowerOfAlpha(rows, to_nearest, gamma);
  } else if (to_nearest) {
    MultiplyByAlpha<true>(rows, AlphaKernelsFor(target));
  } else {
    MultiplyByAlpha<false>(rows, AlphaKernelsFor(target));
  }
}

bool Unpremultiply(const Rows& rows, float gamma) {
  return gamma == 1 ? DivideByAlpha(rows) : DivideByPowerOfAlpha(rows, gamma);
}

}  // namespace bellevue::core::pixels
