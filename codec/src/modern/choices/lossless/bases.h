// The choice of the tiles that are coded as their differences from another.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSLESS_BASES_H_
#define BELLEVUE_MODERN_CHOICES_LOSSLESS_BASES_H_

#include <cstddef>

#include "common/memory.h"
#include "modern/base/raster.h"

namespace bellevue::core::modern {

// For each of the tiles of a row: how many tiles back its base lies, or 0. A base has none itself.
// `row` is all of them; its pixels are `spacing` bytes apart.
Vector<size_t> FindBases(const Raster& row, size_t spacing, size_t tile_width);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSLESS_BASES_H_
