// Keeps black exact in half and float, up to the edge of an object. In 8 bits a small
// error there rounds away, but here every code but one is some light.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSY_BLACK_H_
#define BELLEVUE_MODERN_CHOICES_LOSSY_BLACK_H_

#include <cstdint>

#include "modern/base/raster.h"

namespace bellevue::core::modern {

// In a channel without negative values, all the codes below that of zero give zero. This returns
// `codes` with their black `margin` further down, out of the errors' reach, as a copy if they have
// any.
Raster WithBlackSunk(Arena& arena, const Raster& codes, uint32_t margin);

// The other channels need exceptions. For each sample, this tells whether it lies in an area of
// black in one of `negative_channels`, outside the blocks that will be pinned. Null if none is.
const uint8_t* FindSignedBlack(Arena& arena, const Raster& codes, uint8_t negative_channels);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSY_BLACK_H_
