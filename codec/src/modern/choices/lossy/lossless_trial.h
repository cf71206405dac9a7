// Text and pixel art often take fewer bytes lossless than lossy. Photographs and textures have flat
// areas too, but there a trial would only take several times as long as the tile itself.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSY_LOSSLESS_TRIAL_H_
#define BELLEVUE_MODERN_CHOICES_LOSSY_LOSSLESS_TRIAL_H_

#include <cstddef>
#include <optional>

#include "modern/choices/lossless/tile_statistics.h"

namespace bellevue::core::modern {

// The tile's statistics, if a lossless chunk might do with `bytes`.
std::optional<TileStatistics> WorthLosslessTrial(const Raster& raster, size_t bytes);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSY_LOSSLESS_TRIAL_H_
