#include "modern/base/reduce.h"

#include <algorithm>
#include <cmath>

#include "common/samples.h"

namespace bellevue::core::modern {
namespace {

// ColumnSum holds one column of the largest block.
template <class Stored, class Column, class Total>
struct IntegerMean {
  using Sample = Stored;
  using ColumnSum = Column;
  using Sum = Total;
  static ColumnSum Value(Sample sample) { return sample; }
  static Sample Mean(Sum sum, size_t count) {
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a block has a pixel.
    return static_cast<Sample>((sum + count / 2) / count);
  }
};

// Processors differ in the NaN that they make.
float FloatingMean(double sum, size_t count) {
  return std::isnan(sum) ? std::bit_cast<float>(0x7FC00000)
                         : static_cast<float>(sum / static_cast<double>(count));
}

struct HalfMean {
  using Sample = uint16_t;
  using ColumnSum = double;
  using Sum = double;
  static double Value(Sample sample) { return HalfToFloat(sample); }
  static Sample Mean(double sum, size_t count) { return FloatToHalf(FloatingMean(sum, count)); }
};

struct FloatMean {
  using Sample = float;
  using ColumnSum = double;
  using Sum = double;
  static double Value(Sample sample) { return sample; }
  static Sample Mean(double sum, size_t count) { return FloatingMean(sum, count); }
};

template <class Kind, size_t kChannels>
void AverageBlock(const typename Kind::ColumnSum* columns, size_t width, size_t rows,
                  uint8_t* out) {
  std::array<typename Kind::Sum, kChannels> sums{};
  for (size_t x = 0; x < width; ++x) {
    for (size_t c = 0; c < kChannels; ++c) {
      sums[c] += columns[x * kChannels + c];
    }
  }
  for (size_t c = 0; c < kChannels; ++c) {
    StoreSample(Kind::Mean(sums[c], width * rows), out + c * sizeof(typename Kind::Sample));
  }
}

template <class Kind, size_t kChannels>
void AverageRow(const typename Kind::ColumnSum* columns, size_t width, size_t rows, size_t scale,
                uint8_t* out) {
  constexpr size_t kPixelBytes = kChannels * sizeof(typename Kind::Sample);
  size_t x = 0;
  // Whole blocks of a constant size need no division, which is most of the work on small integers.
  if constexpr (sizeof(typename Kind::Sum) == 4) {
    if (rows == scale && scale >= 2 && scale <= 8) {
      WithConstant<2, 4, 8>(scale, "scale", [&](auto side) {
        for (; x + side <= width; x += side, out += kPixelBytes) {
          AverageBlock<Kind, kChannels>(columns + x * kChannels, side, side, out);
        }
      });
    }
  }
  for (; x < width; x += scale, out += kPixelBytes) {
    AverageBlock<Kind, kChannels>(columns + x * kChannels, std::min(scale, width - x), rows, out);
  }
}

template <class Kind>
void ReduceAs(Arena& arena, const Raster& raster, const Destination& destination) {
  using Sample = typename Kind::Sample;
  using ColumnSum = typename Kind::ColumnSum;
  const Arena::Scope scope(arena);
  const size_t scale = size_t{1} << destination.level;
  const Rect& crop = destination.crop;
  const size_t left = crop.x * scale;
  const size_t width = std::min(raster.width - left, crop.width * scale);
  const size_t samples = width * raster.channels;
  auto* columns = arena.Take<ColumnSum>(samples);
  for (size_t y = 0; y < crop.height; ++y) {
    const size_t top = (crop.y + y) * scale;
    const size_t rows = std::min(scale, raster.height - top);
    std::fill_n(columns, samples, 0);
    for (size_t row = top; row < top + rows; ++row) {
      const uint8_t* source = raster.rows.row(row) + left * raster.pixel_bytes();
      for (size_t i = 0; i < samples; ++i) {
        columns[i] += Kind::Value(LoadSample<Sample>(source + i * sizeof(Sample)));
      }
    }
    WithChannelCount(raster.channels, [&](auto channels) {
      AverageRow<Kind, decltype(channels)::value>(columns, width, rows, scale,
                                                  destination.rows.row(y));
    });
  }
}

}  // namespace

void Reduce(Arena& arena, const Raster& raster, const Destination& destination) {
  switch (raster.type) {
    case SampleType::kUint8:
      return ReduceAs<IntegerMean<uint8_t, uint16_t, uint32_t>>(arena, raster, destination);
    case SampleType::kUint16:
      return ReduceAs<IntegerMean<uint16_t, uint32_t, uint32_t>>(arena, raster, destination);
    case SampleType::kUint32:
      return ReduceAs<IntegerMean<uint32_t, uint64_t, uint64_t>>(arena, raster, destination);
    case SampleType::kHalf:
      return ReduceAs<HalfMean>(arena, raster, destination);
    case SampleType::kFloat:
      return ReduceAs<FloatMean>(arena, raster, destination);
  }
}

}  // namespace bellevue::core::modern
