// What takes the place of the colour under alpha 0.
#ifndef BELLEVUE_MODERN_CHOICES_HIDDEN_COLOUR_H_
#define BELLEVUE_MODERN_CHOICES_HIDDEN_COLOUR_H_

#include <cstdint>

#include "modern/base/raster.h"

namespace bellevue::core::modern {

// A byte for each pixel of one channel of alpha, which is 0 where that is. Null if it is nowhere.
const uint8_t* FindVisible(Arena& arena, const Raster& alpha);

// These return a copy in the arena, in which the raster's own alpha is as it was.

// Black, which is what most sprites have there anyway.
Raster WithoutHiddenColour(Arena& arena, const Raster& raster, const uint8_t* visible);

// A smooth continuation of what is visible, which takes few bytes in a lossy chunk and leaves no
// edge to ring. For samples of 8 or 16 bits.
Raster WithHiddenColourFilled(Arena& arena, const Raster& raster, const uint8_t* visible);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_HIDDEN_COLOUR_H_
