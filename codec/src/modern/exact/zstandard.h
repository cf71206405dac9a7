// Pixels, or their differences, through Zstandard, which finds the repeats in drawn art.
#ifndef BELLEVUE_MODERN_EXACT_ZSTANDARD_H_
#define BELLEVUE_MODERN_EXACT_ZSTANDARD_H_

#include <cstdint>

#include "common/bytes.h"
#include "modern/raster.h"
#include "modern/workspace.h"

namespace bellevue::core::modern {

// What is subtracted from each pixel: its neighbour to the left or above, the plane through the
// three before it, or the median of those three guesses.
enum class Filter : uint8_t { kNone = 0, kLeft = 1, kUp = 2, kBoth = 3, kMedian = 4 };

// `decorrelate` subtracts green from red and blue.
Bytes EncodeZstandard(Workspace& workspace, const Raster& raster, bool decorrelate, Filter filter,
                      int level);

// Returns the first `rows` rows, in the workspace.
Raster DecodeZstandard(Workspace& workspace, ByteSpan bytes, const RasterShape& shape,
                       bool decorrelated, size_t rows);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_EXACT_ZSTANDARD_H_
