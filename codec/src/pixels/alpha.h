// Between straight and premultiplied alpha, in place.
#ifndef BELLEVUE_PIXELS_ALPHA_H_
#define BELLEVUE_PIXELS_ALPHA_H_

#include <cstddef>
#include <cstdint>

#include "common/pixel_format.h"
#include "common/simd.h"

namespace bellevue::core::pixels {

struct Rows {
  ImageSpec image;  // Its height is not used.
  uint8_t* first;
  ptrdiff_t stride;
  uint32_t count;
};

void Premultiply(const Rows& rows, bool to_nearest, float gamma, SimdTarget target);

// Returns whether every colour was within its alpha.
bool Unpremultiply(const Rows& rows, float gamma);

struct AlphaKernels {
  // Sets each colour to (colour * alpha + bias) / 255. Returns how many of the pixels it did.
  size_t (*premultiply_rgba8)(uint8_t* pixels, size_t count, uint16_t bias);
};

const AlphaKernels& AlphaKernelsFor(SimdTarget target);

}  // namespace bellevue::core::pixels

#endif  // BELLEVUE_PIXELS_ALPHA_H_
