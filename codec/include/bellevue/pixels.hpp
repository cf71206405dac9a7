// Exceptions and defaults over pixels.h, which is the manual.
#ifndef BELLEVUE_PIXELS_HPP_
#define BELLEVUE_PIXELS_HPP_

#include <bellevue/pixels.h>
#include <bellevue/bellevue.hpp>

#include <cstddef>
#include <cstdint>

namespace bellevue {

inline void Premultiply(const Image& image, void* pixels, uint32_t row_count, ptrdiff_t stride = 0,
                        int32_t rounding = BELLEVUE_ROUND_NEAREST, float gamma = 1) {
  detail::Call(bellevue_premultiply, &image, pixels, stride, row_count, rounding, gamma);
}

// Returns false if a colour was brighter than its alpha, so that Premultiply cannot restore it.
inline bool Unpremultiply(const Image& image, void* pixels, uint32_t row_count,
                          ptrdiff_t stride = 0, float gamma = 1) {
  int32_t clipped = 0;
  detail::Call(bellevue_unpremultiply, &image, pixels, stride, row_count, gamma, &clipped);
  return clipped == 0;
}

inline uint32_t ScaleToFit(const Image& image, uint32_t side, int32_t fit = BELLEVUE_FIT_WITHIN,
                           uint32_t largest_scale = BELLEVUE_MAX_SCALE) {
  uint32_t scale = 1;
  detail::Call(bellevue_scale_to_fit, &image, side, fit, largest_scale, &scale);
  return scale;
}

}  // namespace bellevue

#endif  // BELLEVUE_PIXELS_HPP_
