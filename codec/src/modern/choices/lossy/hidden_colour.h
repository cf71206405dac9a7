// Replaces the colour under alpha 0 with a smooth continuation of what is visible, which takes few
// bytes and leaves no edge to ring.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSY_HIDDEN_COLOUR_H_
#define BELLEVUE_MODERN_CHOICES_LOSSY_HIDDEN_COLOUR_H_

#include "modern/base/raster.h"

namespace bellevue::core::modern {

// `raster` has alpha. The result is a copy in the arena.
Raster WithHiddenColourFilled(Arena& arena, const Raster& raster);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSY_HIDDEN_COLOUR_H_
