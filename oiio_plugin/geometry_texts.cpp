#include "geometry_texts.h"

#include <bellevue/windows.hpp>

#include <cmath>
#include <string>
#include <vector>

namespace bellevue::oiio {
namespace {

namespace Strutil = OIIO::Strutil;
using OIIO::ImageSpec;

constexpr int kLargest = (1 << 30) - 1;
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

void ApplyWindows(const Windows& windows, ImageSpec& spec) {
  const auto region = [](const Window& window) {
    return OIIO::ROI(window.x, window.x + window.width, window.y, window.y + window.height);
  };
  spec.set_roi(region(windows.data));
  spec.set_roi_full(region(windows.display));
}

void StoreWindows(const ImageSpec& spec, Metadata& metadata) {
  const Window data{spec.x, spec.y, spec.width, spec.height};
  const Window display{spec.full_x, spec.full_y, spec.full_width, spec.full_height};
  SetWindows({data, display.width > 0 && display.height > 0 ? display : data}, metadata);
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
