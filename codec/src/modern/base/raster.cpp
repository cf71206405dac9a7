#include "modern/base/raster.h"

#include <algorithm>
#include <cstring>
#include <string>

namespace bellevue::core::modern {
namespace {

void CopySpaced(const RasterShape& part, ConstRows from, size_t from_spacing, Rows to,
                size_t to_spacing) {
  WithPixelBytes(part, [=](auto bytes) {
    // Copies, which the stores cannot be taken to change.
    const size_t width = part.width;
    const size_t source_step = from_spacing;
    const size_t target_step = to_spacing;
    for (size_t y = 0; y < part.height; ++y) {
      const uint8_t* source = from.row(y);
      uint8_t* target = to.row(y);
#pragma GCC unroll 8
      for (size_t x = 0; x < width; ++x) {
        std::memcpy(target + x * target_step, source + x * source_step, bytes);
      }
    }
  });
}

}  // namespace

void FailUnplanned(const char* what) {
  throw Failure(BELLEVUE_ERROR_INTERNAL, std::string("a chunk has an unplanned ") + what);
}

Raster ExtractChannels(Arena& arena, const RasterShape& shape, ConstRows rows, size_t spacing) {
  if (shape.pixel_bytes() == spacing) {
    return {shape, rows};
  }
  const Rows copy = NewRows(arena, shape);
  CopySpaced(shape, rows, spacing, copy, shape.pixel_bytes());
  return {shape, AsConst(copy)};
}

Raster ExtractChannels(Arena& arena, const Raster& raster, size_t first, size_t count) {
  return ExtractChannels(arena, {raster.Part(first, count), raster.width, raster.height},
                         raster.rows.From(0, first * raster.sample_bytes()), raster.pixel_bytes());
}

void InsertChannels(const Raster& chunk, Rows rows, size_t spacing) {
  CopySpaced(chunk, chunk.rows, chunk.pixel_bytes(), rows, spacing);
}

void Enlarge(const Raster& reduced, int level, const Destination& destination) {
  const int shift = level - destination.level;
  const Rect& crop = destination.crop;
  const size_t bytes = reduced.pixel_bytes();
  for (size_t y = 0; y < crop.height; ++y) {
    const uint8_t* row = reduced.rows.row((crop.y + y) >> shift);
    for (size_t x = 0; x < crop.width; ++x) {
      std::memcpy(destination.rows.row(y) + x * bytes, row + ((crop.x + x) >> shift) * bytes,
                  bytes);
    }
  }
}

Raster SampleRows(Arena& arena, const Raster& raster, size_t count) {
  count = std::clamp<size_t>(count, 1, std::max<size_t>(raster.height - 1, 1));
  const RasterShape shape{raster, raster.width * count, 2};
  const Rows rows = NewRows(arena, shape);
  for (size_t i = 0; i < count; ++i) {
    // Uneven steps, lest every sample fall on the same row of a texture's blocks.
    const size_t span = raster.height - 1;
    const size_t above = (i * span + (i * 5 + 3) % 8 * span / 8) / count;
    std::memcpy(rows.row(0) + i * raster.row_bytes(), raster.rows.row(above), raster.row_bytes());
    std::memcpy(rows.row(1) + i * raster.row_bytes(), raster.rows.row(std::min(above + 1, span)),
                raster.row_bytes());
  }
  return {shape, AsConst(rows)};
}

}  // namespace bellevue::core::modern
