#include "formats/lost_metadata.h"

#include <bellevue/attributes.hpp>
#include <bellevue/colour.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "formats/attribute_values.h"
#include "formats/png_metadata.h"
#include "formats/png_palette.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

// Whether a text only says what readers assume without it, or is accounted for elsewhere.
bool IsDispensable(const std::string& key, const std::string& value) {
  constexpr std::array<std::string_view, 6> kKeys = {
      BELLEVUE_TEXT_PIXELS_PER_METRE, BELLEVUE_TEXT_PIXELS_PER_UNIT, "ResolutionUnit",
      BELLEVUE_TEXT_OIIO_COLOR_SPACE, BELLEVUE_TEXT_ALPHA_EXPONENT,  kTgaEncodingKey};
  if (key == BELLEVUE_TEXT_GAMMA) {
    return std::abs(ParseNumber(value).value_or(0) - 2.2) < 0.01;
  }
  if (key == BELLEVUE_TEXT_PIXEL_ASPECT) {
    return value == "1";
  }
  return std::ranges::count(kKeys, key) != 0 || IsLeakedAttribute(key);
}

// Whether it only says how an OpenEXR file was stored, or what every one says.
bool IsDispensable(const Attribute& attribute) {
  const std::vector<double> numbers = NumbersOf(attribute);
  return attribute.name == "compression" || attribute.name == "tiles" ||
         (attribute.name == "screenWindowCenter" && numbers == std::vector<double>{0, 0}) ||
         (attribute.name == "screenWindowWidth" && numbers == std::vector<double>{1});
}

}  // namespace

void NoteLostMetadata(const Metadata& metadata, const std::string& format_name,
                      const std::vector<std::string>& stored_keys, Notes& notes) {
  const auto is_stored = [&stored_keys](const std::string& key) {
    return std::ranges::count(stored_keys, key) != 0;
  };
  std::vector<std::string> lost;
  const auto add_if = [&lost](bool present, const std::string& name) {
    if (present) {
      lost.push_back(name);
    }
  };
  const std::string& space = metadata.color_space;
  const bool only_a_gamma = space.starts_with("Gamma") && GammaOfName(space) > 0;
  const std::vector<std::string> chunks = KeptPngChunkTypes(metadata);
  add_if(!metadata.icc.empty(), "ICC profile");
  add_if(!metadata.exif.empty(), "Exif");
  add_if(!metadata.xmp.empty(), "XMP");
  add_if(metadata.orientation > 1, "orientation");
  add_if(!space.empty() && !NamesSrgb(space) && !(only_a_gamma && is_stored(BELLEVUE_TEXT_GAMMA)),
         "colour space");
  add_if(std::ranges::any_of(metadata.texts,
                             [&is_stored](const auto& text) {
                               return !is_stored(text.first) &&
                                      !IsDispensable(text.first, text.second);
                             }),
         stored_keys.empty() ? "text" : "some text");
  add_if(metadata.FindAttachment(kPngPaletteName) != nullptr, "palette");
  add_if(!chunks.empty(), "chunks (" + Join(chunks, ", ") + ")");
  if (!lost.empty()) {
    notes.Add(format_name +
              " has no place for this metadata, which PNG would keep: " + Join(lost, ", "));
  }
}

void NoteLostAttributes(const Metadata& metadata, const std::string& format_name, Notes& notes) {
  std::vector<std::string> lost;
  for (const Attribute& attribute : ReadAttributes(metadata)) {
    // PNG has a chunk for the depth, and the samples are the same without it.
    if (!IsDispensable(attribute) && attribute.name != BELLEVUE_ATTRIBUTE_BIT_DEPTH) {
      lost.push_back(attribute.name);
    }
  }
  if (!lost.empty()) {
    notes.Add(format_name + " has no place for these attributes: " + Join(lost, ", "));
  }
}

void NoteLostResolution(const Metadata& metadata, const std::string& format_name, Notes& notes) {
  if (FindPositive(metadata, BELLEVUE_TEXT_PIXELS_PER_METRE) > 0) {
    notes.Add(format_name + " has no place for its resolution, which PNG would keep");
  }
}

}  // namespace bellevue::tools
