// The fine levels of half and float can be decoded in whole codes and 16 bits, where a vector takes
// twice as many. The encoder transforms them wide all the same, and sees whether they fit.
#ifndef BELLEVUE_MODERN_LOSSY_NARROWING_H_
#define BELLEVUE_MODERN_LOSSY_NARROWING_H_

#include <cstdint>

#include "modern/entropy/coefficient_planes.h"
#include "modern/index/quantizer_steps.h"
#include "modern/lossy/block_scales.h"

namespace bellevue::core::modern {

// A copy in the arena, in which each value has wrapped to 16 bits.
CoefficientPlanes<int16_t> Narrowed(Arena& arena, const CoefficientPlanes<int32_t>& wide);

// The part `cells` of a low band, rounded to whole codes, which wrap likewise.
void NarrowLowBand(const Planes<int32_t>& wide, size_t channels, const Rect& cells,
                   const Planes<int16_t>& narrow);

// Whether no sum in the decoder can wrap where that matters. `reach` is the Analyzer's.
bool FitsNarrowLevels(const Raster& codes, int32_t reach, const StepTable& table,
                      const BlockScales& scales);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSY_NARROWING_H_
