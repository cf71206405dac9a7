// The lossless wavelet layer: all five levels within one tile.
#ifndef BELLEVUE_MODERN_LOSSLESS_WAVELET_LAYER_H_
#define BELLEVUE_MODERN_LOSSLESS_WAVELET_LAYER_H_

#include "modern/base/raster.h"
#include "modern/index/index.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

CodedLayer EncodeWaveletLayer(Workspace& workspace, const Raster& raster, bool decorrelate);

void DecodeWaveletLayer(Workspace& workspace, const Segments& segments, const RasterShape& shape,
                        bool decorrelated, const Destination& destination);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_WAVELET_LAYER_H_
