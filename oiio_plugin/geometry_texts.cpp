#include "geometry_texts.h"

#include <bellevue/values.hpp>

#include <cmath>
#include <string>
#include <vector>

namespace bellevue::oiio {
namespace {

namespace Strutil = OIIO::Strutil;
using OIIO::ImageSpec;

constexpr int kLargest = (1 << 30) - 1;  // Two of them add without overflow.
constexpr float kMetresPerInch = 0.0254F;

// 0 if the resolution has no unit.
double UnitsPerMetre(const ImageSpec& spec) {
  const OIIO::ParamValue* attribute = spec.find_attribute("ResolutionUnit");
  // From Exif it may come as TIFF's number.
  const std::string unit = attribute != nullptr ? Strutil::lower(attribute->get_string()) : "";
  if (unit == "in" || unit == "inch" || unit == "2") {
    return 1 / 0.0254;
  }
  return unit == "m" || unit == "meter" ? 1 : unit == "cm" || unit == "3" ? 100 : 0;
}

double PixelsPerMetre(const ImageSpec& spec, const char* resolution) {
  return std::round(spec.get_float_attribute(resolution) * UnitsPerMetre(spec));
}

// As the PNG reader works it out.
float PerInch(double per_metre) {
  const float per_inch = static_cast<float>(per_metre) * kMetresPerInch;
  return OIIO_VERSION >= 30000 ? std::round(per_inch * 10) / 10 : per_inch;
}

}  // namespace

void ApplyWindows(const Metadata& metadata, ImageSpec& spec) {
  if (const auto origin = FindIntegers(metadata, BELLEVUE_TEXT_ORIGIN, 2, -kLargest, kLargest);
      !origin.empty()) {
    spec.x = spec.full_x = origin[0];
    spec.y = spec.full_y = origin[1];
  }
  if (const auto window =
          FindIntegers(metadata, BELLEVUE_TEXT_DISPLAY_WINDOW, 4, -kLargest, kLargest);
      !window.empty() && window[2] > 0 && window[3] > 0) {
    spec.set_roi_full({window[0], window[0] + window[2], window[1], window[1] + window[3]});
  }
}

void StoreWindows(const ImageSpec& spec, Metadata& metadata) {
  const auto store = [&metadata](const char* key, const std::vector<int>& numbers) {
    metadata.texts.emplace_back(key, Strutil::join(numbers, " "));
  };
  if (spec.x != 0 || spec.y != 0) {
    store(BELLEVUE_TEXT_ORIGIN, {spec.x, spec.y});
  }
  if (spec.full_width > 0 && spec.full_height > 0 &&
      (spec.full_x != spec.x || spec.full_y != spec.y || spec.full_width != spec.width ||
       spec.full_height != spec.height)) {
    store(BELLEVUE_TEXT_DISPLAY_WINDOW,
          {spec.full_x, spec.full_y, spec.full_width, spec.full_height});
  }
}

void ApplyResolution(Metadata& metadata, ImageSpec& spec) {
  const double stated = FindPositive(metadata, BELLEVUE_TEXT_PIXEL_ASPECT);
  const double aspect = stated < kLargest ? stated : 0;
  if (aspect > 0) {
    spec.attribute("PixelAspectRatio", static_cast<float>(aspect));
  }
  EraseText(metadata, BELLEVUE_TEXT_PIXEL_ASPECT);

  const double per_metre = FindPositive(metadata, BELLEVUE_TEXT_PIXELS_PER_METRE);
  const char* key = per_metre > 0 ? BELLEVUE_TEXT_PIXELS_PER_METRE : BELLEVUE_TEXT_PIXELS_PER_UNIT;
  const double across = FindPositive(metadata, key);
  if (across == 0 || across > kLargest) {
    return;
  }
  EraseText(metadata, key);
  // If the Exif says the same, it says it more exactly, and in the author's unit.
  ImageSpec from_exif = spec;
  if (const std::string* unit = metadata.FindText("ResolutionUnit")) {
    from_exif.attribute("ResolutionUnit", *unit);
  }
  if (per_metre > 0 && std::abs(PixelsPerMetre(from_exif, "XResolution") - across) <= 1) {
    return;
  }
  const double down = std::round(across * (aspect > 0 ? aspect : 1));
  spec.attribute("XResolution", per_metre > 0 ? PerInch(across) : static_cast<float>(across));
  spec.attribute("YResolution", per_metre > 0 ? PerInch(down) : static_cast<float>(down));
  spec.attribute("ResolutionUnit", per_metre > 0 ? "inch" : "none");
  EraseText(metadata, "ResolutionUnit");
}

void StoreResolution(const ImageSpec& spec, Metadata& metadata) {
  const float across = spec.get_float_attribute("XResolution");
  const float down = spec.get_float_attribute("YResolution");
  const float aspect =
      spec.get_float_attribute("PixelAspectRatio", across > 0 && down > 0 ? down / across : 1);
  if (aspect != 1) {
    SetText(metadata, BELLEVUE_TEXT_PIXEL_ASPECT, Strutil::fmt::format("{}", aspect));
  }
  if (const double per_metre = PixelsPerMetre(spec, "XResolution"); per_metre > 0) {
    SetText(metadata, BELLEVUE_TEXT_PIXELS_PER_METRE, FormatNumbers({per_metre}));
  }
}

}  // namespace bellevue::oiio
