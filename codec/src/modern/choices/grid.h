// The choice of tiles and of a preview. Besides the usual tiles there are narrow ones that repeat
// each other, and large ones, in which Zstandard finds more repeats.
#ifndef BELLEVUE_MODERN_CHOICES_GRID_H_
#define BELLEVUE_MODERN_CHOICES_GRID_H_

#include <optional>

#include "modern/choices/lossless/chunk_encoder.h"

namespace bellevue::core::modern {

// From this size on, a reduced size or a region takes a small part of a full decode's time.
inline constexpr uint64_t kQuickViewPixels = 4000000;

TileGrid ChooseGrid(const Job& job);

// Larger tiles, in which Zstandard finds more repeats, where the image can afford them. Their
// height is a multiple of the others'.
std::optional<TileGrid> GridOfLargeTiles(const Job& job);

bool WantsPreview(const Job& job);
// For an image that has taken large tiles to stay below a PNG's size.
bool IsPreviewDear(uint64_t preview_bytes, uint64_t tile_bytes, const ImageSpec& image);

// `rows` are the image's first. Narrows the tiles if they then repeat each other.
TileGrid FittedToRepeats(const Raster& rows, TileGrid usual);

// Likewise by the first rows. An image with quick views gives them up only to stay below a PNG's
// size.
bool WantsLargeTiles(EncoderWorkspace& workspace, const Raster& rows, const TileGrid& usual,
                     const LosslessOptions& options);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_GRID_H_
