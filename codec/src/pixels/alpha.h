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

// For at most kSampleChunk samples as floats. The arithmetic is in double and rounds once, so the
// samples may come and go in their own types' units.
struct AlphaStep {
  float exponent = 1;
  float alpha_unit = 1;
  double scale = 1;    // The result's unit over the colour's.
  bool whole = false;  // Whether the result is rounded to whole numbers.
};

// Each returns BELLEVUE_EFFECT_ bits. Dividing leaves light under alpha 0 as it is, and keeps what
// is finite within `largest`. Multiplying erases colour under alpha 0, unless that `is_light`.
uint32_t DivideByAlpha(float* colour, const float* alpha, size_t count, const AlphaStep& step,
                       float largest);
uint32_t MultiplyByAlpha(float* colour, const float* alpha, size_t count, const AlphaStep& step,
                         bool is_light);

}  // namespace bellevue::core::pixels

#endif  // BELLEVUE_PIXELS_ALPHA_H_
