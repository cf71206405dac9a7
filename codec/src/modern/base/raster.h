// Interleaved pixels, and the plain operations on them.
#ifndef BELLEVUE_MODERN_BASE_RASTER_H_
#define BELLEVUE_MODERN_BASE_RASTER_H_

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "common/failure.h"
#include "common/pixel_format.h"
#include "common/rows.h"
#include "modern/base/arena.h"
#include "modern/base/rect.h"

namespace bellevue::core::modern {

inline constexpr size_t kMaxGroupChannels = 4;

// The pixels of a channel group, or of some of its channels: a few of the image's channels, all of
// one type.
struct GroupFormat {
  SampleType type = SampleType::kUint8;
  size_t channels = 0;
  bool alpha = false;  // Whether the last channel is.

  [[nodiscard]] size_t sample_bytes() const { return TraitsOf(type).bytes; }
  [[nodiscard]] size_t pixel_bytes() const { return channels * sample_bytes(); }
  [[nodiscard]] GroupFormat Part(size_t first, size_t count) const {
    return {type, count, alpha && first + count == channels};
  }
};

struct RasterShape : GroupFormat {
  size_t width = 0;
  size_t height = 0;

  [[nodiscard]] size_t area() const { return width * height; }
  [[nodiscard]] size_t row_bytes() const { return width * pixel_bytes(); }
  [[nodiscard]] size_t size_bytes() const { return row_bytes() * height; }
  [[nodiscard]] Rect bounds() const { return {0, 0, width, height}; }
};

struct Raster : RasterShape {
  ConstRows rows;
};

// Where a decoder puts a chunk: the part `crop` of the chunk reduced `level` times by half.
struct Destination {
  int level = 0;
  Rect crop;
  Rows rows;
};

inline Rows NewRows(Arena& arena, const RasterShape& shape) {
  return {arena.Take<uint8_t>(shape.size_bytes()), static_cast<ptrdiff_t>(shape.row_bytes())};
}

// Of up to 8 bytes.
template <size_t kBytes>
uint64_t LoadPixel(const uint8_t* pixel) {
  // An odd size is loaded in parts, as one copy of it would go through memory.
  constexpr size_t kFirst = std::bit_floor(kBytes);
  uint64_t first = 0;
  uint64_t rest = 0;
  std::memcpy(&first, pixel, kFirst);
  if constexpr (kFirst < kBytes) {
    rest = LoadPixel<kBytes - kFirst>(pixel + kFirst) << (8 * kFirst);
  }
  return first | rest;
}

[[noreturn]] void FailUnplanned(const char* what);

// Calls `function` with the one of the listed values that equals `value`, as a constant.
template <size_t kFirst, size_t... kOthers, class Function>
auto WithConstant(size_t value, const char* what, Function function) {
  if constexpr (sizeof...(kOthers) != 0) {
    if (value != kFirst) {
      return WithConstant<kOthers...>(value, what, function);
    }
  } else if (value != kFirst) {
    FailUnplanned(what);
  }
  return function(std::integral_constant<size_t, kFirst>());
}

// With the size as a constant, a pixel is copied without a loop.
template <class Function>
auto WithPixelBytes(const GroupFormat& format, Function function) {
  return WithConstant<1, 2, 3, 4, 6, 8, 12, 16>(format.pixel_bytes(), "pixel size", function);
}

template <class Function>
auto WithChannelCount(size_t channels, Function function) {
  return WithConstant<1, 2, 3, 4>(channels, "number of channels", function);
}

// Calls `function` with a zero of the unsigned type that holds a sample's bits.
template <class Function>
auto WithSample(SampleType type, Function function) {
  switch (type) {
    case SampleType::kUint8:
      return function(uint8_t{});
    case SampleType::kUint16:
    case SampleType::kHalf:
      return function(uint16_t{});
    case SampleType::kUint32:
    case SampleType::kFloat:
      return function(uint32_t{});
  }
  FailUnplanned("sample type");
}

// The same with the type of a coefficient: twice the bits, but no more than 32.
template <class Function>
auto WithCoefficient(SampleType type, Function function) {
  return WithSample(type, [&]<class Sample>(Sample) {
    return function(std::conditional_t<sizeof(Sample) == 1, int16_t, int32_t>{});
  });
}

// Takes the part `shape` out of pixels that are `spacing` bytes apart: as a copy in the arena,
// unless it is all of them.
Raster ExtractChannels(Arena& arena, const RasterShape& shape, ConstRows rows, size_t spacing);
Raster ExtractChannels(Arena& arena, const Raster& raster, size_t first, size_t count);

// Writes `chunk` into pixels that are `spacing` bytes apart.
void InsertChannels(const Raster& chunk, Rows rows, size_t spacing);

// Repeats each pixel of `reduced`, which is the chunk at `level`, to fill the destination.
void Enlarge(const Raster& reduced, int level, const Destination& destination);

// Rows spread evenly over the raster, end to end as the second row of a raster whose first holds
// the row above each.
Raster SampleRows(Arena& arena, const Raster& raster, size_t count);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_BASE_RASTER_H_
