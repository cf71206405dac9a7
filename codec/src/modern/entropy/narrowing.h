// Wide planes whose values are all small are the same to a decoder as narrow ones, which take
// two thirds of the time.
#ifndef BELLEVUE_MODERN_ENTROPY_NARROWING_H_
#define BELLEVUE_MODERN_ENTROPY_NARROWING_H_

#include <optional>

#include "modern/entropy/plane_model.h"

namespace bellevue::core::modern {

// `segment` starts with the models of wide planes.
bool DecodesAsNarrow(Arena& arena, ByteSpan segment, const PlaneShape& shape, size_t channels);

// A copy in the arena, to be the parents of such planes. Nothing if a value is too large.
std::optional<CoefficientPlanes<int16_t>> Narrowed(Arena& arena,
                                                   const CoefficientPlanes<int32_t>& wide);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_ENTROPY_NARROWING_H_
