// The functions of pixels.h.
#include <bellevue/pixels.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "api/arguments.h"
#include "api/boundary.h"
#include "pixels/alpha.h"

namespace bellevue::core::api {
namespace {

// The limits guard allocations, and these functions make none.
ImageSpec ImageOfAnySize(const bellevue_image* image) {
  bellevue_limits limits = DefaultContext().limits;
  limits.max_pixels = UINT64_MAX;
  return CheckedImage(image, limits);
}

pixels::Rows CheckedRows(const bellevue_image* image, void* first, ptrdiff_t stride,
                         uint32_t row_count) {
  const ImageSpec checked = ImageOfAnySize(image);
  if (row_count != 0) {
    NotNull(first, "pixels");
  }
  return {checked, static_cast<uint8_t*>(first), CheckedStride(stride, checked.row_bytes()),
          row_count};
}

float CheckedGamma(float gamma) {
  if (!std::isfinite(gamma) || gamma <= 0) {
    FailArgument("gamma must be a number above 0");
  }
  return gamma;
}

uint32_t ScaleToFit(uint64_t longest, uint64_t side, int32_t fit, uint32_t largest_scale) {
  if (fit != BELLEVUE_FIT_WITHIN && fit != BELLEVUE_FIT_COVER) {
    FailArgument("fit must be a BELLEVUE_FIT_ value, not " + std::to_string(fit));
  }
  if (largest_scale == 0) {
    FailArgument("the largest scale must be at least 1");
  }
  uint32_t scale = 1;
  while (scale <= largest_scale / 2 &&
         (fit == BELLEVUE_FIT_WITHIN ? longest > side * scale : longest >= side * scale * 2)) {
    scale *= 2;
  }
  return scale;
}

}  // namespace
}  // namespace bellevue::core::api

namespace core = bellevue::core;
namespace api = core::api;

bellevue_status bellevue_premultiply(const bellevue_image* image, void* pixels, ptrdiff_t stride,
                                     uint32_t row_count, int32_t rounding, float gamma,
                                     bellevue_error* error) {
  return api::Guard(error, [&] {
    if (rounding != BELLEVUE_ROUND_NEAREST && rounding != BELLEVUE_ROUND_DOWN) {
      core::FailArgument("rounding must be a BELLEVUE_ROUND_ value, not " +
                         std::to_string(rounding));
    }
    core::pixels::Premultiply(api::CheckedRows(image, pixels, stride, row_count),
                              rounding == BELLEVUE_ROUND_NEAREST, api::CheckedGamma(gamma),
                              core::ResolveSimd(BELLEVUE_SIMD_BEST));
  });
}

bellevue_status bellevue_unpremultiply(const bellevue_image* image, void* pixels, ptrdiff_t stride,
                                       uint32_t row_count, float gamma, int32_t* clipped,
                                       bellevue_error* error) {
  return api::Guard(error, [&] {
    const bool exact = core::pixels::Unpremultiply(
        api::CheckedRows(image, pixels, stride, row_count), api::CheckedGamma(gamma));
    if (clipped != nullptr) {
      *clipped = exact ? 0 : 1;
    }
  });
}

bellevue_status bellevue_scale_to_fit(const bellevue_image* image, uint32_t side, int32_t fit,
                                      uint32_t largest_scale, uint32_t* scale,
                                      bellevue_error* error) {
  return api::Guard(error, [&] {
    const core::ImageSpec checked = api::ImageOfAnySize(image);
    *api::NotNull(scale, "scale") =
        api::ScaleToFit(std::max(checked.width, checked.height), side, fit, largest_scale);
  });
}
