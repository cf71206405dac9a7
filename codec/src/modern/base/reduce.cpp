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

// `count` blocks of `width` columns. With constants for `channels`, `width` and `rows`, the loops
// unroll and nothing is divided.
template <class Kind>
void AverageBlocks(const typename Kind::ColumnSum* columns, size_t count, auto channels, auto width,
                   auto rows, uint8_t* __restrict out) {
  const size_t spacing = channels;
  const size_t side = width;
  for (size_t block = 0; block < count; ++block, columns += side * spacing) {
    const auto average = [&](size_t c) {
      typename Kind::Sum sum = 0;
      for (size_t x = 0; x < side; ++x) {
        sum += columns[x * spacing + c];
      }
      StoreSample(Kind::Mean(sum, side * rows),
                  out + (block * spacing + c) * sizeof(typename Kind::Sample));
    };
    if constexpr (std::is_integral_v<decltype(channels)>) {
      for (size_t c = 0; c < spacing; ++c) {
        average(c);
      }
    } else {
#pragma GCC unroll 4
      for (size_t c = 0; c < spacing; ++c) {
        average(c);
      }
    }
  }
}

template <class Kind>
void AverageRow(const typename Kind::ColumnSum* columns, size_t channels, size_t width, size_t rows,
                size_t scale, uint8_t* out) {
  const size_t whole = width / scale;
  const auto by_constants = [&](auto count, auto side) {
    AverageBlocks<Kind>(columns, whole, count, side, side, out);
  };
  // The half size has the most blocks, and a preview of 8 bits is made while encoding.
  if (rows == scale && sizeof(typename Kind::Sample) == 1 && scale >= 2 && scale <= 8) {
    if constexpr (sizeof(typename Kind::Sample) == 1) {
      WithChannelCount(channels, [&](auto count) {
        WithConstant<2, 4, 8>(scale, "scale", [&](auto side) { by_constants(count, side); });
      });
    }
  } else if (rows == 2 && scale == 2) {
    constexpr std::integral_constant<size_t, 2> kTwo;
    if constexpr (std::is_same_v<typename Kind::ColumnSum, uint32_t>) {
      WithChannelCount(channels, [&](auto count) { by_constants(count, kTwo); });
    } else {
      by_constants(channels, kTwo);
    }
  } else {
    AverageBlocks<Kind>(columns, whole, channels, scale, rows, out);
  }
  const size_t done = whole * channels;
  AverageBlocks<Kind>(columns + done * scale, width % scale != 0 ? 1 : 0, channels, width % scale,
                      rows, out + done * sizeof(typename Kind::Sample));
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
    AverageRow<Kind>(columns, raster.channels, width, rows, scale, destination.rows.row(y));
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
