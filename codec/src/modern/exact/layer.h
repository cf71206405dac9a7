// The lossless layers, whatever their tool.
#ifndef BELLEVUE_MODERN_EXACT_LAYER_H_
#define BELLEVUE_MODERN_EXACT_LAYER_H_

#include "modern/exact/survey.h"
#include "modern/layout.h"
#include "modern/raster.h"
#include "modern/workspace.h"

namespace bellevue::core::modern {

struct ExactOptions {
  bool independent = false;  // No channel is subtracted from another.
  bool icon = false;         // The image is so small that every tool may be tried.
};

// Picks the tool.
CodedLayer EncodeExactLayer(Workspace& workspace, const Raster& raster, const Survey& survey,
                            ExactOptions options);

void DecodeExactLayer(Workspace& workspace, const LayerKind& kind, const Segments& segments,
                      const RasterShape& shape, const Destination& destination);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_EXACT_LAYER_H_
