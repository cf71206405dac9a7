// Lossy chunks of half and float: the 16-bit codes of floating_curve.h, and beside them the
// exceptions, which are the samples that have no code and the channels that may be negative.
#ifndef BELLEVUE_MODERN_LOSSY_FLOATING_CHUNKS_H_
#define BELLEVUE_MODERN_LOSSY_FLOATING_CHUNKS_H_

#include <functional>

#include "modern/wavelet/transform.h"

namespace bellevue::core::modern {

using CodeDecoder = std::function<void(const Destination&, const CodeTables*)>;

// `shape` is that of the whole chunk. `decode_codes` is only asked for the full size, as a reduced
// one averages values, not codes.
void DecodeFloatingChunk(Workspace& workspace, const RasterShape& shape, ByteSpan exceptions,
                         const CodeDecoder& decode_codes, const Destination& destination);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSY_FLOATING_CHUNKS_H_
