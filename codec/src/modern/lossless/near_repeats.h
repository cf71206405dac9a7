// Tiles that are nearly the same as one to their left, as in a tiling texture that has been
// filtered or dithered. Such a tile is coded as its difference from that base.
#ifndef BELLEVUE_MODERN_LOSSLESS_NEAR_REPEATS_H_
#define BELLEVUE_MODERN_LOSSLESS_NEAR_REPEATS_H_

#include <cstddef>
#include <vector>

#include "modern/base/raster.h"

namespace bellevue::core::modern {

// For each of the tiles of a row: how many tiles back its base lies, or 0. A base has none itself.
// `row` is all of them; its pixels are `spacing` bytes apart.
std::vector<size_t> FindBases(const Raster& row, size_t spacing, size_t tile_width);

// The same format with unsigned samples of the same size, which a difference has.
LayerFormat DifferenceFormat(const LayerFormat& format);

// Both wrap, and equal samples have a difference of half the range.
Raster SubtractBase(Arena& arena, const Raster& raster, const Raster& base);
void AddBase(const Raster& base, Rows differences);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_NEAR_REPEATS_H_
