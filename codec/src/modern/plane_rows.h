// Rows of planes on their way from pixels and back to them.
#ifndef BELLEVUE_MODERN_PLANE_ROWS_H_
#define BELLEVUE_MODERN_PLANE_ROWS_H_

#include <cstddef>
#include <functional>

#include "modern/raster.h"
#include "modern/workspace.h"

namespace bellevue::core::modern {

// Gives row `y` of every channel. The last two rows given stay valid, and their slack is writable.
template <class T>
using RowSource = std::function<RowSet<T>(size_t y)>;

// Takes the rows from the top down.
template <class T>
using RowSink = std::function<void(size_t y, const RowSet<T>& rows)>;

template <class T>
RowSource<T> RowsOfPlanes(const Planes<T>& planes) {
  return [planes](size_t y) { return RowsAt(planes, y); };
}

template <class T>
RowSource<T> RowsOfPixels(Workspace& workspace, const Raster& raster, ColourMode mode) {
  return [&kernels = workspace.kernels<T>(), raster, mode,
          ring = NewRings<T>(workspace.arena, mode.channels, raster.width, 2)](size_t y) {
    const RowSet<T> rows = RowsAt(ring, y);
    kernels.to_planes(raster.rows.row(y), raster.width, mode, rows);
    return rows;
  };
}

// Passes over what lies outside the crop.
template <class T>
RowSink<T> PixelSink(const Workspace& workspace, const Destination& destination, ColourMode mode) {
  return [&kernels = workspace.kernels<T>(), destination, mode](size_t y, RowSet<T> rows) {
    const Rect& crop = destination.crop;
    if (y >= crop.y && y < crop.bottom()) {
      for (size_t c = 0; c < mode.channels; ++c) {
        rows[c] += crop.x;
      }
      kernels.from_planes(rows, crop.width, mode, destination.rows.row(y - crop.y));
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

#endif  // BELLEVUE_MODERN_PLANE_ROWS_H_
