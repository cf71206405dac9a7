// Decodes a lossless chunk, whatever its tool.
#ifndef BELLEVUE_MODERN_LOSSLESS_CHUNK_DECODER_H_
#define BELLEVUE_MODERN_LOSSLESS_CHUNK_DECODER_H_

#include "modern/base/raster.h"
#include "modern/index/index.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

// A chunk whose tool has one segment.
struct SingleSegment {
  ChunkKind kind;
  ByteSpan bytes;
};

void DecodeDifferenceFromBase(Workspace& workspace, SingleSegment differences, SingleSegment base,
                              const RasterShape& shape, const Destination& destination);

void DecodeLosslessChunk(Workspace& workspace, const ChunkKind& kind, const Segments& segments,
                         const RasterShape& shape, const Destination& destination);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_CHUNK_DECODER_H_
