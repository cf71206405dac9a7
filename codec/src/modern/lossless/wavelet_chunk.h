// The lossless wavelet chunk: all five levels within one tile.
#ifndef BELLEVUE_MODERN_LOSSLESS_WAVELET_CHUNK_H_
#define BELLEVUE_MODERN_LOSSLESS_WAVELET_CHUNK_H_

#include "modern/base/raster.h"
#include "modern/index/index.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

CodedChunk EncodeWaveletChunk(EncoderWorkspace& workspace, const Raster& raster, bool decorrelate);

void DecodeWaveletChunk(Workspace& workspace, const Segments& segments, const RasterShape& shape,
                        bool decorrelated, const Destination& destination);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_WAVELET_CHUNK_H_
