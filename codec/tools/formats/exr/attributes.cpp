#include "formats/exr/attributes.h"

#include <bellevue/attributes.hpp>
#include <bellevue/colour.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <string_view>

#include "formats/attribute_values.h"
#include "formats/exr/attribute_types.h"
#include "formats/lost_metadata.h"
#include "formats/png_chunks.h"
#include "formats/png_metadata.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

constexpr size_t kMaxNameBytes = 255;
constexpr const char* kLinearChannels = "openexr:pLinear";

struct Renaming {
  std::string_view exr;
  std::string_view ours;
};
constexpr std::array<Renaming, 11> kRenamings = {
    {{"comments", BELLEVUE_TEXT_DESCRIPTION},
     {"owner", "Copyright"},
     {"capDate", BELLEVUE_TEXT_DATE_TIME},
     {"Artist", BELLEVUE_TEXT_AUTHOR},
     {"DocumentName", BELLEVUE_TEXT_TITLE},
     {"expTime", "ExposureTime"},
     {"aperture", "FNumber"},
     {"xDensity", "XResolution"},
     {"timeCode", "smpte:TimeCode"},
     {"keyCode", "smpte:KeyCode"},
     {"dwaCompressionLevel", "openexr:dwaCompressionLevel"}}};

// They follow from the pixels, the windows and the order of writing.
constexpr std::array<std::string_view, 7> kStructure = {
    "channels", "dataWindow", "displayWindow", "lineOrder", "type", "chunkCount", "version"};

// Texts of these names would mean something else to other hosts.
constexpr std::array<std::string_view, 12> kSharedKeys = {
    BELLEVUE_TEXT_GAMMA,          BELLEVUE_TEXT_CHROMATICITIES,   BELLEVUE_TEXT_CICP,
    BELLEVUE_TEXT_ALPHA_EXPONENT, BELLEVUE_TEXT_PIXELS_PER_METRE, BELLEVUE_TEXT_PIXELS_PER_UNIT,
    BELLEVUE_TEXT_PIXEL_ASPECT,   BELLEVUE_TEXT_SOFTWARE_VERSION, BELLEVUE_TEXT_JOB_NAME,
    BELLEVUE_TEXT_JOB_TIME,       BELLEVUE_TEXT_IMAGE_ID,         kTgaEncodingKey};

std::string Renamed(const std::string& name, std::string_view Renaming::*from,
                    std::string_view Renaming::*to) {
  const auto found = std::ranges::find(kRenamings, name, from);
  return found != kRenamings.end() ? std::string(found->*to) : name;
}

bool AreFinite(const std::vector<double>& numbers) {
  return std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); });
}

std::string TextOfFloats(const std::vector<double>& numbers) {
  std::vector<std::string> parts;
  parts.reserve(numbers.size());
  for (const double number : numbers) {
    parts.push_back(FormatExactly(number, /*single=*/true));
  }
  return Join(parts, " ");
}

// Stores what all hosts have a place for. False for any other attribute.
bool StoreShared(const ExrAttribute& raw, const Attribute& typed, Metadata& metadata) {
  std::vector<double> numbers = NumbersOf(typed);
  if (numbers.empty() || !AreFinite(numbers)) {
    return false;
  }
  if (raw.name == "pixelAspectRatio" && raw.type == "float") {
    SetText(metadata, BELLEVUE_TEXT_PIXEL_ASPECT, TextOfFloats(numbers));
  } else if (raw.name == "chromaticities" && raw.type == "chromaticities") {
    std::rotate(numbers.begin(), numbers.end() - 2, numbers.end());
    SetText(metadata, BELLEVUE_TEXT_CHROMATICITIES, TextOfFloats(numbers));
  } else if (raw.name == "Orientation" && raw.type == "int" && numbers[0] >= 1 && numbers[0] <= 8) {
    metadata.orientation = static_cast<uint32_t>(numbers[0]);
  } else {
    return false;
  }
  return true;
}

bool SuitsText(const Attribute& attribute) {
  return attribute.base == BELLEVUE_BASE_STRING && attribute.array_length == 0 &&
         attribute.type_name.empty() && attribute.value.size() > 1 &&
         IsUtf8(attribute.name + attribute.Strings()[0]) &&
         attribute.name.find(':') == std::string::npos &&
         std::ranges::count(kSharedKeys, attribute.name) == 0;
}

Attribute StringsAttribute(const std::string& name, const std::vector<std::string>& strings,
                           bool array) {
  Attribute attribute{name, BELLEVUE_BASE_STRING};
  attribute.array_length = array ? static_cast<uint32_t>(strings.size()) : 0;
  for (const std::string& text : strings) {
    attribute.AddString(text);
  }
  return attribute;
}

