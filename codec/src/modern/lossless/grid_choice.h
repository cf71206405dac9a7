// The choice of other tiles than the usual: narrow ones that repeat each other, or large ones, in
// which Zstandard finds more repeats.
#ifndef BELLEVUE_MODERN_LOSSLESS_GRID_CHOICE_H_
#define BELLEVUE_MODERN_LOSSLESS_GRID_CHOICE_H_

#include "modern/lossless/layer.h"

namespace bellevue::core::modern {

// `rows` are the image's first. Narrows the tiles if they then repeat each other.
TileGrid FittedToRepeats(const Raster& rows, TileGrid usual);

// Likewise by the first rows. An image with quick views gives them up only to stay below a PNG's
// size.
bool WantsLargeTiles(Workspace& workspace, const Raster& rows, const TileGrid& usual,
                     const LosslessOptions& options);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_GRID_CHOICE_H_
