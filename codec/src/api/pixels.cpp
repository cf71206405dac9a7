// The functions of pixels.h.
#include <bellevue/pixels.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "api/arguments.h"
#include "api/boundary.h"
#include "api/conversions.h"
#include "api/frames.h"
#include "api/metadata.h"
#include "common/rows.h"
#include "pixels/alpha.h"
#include "pixels/converter.h"

namespace bellevue::core::api {
namespace {

constexpr float kMostStops = 64;

// The limits guard allocations, and these functions make none.
ImageSpec ImageOfAnySize(const bellevue_image* image) {
  bellevue_limits limits = DefaultContext().limits;
  limits.max_pixels = UINT64_MAX;
  return CheckedImage(image, limits);
}

template <class Byte, class Pointer>
RowsOf<Byte> CheckedRows(Pointer first, ptrdiff_t stride, size_t row_bytes, uint32_t row_count) {
  return {static_cast<Byte*>(row_count != 0 ? NotNull(first, "pixels") : first),
          CheckedStride(stride, row_bytes)};
}

// Calls work(format, row, width) for each row, if the image has alpha.
template <class Work>
void ChangeAlpha(const bellevue_image* theirs, void* first, ptrdiff_t stride, uint32_t row_count,
                 Work work) {
  const ImageSpec image = ImageOfAnySize(theirs);
  const Rows rows = CheckedRows<uint8_t>(first, stride, image.row_bytes(), row_count);
  for (uint32_t y = 0; image.format.has_alpha() && y < row_count; ++y) {
    work(image.format, rows.row(y), image.width);
  }
}

void CheckExponent(float exponent, const char* name) {
  if (!std::isfinite(exponent) || exponent <= 0) {
    FailArgument(std::string(name) + " must be a number above 0");
  }
}

void CheckRounding(int32_t rounding) {
  if (rounding != BELLEVUE_ROUND_NEAREST && rounding != BELLEVUE_ROUND_DOWN) {
    FailArgument("rounding must be a BELLEVUE_ROUND_ value, not " + std::to_string(rounding));
  }
}

}  // namespace

bellevue_conversion CheckedConversion(const bellevue_conversion* conversion) {
  const bellevue_conversion checked =
      Import(WithWholePointers(conversion, "conversion"), {}, "conversion");
  CheckAtMost(checked.alpha, BELLEVUE_ALPHA_PREMULTIPLIED, "alpha");
  CheckAtMost(checked.curve, BELLEVUE_CURVE_AUTO, "curve");
  if (!(std::abs(checked.exposure) <= kMostStops)) {
    FailArgument("the exposure must be from -64 to 64 stops");
  }
  CheckExponent(checked.alpha_exponent != 0 ? checked.alpha_exponent : 1, "alpha_exponent");
  CheckRounding(checked.rounding);
  return checked;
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

}  // namespace bellevue::core::api

namespace core = bellevue::core;
namespace api = core::api;

struct bellevue_converter {
  core::pixels::Converter converter;
};

bellevue_status bellevue_converter_create(const bellevue_frame* image,
                                          const bellevue_metadata* metadata,
                                          bellevue_bytes attributes,
                                          const bellevue_conversion* conversion,
                                          bellevue_converter** converter, bellevue_error* error) {
  return api::Guard(error, [&] {
    *api::NotNull(converter, "converter") = nullptr;
    const core::PixelFormat format = api::CheckedFormat(image);
    const bellevue_conversion checked = api::CheckedConversion(conversion);
    const core::ByteSpan bytes = api::CheckedBytes(attributes.data, attributes.size, "attributes");
    *converter = new bellevue_converter{
        {format, api::OwnedMetadata(metadata, bytes),
         api::CheckedSelection(checked.channels, checked.channel_count, format, true),
         core::pixels::PickPicture(format, ""), checked, core::ResolveSimd(BELLEVUE_SIMD_BEST)}};
  });
}

bellevue_status bellevue_converter_run(bellevue_converter* converter, const void* from,
                                       ptrdiff_t from_stride, void* to, ptrdiff_t to_stride,
                                       uint32_t width, uint32_t row_count, bellevue_error* error) {
  return api::Guard(error, [&] {
    const core::pixels::Converter& ours = api::NotNull(converter, "converter")->converter;
    const auto source =
        api::CheckedRows<const uint8_t>(from, from_stride, ours.from_bytes() * width, row_count);
    const auto target =
        api::CheckedRows<uint8_t>(to, to_stride, ours.to_bytes() * width, row_count);
    if (from == to && row_count != 0 && ours.to_bytes() > ours.from_bytes()) {
      core::FailArgument("pixels that grow cannot be converted in place");
    }
    for (uint32_t y = 0; y < row_count; ++y) {
      ours.Run(source.row(y), target.row(y), width);
    }
  });
}

uint32_t bellevue_converter_effects(const bellevue_converter* converter) {
  return converter != nullptr ? converter->converter.effects() : 0;
}

void bellevue_converter_destroy(bellevue_converter* converter) { delete converter; }

bellevue_status bellevue_premultiply(const bellevue_image* image, void* pixels, ptrdiff_t stride,
                                     uint32_t row_count, int32_t rounding, float gamma,
                                     bellevue_error* error) {
  return api::Guard(error, [&] {
    api::CheckRounding(rounding);
    api::CheckExponent(gamma, "gamma");
    api::ChangeAlpha(image, pixels, stride, row_count,
                     [&](const core::PixelFormat& format, uint8_t* row, size_t width) {
                       core::pixels::Premultiply(format, row, width,
                                                 rounding == BELLEVUE_ROUND_NEAREST, gamma,
                                                 core::ResolveSimd(BELLEVUE_SIMD_BEST));
                     });
  });
}

bellevue_status bellevue_unpremultiply(const bellevue_image* image, void* pixels, ptrdiff_t stride,
                                       uint32_t row_count, float gamma, int32_t* clipped,
                                       bellevue_error* error) {
  return api::Guard(error, [&] {
    api::CheckExponent(gamma, "gamma");
    bool exact = true;
    api::ChangeAlpha(image, pixels, stride, row_count,
                     [&](const core::PixelFormat& format, uint8_t* row, size_t width) {
                       exact = core::pixels::Unpremultiply(format, row, width, gamma) && exact;
                     });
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