// The texts and the orientation as attributes.
std::vector<Attribute> SharedAttributes(Metadata metadata) {
  std::vector<Attribute> attributes;
  const auto take_floats = [&](const char* key, const char* name, uint32_t array_length) {
    const std::vector<double> numbers = FindNumbers(metadata, key, std::max(array_length, 1U));
    std::vector<float> floats(numbers.begin(), numbers.end());
    if (floats.size() > 2) {
      std::rotate(floats.begin(), floats.begin() + 2, floats.end());  // White goes last.
    }
    // OpenEXR writes no file with an aspect outside these.
    if (floats.size() > 1 || (floats.size() == 1 && floats[0] >= 1e-6F && floats[0] <= 1e6F)) {
      attributes.push_back({name, BELLEVUE_BASE_FLOAT, 1, 0, array_length});
      attributes.back().SetNumbers(floats.data());
      EraseText(metadata, key);
    }
  };
  take_floats(BELLEVUE_TEXT_PIXEL_ASPECT, "pixelAspectRatio", 0);
  take_floats(BELLEVUE_TEXT_CHROMATICITIES, "chromaticities", 8);
  if (const double per_metre = FindPositive(metadata, BELLEVUE_TEXT_PIXELS_PER_METRE);
      per_metre > 0 && per_metre <= UINT32_MAX) {
    const auto per_inch = static_cast<float>(per_metre * 0.0254);
    attributes.push_back({"XResolution", BELLEVUE_BASE_FLOAT});
    attributes.back().SetNumbers(&per_inch);
    EraseText(metadata, BELLEVUE_TEXT_PIXELS_PER_METRE);
  }
  if (metadata.orientation != 0) {
    attributes.push_back({"Orientation", BELLEVUE_BASE_INT32});
    attributes.back().SetNumbers(&metadata.orientation);
  }
  for (const auto& [key, value] : metadata.texts) {
    if (key != BELLEVUE_TEXT_ALPHA_EXPONENT && key != kTgaEncodingKey && !IsLeakedAttribute(key)) {
      attributes.push_back(StringsAttribute(key, {value}, /*array=*/false));
    }
  }
  return attributes;
}

std::vector<std::string> LostBlocks(const Metadata& metadata) {
  std::vector<std::string> lost = KeptPngChunkTypes(metadata);
  for (const auto& [name, bytes] : {std::pair("ICC profile", &metadata.icc),
                                    {"Exif", &metadata.exif},
                                    {"XMP", &metadata.xmp}}) {
    if (!bytes->empty()) {
      lost.emplace_back(name);
    }
  }
  return lost;
}

}  // namespace

Metadata MetadataOfExr(const ExrLayout& layout, const std::vector<ExrAttribute>& attributes) {
  Metadata metadata;
  metadata.color_space = "Linear";
  std::vector<Attribute> kept;
  for (const ExrAttribute& raw : attributes) {
    Attribute typed = TypedAttribute(raw);
    if (std::ranges::count(kStructure, raw.name) != 0 || StoreShared(raw, typed, metadata)) {
      continue;
    }
    // A type name says that the name is OpenEXR's own, and is to go back as it is.
    if (std::ranges::count(kRenamings, raw.name, &Renaming::ours) != 0 ||
        raw.name.starts_with("oiio:")) {
      typed.type_name = raw.type;
    } else if (typed.type_name.empty()) {
      typed.name = Renamed(raw.name, &Renaming::exr, &Renaming::ours);
    }
    if (SuitsText(typed)) {
      metadata.texts.emplace_back(typed.name, typed.Strings()[0]);
    } else {
      kept.push_back(std::move(typed));
    }
  }
  if (!layout.linear_channels.empty()) {
    kept.push_back(StringsAttribute(kLinearChannels, layout.linear_channels, /*array=*/true));
  }
  SetAttributes(metadata, kept);
  SetWindows(layout.windows, metadata);
  metadata.color_space = ColorSpaceOf(metadata);
  return metadata;
}

ExrHeader ExrHeaderOf(const Frame& frame, Metadata metadata) {
  StateColorSpaceForOpenExr(metadata);
  ExrHeader header{
      {frame, WindowsOf(frame.width, frame.height, metadata), {}}, {}, LostBlocks(metadata)};
  std::vector<Attribute> all = ReadAttributes(metadata);
  std::set<std::string> outranking;
  for (const Attribute& typed : all) {
    if (typed.type_name.empty()) {
      outranking.insert(typed.name);
    }
  }
  for (Attribute& shared : SharedAttributes(metadata)) {
    if (!outranking.contains(shared.name)) {
      all.push_back(std::move(shared));
    }
  }
  std::set<std::string> taken(kStructure.begin(), kStructure.end());
  for (Attribute& attribute : all) {
    if (attribute.name == kLinearChannels && attribute.base == BELLEVUE_BASE_STRING) {
      header.layout.linear_channels = attribute.Strings();
      continue;
    }
    if (attribute.type_name.empty()) {
      if (attribute.name.starts_with("oiio:")) {
        continue;  // They describe the samples and windows, which are written as such.
      }
      attribute.name = Renamed(attribute.name, &Renaming::ours, &Renaming::exr);
    }
    const std::optional<ExrAttribute> raw = RawAttribute(attribute);
    if (raw && std::max(raw->name.size(), raw->type.size()) <= kMaxNameBytes &&
        taken.insert(raw->name).second) {
      header.attributes.push_back(*raw);
    } else {
      header.lost.push_back(attribute.name);
    }
  }
  return header;
}

}  // namespace bellevue::tools
