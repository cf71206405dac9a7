// The lossless layers, whatever their tool.
#ifndef BELLEVUE_MODERN_LOSSLESS_LAYER_H_
#define BELLEVUE_MODERN_LOSSLESS_LAYER_H_

#include "common/profile.h"
#include "modern/base/raster.h"
#include "modern/index/index.h"
#include "modern/kernels/workspace.h"
#include "modern/lossless/tile_statistics.h"

namespace bellevue::core::modern {

struct LosslessOptions {
  bool independent = false;  // No channel is subtracted from another.
  bool icon = false;         // The image is so small that every tool may be tried.
};

LosslessOptions LosslessOptionsFor(const Job& job);

// Picks the tool.
CodedLayer EncodeLosslessLayer(Workspace& workspace, const Raster& raster,
                               const TileStatistics& statistics, LosslessOptions options);

void DecodeLosslessLayer(Workspace& workspace, const LayerKind& kind, const Segments& segments,
                         const RasterShape& shape, const Destination& destination);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_LAYER_H_
