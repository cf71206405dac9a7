// Interleaved pixels, and the plain operations on them.
#ifndef BELLEVUE_MODERN_RASTER_H_
#define BELLEVUE_MODERN_RASTER_H_

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "common/profile.h"
#include "modern/arena.h"
#include "modern/geometry.h"

namespace bellevue::core::modern {

struct RasterShape {
  size_t width = 0;
  size_t height = 0;
  size_t channels = 0;
  size_t sample_bytes = 0;

  [[nodiscard]] size_t area() const { return width * height; }
  [[nodiscard]] size_t pixel_bytes() const { return channels * sample_bytes; }
  [[nodiscard]] size_t row_bytes() const { return width * pixel_bytes(); }
  [[nodiscard]] size_t size_bytes() const { return row_bytes() * height; }
  [[nodiscard]] Rect bounds() const { return {0, 0, width, height}; }
};

struct Raster : RasterShape {
  ConstRows rows;
};

// Where a decoder puts a layer: the part `crop` of the layer reduced `level` times by half.
struct Destination {
  int level = 0;
  Rect crop;
  Rows rows;
};

inline Rows NewRows(Arena& arena, const RasterShape& shape) {
  return {arena.Take<uint8_t>(shape.size_bytes()), static_cast<ptrdiff_t>(shape.row_bytes())};
}

inline ConstRows AsConst(Rows rows) { return {rows.first, rows.stride}; }

template <size_t kValue>
using Constant = std::integral_constant<size_t, kValue>;

// Calls `function` with the size as a Constant, so that it can copy pixels without a loop.
template <class Function>
auto WithPixelBytes(size_t pixel_bytes, Function function) {
  switch (pixel_bytes) {
    case 1:
      return function(Constant<1>());
    case 2:
      return function(Constant<2>());
    case 3:
      return function(Constant<3>());
    case 4:
      return function(Constant<4>());
    case 6:
      return function(Constant<6>());
    default:
      return function(Constant<8>());
  }
}

// The raster itself if that is all its channels, and otherwise a copy in the arena.
Raster ExtractChannels(Arena& arena, const Raster& raster, size_t first, size_t count);

// Writes `layer` into channels `first` and up of pixels that have `channels`.
void InsertChannels(const Raster& layer, size_t first, size_t channels, Rows rows);

// Each pixel of the destination is the rounded mean of those that it covers.
void Reduce(Arena& arena, const Raster& raster, const Destination& destination);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_RASTER_H_
