#include "common/typed_attributes.h"

#include <glib.h>
#include <bellevue/attributes.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <initializer_list>

namespace bellevue::gimp {
namespace {

bool StartsWithAny(const Attribute& attribute, std::initializer_list<const char*> starts) {
  return std::ranges::any_of(starts, [&attribute](const char* start) {
    return g_ascii_strncasecmp(attribute.name.c_str(), start, std::strlen(start)) == 0;
  });
}

bool IsUntrue(const Attribute& attribute, const Changes& changes) {
  return (changes.shape &&
          StartsWithAny(attribute, {"worldToNDC", "worldToScreen", "screenWindow",
                                    "originalDataWindow", "dpx:XOffset", "dpx:YOffset",
                                    "dpx:XCenter", "dpx:YCenter", "dpx:ImageDescriptor"})) ||
         (changes.colour &&
          StartsWithAny(attribute,
                        {"adoptedNeutral", BELLEVUE_ATTRIBUTE_ACES_CONTAINER,
                         BELLEVUE_TEXT_COLOR_INTEROP_ID, "dpx:Transfer", "dpx:Colorimetric"})) ||
         (changes.resolution &&
          StartsWithAny(attribute, {"XResolution", "YResolution", "ResolutionUnit"})) ||
         (changes.exif_left_out &&
          StartsWithAny(attribute, {"Exif:", "GPS:", "latitude", "longitude", "altitude"})) ||
         (changes.bit_depth && attribute.name == BELLEVUE_ATTRIBUTE_BIT_DEPTH);
}

}  // namespace

void DropUntrueAttributes(const Changes& changes, Metadata& metadata) {
  EraseAttributes(metadata, [&changes](const Attribute& one) { return IsUntrue(one, changes); });
  ForgetPixelDescriptions(metadata);  // GIMP does not tell whether the pixels have changed.
}

bool HasBitDepth(const Layout& layout, const uint8_t* rows, uint32_t row_count, int bits) {
  const int spare = static_cast<int>(layout.bits) - bits;
  if ((layout.type != BELLEVUE_UINT8 && layout.type != BELLEVUE_UINT16) || spare <= 0) {
    return false;
  }
  const double step = ((1 << layout.bits) - 1.0) / ((1 << bits) - 1);
  for (size_t at = 0; at < layout.row_bytes() * row_count; at += SampleBytes(layout.type)) {
    uint16_t sample = rows[at];
    if (layout.type == BELLEVUE_UINT16) {
      std::memcpy(&sample, rows + at, sizeof(sample));
    }
    if (std::abs((sample >> spare) * step - sample) > 1) {
      return false;
    }
  }
  return true;
}

}  // namespace bellevue::gimp
