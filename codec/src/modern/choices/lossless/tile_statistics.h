// A glance at a few rows of a tile, to tell drawn art from a photograph.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSLESS_TILE_STATISTICS_H_
#define BELLEVUE_MODERN_CHOICES_LOSSLESS_TILE_STATISTICS_H_

#include "modern/base/raster.h"

namespace bellevue::core::modern {

// Each is a percentage of the runs of a few pixels that were looked at.
struct TileStatistics {
  int flat = 0;      // One colour.
  int repeated = 0;  // Not flat, but seen before.
  int sloped = 0;    // Neither, but parallel to the row above.

  [[nodiscard]] int regular() const { return flat + repeated + sloped; }
};

TileStatistics MeasureTile(const Raster& raster);

struct ColourSample {
  size_t pixels = 0;
  size_t changes = 0;  // Pixels unlike the one to their left.
  size_t steps = 0;    // Those changes that are large.
  size_t colours = 0;  // Nearly: a few may share their hash.

  [[nodiscard]] bool mostly_flat() const { return 8 * changes < pixels; }
  [[nodiscard]] bool has_large_steps() const { return 4 * steps > changes; }
  // Whether a change is mostly to a colour that has been seen before.
  [[nodiscard]] bool recur() const { return 2 * colours <= changes + 16; }
};

// From a few rows.
ColourSample SampleColours(const Raster& raster);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSLESS_TILE_STATISTICS_H_
