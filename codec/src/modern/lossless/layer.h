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
  uint32_t format_version = 1;
  bool by_levels = false;  // Reduced sizes depend on the wavelet to be quick.
  bool discard_hidden = false;
  uint32_t max_error = 0;  // For 8- and 16-bit integers.
  bool exact_alpha = true;
  bool one_tile = false;  // No other tile makes up for a wrong choice.
  bool floating = false;
};

LosslessOptions LosslessOptionsFor(const Job& job);

// Picks the tool.
CodedLayer EncodeLosslessLayer(Workspace& workspace, const Raster& raster,
                               const TileStatistics& statistics, LosslessOptions options);

// A layer whose tool has one segment.
struct SingleSegment {
  LayerKind kind;
  ByteSpan bytes;
};

void DecodeDifferenceFromBase(Workspace& workspace, SingleSegment differences, SingleSegment base,
                              const RasterShape& shape, const Destination& destination);

void DecodeLosslessLayer(Workspace& workspace, const LayerKind& kind, const Segments& segments,
                         const RasterShape& shape, const Destination& destination);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_LAYER_H_
