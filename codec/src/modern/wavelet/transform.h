// One level of the 2/6 wavelet, a row at a time, in both directions.
#ifndef BELLEVUE_MODERN_WAVELET_TRANSFORM_H_
#define BELLEVUE_MODERN_WAVELET_TRANSFORM_H_

#include <algorithm>
#include <cstddef>
#include <cstdlib>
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
BlockSource<T> BlocksOfPixels(const EncoderWorkspace& workspace, const Raster& raster,
                              ColourMode mode) {
  return [&kernels = workspace.kernels<T>(), raster, mode](size_t y, const BlockRowSet<T>& out) {
    const ConstRows& rows = raster.rows;
    kernels.split_pixels({rows.row(2 * y), rows.row(std::min(2 * y + 1, raster.height - 1)),
                          2 * y + 3 < raster.height ? 2 * rows.stride : 0},
                         raster.width, mode, out);
  };
}

template <class T>
BlockSource<T> BlocksOfLowBand(const EncoderWorkspace& workspace, const Planes<T>& low,
                               size_t channels, const Rect& size) {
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
  // `area` is in pixels. `bands` may be rings. Unless null, `reach` is raised to the largest
  // magnitude that a decoder will shift.
  Analyzer(EncoderWorkspace& workspace, BlockSource<T> source, const Rect& area, int level,
           size_t channels, const Planes<T>& low, const Planes<T>& bands, T* reach = nullptr)
      : kernels_(workspace.kernels<T>()),
        source_(std::move(source)),
        shape_(PlaneShape::OfLevel(area.width, area.height, level)),
        channels_(channels),
        low_(low),
        bands_(bands),
        reach_(reach),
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
      NoteReach(rows[c].x, bands_[c].row(y));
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
      NoteReach(y_[c].row(y), row + shape_.band_stride);
      NoteReach(t_[c].row(y), row + 2 * shape_.band_stride);
      ClearPadding(shape_, row);
    }
  }

  // The filter takes a quarter of a sum of slopes.
  void NoteReach(const T* contrasts, const T* filtered) {
    if (reach_ == nullptr) {
      return;
    }
    int32_t most = *reach_;
    for (size_t i = 0, count = shape_.band_width; i < count; ++i) {
      most = std::max(most,
                      std::max(std::abs(contrasts[i]), 4 * std::abs(contrasts[i] - filtered[i])));
    }
    *reach_ = static_cast<T>(most);
  }

  const Kernels<T>& kernels_;
  BlockSource<T> source_;
  PlaneShape shape_;
  size_t channels_;
  Planes<T> low_;
  Planes<T> bands_;
  T* reach_;
  Planes<T> x_;
  Planes<T> y_;
  Planes<T> t_;
  size_t next_ = 0;
};

// Readies row y of a low band and of its coefficient planes for merging, with the help of the rows
// around it.
template <class T>
FilteredRows<T> RowsToMerge(const DecodingKernels<T>& kernels, const PlaneShape& shape,
                            const Plane<T>& low, const Plane<T>& bands, size_t y, T* scratch) {
  const size_t count = shape.band_width;
  const T* row = bands.row(y);
  Extend(low.row(y), count);
  kernels.unfilter_y(row + shape.band_stride, Around(low, y, shape.rows), count, scratch);
  Extend(scratch, count);
  return {low.row(y), Around(bands, y, shape.rows), scratch, row + 2 * shape.band_stride};
}

// Takes the rows of blocks from the top down.
template <class T>
using BlockSink = std::function<void(size_t y, const FilteredRowSet<T>& rows)>;

// A block that lies partly outside the crop passes through spare rows. `codes` may be null.
template <class T>
BlockSink<T> BlocksToPixels(Workspace& workspace, const Destination& destination, ColourMode mode,
                            const CodeTables* codes) {
  const Rect crop = destination.crop;
  const RasterShape whole_blocks{{codes != nullptr ? codes->type : kSampleTypeOf<T>, mode.channels},
                                 crop.x % 2 + crop.width,
                                 2};
  const auto merge = [&kernels = workspace.kernels<T>(), mode, codes](
                         const FilteredRowSet<T>& rows, size_t width,
                         PixelRowPair<uint8_t> pixels) {
    if (codes != nullptr) {
      kernels.merge_codes(rows, width, mode, *codes, pixels);
    } else {
      kernels.merge_pixels(rows, width, mode, pixels);
    }
  };
  return [merge, crop, whole_blocks, mode, out = destination.rows,
          spare = NewRows(workspace.arena, whole_blocks)](size_t y, FilteredRowSet<T> rows) {
    for (size_t c = 0; c < mode.channels; ++c) {
      for (const T** row : {&rows[c].m, &rows[c].x.above, &rows[c].x.centre, &rows[c].x.below,
                            &rows[c].y, &rows[c].t}) {
        *row += crop.x / 2;
      }
    }
    if (crop.x % 2 == 0 && 2 * y >= crop.y && 2 * y + 1 < crop.bottom()) {
      uint8_t* top = out.row(2 * y - crop.y);
      merge(rows, crop.width,
            {top, top + out.stride, 2 * y + 3 < crop.bottom() ? 2 * out.stride : 0});
      return;
    }
    merge(rows, whole_blocks.width, {spare.row(0), spare.row(1), 0});
    const size_t pixel_bytes = whole_blocks.pixel_bytes();
    for (size_t row = std::max(2 * y, crop.y); row < std::min(2 * y + 2, crop.bottom()); ++row) {
      std::copy_n(spare.row(row % 2) + crop.x % 2 * pixel_bytes, crop.width * pixel_bytes,
                  out.row(row - crop.y));
    }
  };
}

// Takes a few rows of pixels as soon as they are made, while they are in the cache.
using StripSink = std::function<void(const Destination& strip)>;

template <class T>
BlockSink<T> InStrips(BlockSink<T> to_pixels, const Destination& destination,
                      const StripSink& finish) {
  constexpr size_t kRows = 16;
  return [to_pixels = std::move(to_pixels), destination, &finish](size_t y,
                                                                  const FilteredRowSet<T>& rows) {
    to_pixels(y, rows);
    const Rect& crop = destination.crop;
    if ((2 * y + 2) % kRows == 0 || 2 * y + 2 >= crop.bottom()) {
      const Rect strip = crop.Intersect({crop.x, 2 * y / kRows * kRows, crop.width, kRows});
      finish({destination.level, strip, destination.rows.From(strip.y - crop.y)});
    }
  };
}

// Room for the low band at `level`, with the spare row and column that synthesis writes.
template <class T>
Planes<T> NewLowBand(Arena& arena, size_t channels, const Rect& area, int level) {
  return NewPlanes<T>(arena, channels, Halved(area.width, level) + 1,
                      Halved(area.height, level) + 1);
}

template <class T>
Planes<T> NewZeroLowBand(Arena& arena, size_t channels, const Rect& area, int level) {
  const Planes<T> low = NewLowBand<T>(arena, channels, area, level);
  for (size_t c = 0; c < channels; ++c) {
    std::fill_n(low[c].origin, low[c].stride * Halved(area.height, level), T{0});
  }
  return low;
}

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_WAVELET_TRANSFORM_H_
