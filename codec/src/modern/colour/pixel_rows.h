// The colour stage: rows of pixels to planes and back, through YCoCg-R where they are lossless and
// through a luma and two chromas where they are lossy.
#ifndef BELLEVUE_MODERN_COLOUR_PIXEL_ROWS_H_
#define BELLEVUE_MODERN_COLOUR_PIXEL_ROWS_H_

#include <cstddef>
#include <functional>

#include "common/prefetch.h"
#include "modern/base/raster.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

// Gives row `y` of every channel. The last two rows given stay valid, and their slack is writable.
template <class T>
using RowSource = std::function<RowSet<T>(size_t y)>;

// Takes the rows from the top down.
template <class T>
using RowSink = std::function<void(size_t y, const RowSet<T>& rows)>;

// A tile's rows are too short, and too far apart, for the processor to fetch them ahead itself.
inline void PrefetchRow(const uint8_t* row, size_t bytes) {
#pragma GCC unroll 4
  for (size_t i = 0; i < bytes; i += kCacheLine) {
    Prefetch(row + i);
  }
}

inline void PrefetchBelow(const Raster& raster, size_t y) {
  constexpr size_t kRowsAhead = 2;
  if (y + kRowsAhead < raster.height) {
    PrefetchRow(raster.rows.row(y + kRowsAhead), raster.row_bytes());
  }
}

template <class T>
RowSource<T> RowsOfPlanes(const Planes<T>& planes) {
  return [planes](size_t y) { return RowsAt(planes, y); };
}

template <class T>
RowSource<T> RowsOfPixels(EncoderWorkspace& workspace, const Raster& raster, ColourMode mode) {
  return [&kernels = workspace.kernels<T>(), raster, mode,
          ring = NewRings<T>(workspace.arena, mode.channels, raster.width, 2)](size_t y) {
    const RowSet<T> rows = RowsAt(ring, y);
    PrefetchBelow(raster, y);
    kernels.to_planes(raster.rows.row(y), raster.width, mode, rows);
    return rows;
  };
}

// Passes over what lies outside the crop.
template <class T>
RowSink<T> PixelSink(const Workspace& workspace, const Destination& destination, ColourMode mode) {
  const Rect crop = destination.crop;
  const Raster out{{{kSampleTypeOf<T>, mode.channels}, crop.width, crop.height},
                   AsConst(destination.rows)};
  return [&kernels = workspace.kernels<T>(), crop, out, pixels = destination.rows, mode](
             size_t y, const RowSet<T>& rows) {
    if (y >= crop.y && y < crop.bottom()) {
      RowSet<T> cropped{};
      for (size_t c = 0; c < mode.channels; ++c) {
        cropped[c] = rows[c] + crop.x;
      }
      PrefetchBelow(out, y - crop.y);
      kernels.from_planes(cropped, crop.width, mode, pixels.row(y - crop.y));
    }
  };
}

template <class T>
void Pour(const Planes<T>& planes, size_t rows, const RowSink<T>& sink) {
  for (size_t y = 0; y < rows; ++y) {
    sink(y, RowsAt(planes, y));
  }
}

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_COLOUR_PIXEL_ROWS_H_
