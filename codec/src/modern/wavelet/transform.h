// One level of the 2/6 wavelet, a row at a time, in both directions.
#ifndef BELLEVUE_MODERN_WAVELET_TRANSFORM_H_
#define BELLEVUE_MODERN_WAVELET_TRANSFORM_H_

#include <algorithm>
#include <cstddef>
#include <utility>

#include "modern/colour/pixel_rows.h"
#include "modern/entropy/coefficient_planes.h"

namespace bellevue::core::modern {

// Continues the slope one element past either end.
template <class T>
void Extend(T* row, size_t count) {
  const size_t inward = count > 1 ? 1 : 0;
  row[-1] = static_cast<T>(2 * int64_t{row[0]} - row[inward]);
  row[count] = static_cast<T>(2 * int64_t{row[count - 1]} - row[count - 1 - inward]);
}

template <class T>
RowAndNeighbours<T> Around(const Plane<T>& plane, size_t y, size_t rows) {
  return {plane.row(y > 0 ? y - 1 : y), plane.row(y), plane.row(y + 1 < rows ? y + 1 : y),
          y == 0 || y + 1 == rows ? 1 : 0};
}

// Splits rows 2y and 2y + 1 of every channel into blocks. An odd side repeats its last sample.
template <class T>
using BlockSource = std::function<void(size_t y, const BlockRowSet<T>& out)>;

template <class T>
BlockSource<T> BlocksOfPixels(const Workspace& workspace, const Raster& raster, ColourMode mode) {
  return [&kernels = workspace.kernels<T>(), raster, mode](size_t y, const BlockRowSet<T>& out) {
    PrefetchBelow(raster, 2 * y);
    PrefetchBelow(raster, 2 * y + 1);
    kernels.split_pixels(raster.rows.row(2 * y),
                         raster.rows.row(std::min(2 * y + 1, raster.height - 1)), raster.width,
                         mode, out);
  };
}

template <class T>
BlockSource<T> BlocksOfLowBand(const Workspace& workspace, const Planes<T>& low, size_t channels,
                               const Rect& size) {
  return [&kernels = workspace.kernels<T>(), low, channels, size](size_t y,
                                                                  const BlockRowSet<T>& out) {
    for (size_t c = 0; c < channels; ++c) {
      T* top = low[c].row(2 * y);
      T* bottom = low[c].row(std::min(2 * y + 1, size.height - 1));
      if (size.width % 2 != 0) {
        top[size.width] = top[size.width - 1];
        bottom[size.width] = bottom[size.width - 1];
      }
      kernels.split(top, bottom, Halved(size.width, 1), out[c]);
    }
  };
}

// Turns the low band of the level before into this level's low band and coefficient planes.
template <class T>
class Analyzer {
 public:
  // `area` is in pixels. `bands` may be rings.
  Analyzer(Workspace& workspace, BlockSource<T> source, const Rect& area, int level,
           size_t channels, const Planes<T>& low, const Planes<T>& bands)
      : kernels_(workspace.kernels<T>()),
        source_(std::move(source)),
        shape_(PlaneShape::OfLevel(area.width, area.height, level)),
        channels_(channels),
        low_(low),
        bands_(bands),
        x_(NewRings<T>(workspace.arena, channels, shape_.band_width, 1)),
        y_(NewRings<T>(workspace.arena, channels, shape_.band_width, 2)),
        t_(NewRings<T>(workspace.arena, channels, shape_.band_width, 2)) {
    Split(0);
  }

  // Completes the rows before `end`, and begins row `end`.
  void ProduceUpTo(size_t end) {
    for (; next_ < std::min(end, shape_.rows); ++next_) {
      if (next_ + 1 < shape_.rows) {
        Split(next_ + 1);
      }
      Filter(next_);
    }
  }

 private:
  void Split(size_t y) {
    BlockRowSet<T> rows;
    for (size_t c = 0; c < channels_; ++c) {
      rows[c] = {low_[c].row(y), x_[c].row(y), y_[c].row(y), t_[c].row(y)};
    }
    source_(y, rows);
    // Apart from the loop below, whose loads would wait for these stores.
    for (size_t c = 0; c < channels_; ++c) {
      Extend(rows[c].m, shape_.band_width);
      Extend(rows[c].y, shape_.band_width);
    }
    for (size_t c = 0; c < channels_; ++c) {
      kernels_.filter_x(rows[c].x, rows[c].m, shape_.band_width, bands_[c].row(y));
    }
  }

  // From left to right, as each band's last vector spills into the next.
  void Filter(size_t y) {
    for (size_t c = 0; c < channels_; ++c) {
      T* row = bands_[c].row(y);
      kernels_.filter_y(y_[c].row(y), Around(low_[c], y, shape_.rows), shape_.band_width,
                        row + shape_.band_stride);
      kernels_.filter_t(t_[c].row(y), Around(bands_[c], y, shape_.rows), y_[c].row(y),
                        shape_.band_width, row + 2 * shape_.band_stride);
      ClearPadding(shape_, row);
    }
  }

  const Kernels<T>& kernels_;
  BlockSource<T> source_;
  PlaneShape shape_;
  size_t channels_;
  Planes<T> low_;
  Planes<T> bands_;
  Planes<T> x_;
  Planes<T> y_;
  Planes<T> t_;
  size_t next_ = 0;
};

// Makes rows 2y and 2y + 1 of `out`, from the rows around y of a low band and its coefficient
// planes.
template <class T>
void SynthesizeRow(const Kernels<T>& kernels, const PlaneShape& shape, const Plane<T>& low,
                   const Plane<T>& bands, size_t y, T* scratch, const Plane<T>& out) {
  const size_t count = shape.band_width;
  const T* row = bands.row(y);
  Extend(low.row(y), count);
  kernels.unfilter_y(row + shape.band_stride, Around(low, y, shape.rows), count, scratch);
  Extend(scratch, count);
  kernels.merge(low.row(y), Around(bands, y, shape.rows), scratch, row + 2 * shape.band_stride,
                count, out.row(2 * y), out.row(2 * y + 1));
}

// Room for the low band at `level`, with the spare row and column that synthesis writes.
template <class T>
Planes<T> NewLowBand(Arena& arena, size_t channels, const Rect& area, int level) {
  return NewPlanes<T>(arena, channels, Halved(area.width, level) + 1,
                      Halved(area.height, level) + 1);
}

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_WAVELET_TRANSFORM_H_
