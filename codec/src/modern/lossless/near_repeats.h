// Tiles that are nearly the same as one to their left, as in a tiling texture that has been
// filtered or dithered. Such a tile is coded as its difference from that base.
#ifndef BELLEVUE_MODERN_LOSSLESS_NEAR_REPEATS_H_
#define BELLEVUE_MODERN_LOSSLESS_NEAR_REPEATS_H_

#include "modern/base/raster.h"

namespace bellevue::core::modern {

// The same format with unsigned samples of the same size, which a difference has.
GroupFormat DifferenceFormat(const GroupFormat& format);

// Both wrap, and equal samples have a difference of half the range.
Raster SubtractBase(Arena& arena, const Raster& raster, const Raster& base);
void AddBase(const Raster& base, Rows differences);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_NEAR_REPEATS_H_
