// PNG-like filters on interleaved samples, in front of a general-purpose compressor.
#ifndef BELLEVUE_MODERN_PREDICTION_FILTERS_H_
#define BELLEVUE_MODERN_PREDICTION_FILTERS_H_

#include <cstdint>

#include "modern/base/raster.h"

namespace bellevue::core::modern {

// What is subtracted from each pixel: its neighbour to the left or above, the plane through the
// three before it, or the median of those three guesses.
enum class Filter : uint8_t { kNone = 0, kLeft = 1, kUp = 2, kBoth = 3, kMedian = 4 };

// `decorrelate` subtracts green from red and blue first. `out` is tightly packed.
void ApplyFilter(Arena& arena, const Raster& raster, bool decorrelate, Filter filter, uint8_t* out);

// In place, on tightly packed samples.
void UndoFilter(uint8_t* samples, const RasterShape& shape, bool decorrelated, Filter filter);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_PREDICTION_FILTERS_H_
