// The lossless layers, whatever their tool.
#ifndef BELLEVUE_MODERN_EXACT_LAYER_H_
#define BELLEVUE_MODERN_EXACT_LAYER_H_

#include "modern/exact/survey.h"
#include "modern/layout.h"
#include "modern/raster.h"
#include "modern/workspace.h"

namespace bellevue::core::modern {

// Picks the tool. With `independent`, no channel is subtracted from another.
CodedLayer EncodeExactLayer(Workspace& workspace, const Raster& raster, const Survey& survey,
                            bool independent);

void DecodeExactLayer(Workspace& workspace, const LayerKind& kind, const Segments& segments,
                      const RasterShape& shape, const Destination& destination);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_EXACT_LAYER_H_
