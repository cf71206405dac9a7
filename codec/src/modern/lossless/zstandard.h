// Pixels, or their differences, through Zstandard, which finds the repeats in drawn art.
#ifndef BELLEVUE_MODERN_LOSSLESS_ZSTANDARD_H_
#define BELLEVUE_MODERN_LOSSLESS_ZSTANDARD_H_

#include <cstdint>

#include "common/bytes.h"
#include "modern/base/raster.h"
#include "modern/kernels/workspace.h"
#include "modern/prediction/filters.h"

namespace bellevue::core::modern {

// In grain, short matches come by chance and cost more than they save.
enum class Matches : uint8_t { kAny, kLong };

// `decorrelate` subtracts green from red and blue.
Bytes EncodeZstandard(EncoderWorkspace& workspace, const Raster& raster, bool decorrelate,
                      Filter filter, int level, Matches matches = Matches::kAny);

// Returns the first `rows` rows, in the workspace.
Raster DecodeZstandard(Workspace& workspace, ByteSpan bytes, const RasterShape& shape,
                       bool decorrelated, size_t rows);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_ZSTANDARD_H_
