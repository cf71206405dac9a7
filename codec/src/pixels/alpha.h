// Between straight and premultiplied alpha, in place. Colour is multiplied by alpha to `exponent`.
#ifndef BELLEVUE_PIXELS_ALPHA_H_
#define BELLEVUE_PIXELS_ALPHA_H_

#include <cstddef>
#include <cstdint>

#include "common/pixel_format.h"
#include "common/simd.h"

namespace bellevue::core::pixels {

// Grey or RGB and then alpha, all of 8 or all of 16 bits, which the next three take.
bool HasIntegerAlpha(const PixelFormat& format);

void Premultiply(const PixelFormat& format, uint8_t* pixels, size_t count, bool to_nearest,
                 float exponent, SimdTarget target);
// Returns whether every colour was within its alpha.
bool Unpremultiply(const PixelFormat& format, uint8_t* pixels, size_t count, float exponent);
bool HasHiddenColour(const PixelFormat& format, const uint8_t* pixels, size_t count);

// Leaves light under alpha 0 as it is, and keeps what is finite within `largest`. Returns the
// BELLEVUE_EFFECT_ bits of those two.
uint32_t DivideByAlpha(float* colour, const float* alpha, size_t count, float exponent,
                       float largest);
// Returns whether it erased colour under alpha 0, which it does unless that `is_light`.
bool MultiplyByAlpha(float* colour, const float* alpha, size_t count, float exponent,
                     bool is_light);

}  // namespace bellevue::core::pixels

#endif  // BELLEVUE_PIXELS_ALPHA_H_
