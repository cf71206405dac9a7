// Lossy layers of half and float: the 16-bit codes of floating_curve.h, and beside them the
// exceptions, which are the samples that have no code and the channels that may be negative.
#ifndef BELLEVUE_MODERN_LOSSY_FLOATING_LAYERS_H_
#define BELLEVUE_MODERN_LOSSY_FLOATING_LAYERS_H_

#include <functional>
#include <memory>

#include "modern/lossy/group_encoder.h"
#include "modern/wavelet/transform.h"

namespace bellevue::core::modern {

// As LossyGroupEncoder::Create.
std::unique_ptr<LossyGroupEncoder> CreateFloatingEncoder(const Job& job, const TileGrid& grid,
                                                         const ChannelGroup& group);

using CodeDecoder = std::function<void(const Destination&, const CodeTables*)>;

// `shape` is that of the whole layer. `decode_codes` is only asked for the full size, as a reduced
// one averages values, not codes.
void DecodeFloatingLayer(Workspace& workspace, const RasterShape& shape, ByteSpan exceptions,
                         const CodeDecoder& decode_codes, const Destination& destination);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSY_FLOATING_LAYERS_H_
