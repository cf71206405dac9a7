#include "options.h"

#include <algorithm>
#include <charconv>
#include <stdexcept>
#include <string>
#include <string_view>

#include "host.h"

namespace bellevue::oiio {
namespace {

namespace Strutil = OIIO::Strutil;

constexpr std::string_view kPrefix = "bellevue:";

// What follows "bellevue:" in the attributes that are not codec options.
bool IsOtherAttribute(const std::string& name) {
  return name.starts_with("stored:") || name == "max_pixels" || name == "max_metadata_bytes" ||
         name == "lossy_channels" || name == "exact_channels";
}

// The TIFF reader reports the quality of a JPEG-compressed TIFF, and that attribute remains when
// the user replaces "compression".
bool CameFromJpegInTiff(const OIIO::ImageSpec& spec) {
  constexpr int kTiffJpeg = 7;
  return spec.get_int_attribute("tiff:Compression") == kTiffJpeg;
}

void ParseLimit(const OIIO::ImageSpec& spec, const std::string& name, uint64_t& limit) {
  const OIIO::ParamValue* attribute = spec.find_attribute(name);
  if (attribute == nullptr) {
    return;
  }
  const std::string text = attribute->get_string();
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), limit);
  if (error != std::errc() || end != text.data() + text.size()) {
    throw std::runtime_error(name + " must be a whole number, not \"" + text + '"');
  }
}

// A limit of 0, which is also what an older OpenImageIO gives for one it lacks, means none.
void CheckHostLimit(const std::string& name, uint64_t value) {
  const int limit = OIIO::get_int_attribute(name);
  if (limit > 0 && value > static_cast<uint64_t>(limit)) {
    throw std::runtime_error("the image needs " + std::to_string(value) + ", but \"" + name +
                             "\" is " + std::to_string(limit));
  }
}

}  // namespace

bool AsksForBellevue(const OIIO::ImageSpec& spec) {
  const std::string compression = Strutil::lower(spec.get_string_attribute("compression"));
  return compression == kFormatName || compression.starts_with(kPrefix);
}

std::optional<Settings> RequestedSettings(const OIIO::ImageSpec& spec) {
  std::optional<Settings> settings;
  const auto request = [&settings](const std::string& name, const std::string& value) {
    (settings ? *settings : settings.emplace()).Parse(name.c_str(), value.c_str());
  };

  // From the weakest way of giving a quality to the strongest.
  const std::string compression = spec.get_string_attribute("compression");
  const OIIO::ParamValue* quality = spec.find_attribute("CompressionQuality");
  if (quality != nullptr && (compression.empty() || AsksForBellevue(spec)) &&
      !CameFromJpegInTiff(spec)) {
    request("quality", quality->get_string());
  }
  for (const OIIO::ParamValue& attribute : spec.extra_attribs) {
    const std::string name = Strutil::lower(attribute.name());
    if (name.starts_with(kPrefix) && !IsOtherAttribute(name.substr(kPrefix.size()))) {
      request(name.substr(kPrefix.size()), attribute.get_string());
    }
  }
  if (AsksForBellevue(spec) && compression.size() >= kPrefix.size()) {
    request("quality", compression.substr(kPrefix.size()));
  }
  return settings;
}

void DescribeSettings(const Settings& settings, OIIO::ImageSpec& spec) {
  spec.attribute("compression", kFormatName);
  for (const bellevue_option* option : Options()) {
    const bool overridden = settings.max_error != 0 && std::string_view(option->name) == "quality";
    if (overridden || (option->profile >= 0 && option->profile != settings.profile)) {
      continue;
    }
    const std::string name = std::string("bellevue:stored:") + option->name;
    const int value = settings.Get(option->name);
    if (option->kind == BELLEVUE_OPTION_CHOICE) {
      spec.attribute(name, option->choices[value]);
    } else {
      spec.attribute(name, value);
    }
  }
}

bellevue_limits RequestedLimits(const OIIO::ImageSpec& spec) {
  bellevue_limits limits = Context().limits;
  ParseLimit(spec, "bellevue:max_pixels", limits.max_pixels);
  ParseLimit(spec, "bellevue:max_metadata_bytes", limits.max_metadata_bytes);
  return limits;
}

void CheckHostLimits(const Frame& frame) {
  constexpr uint64_t kMegabyte = 1 << 20;
  CheckHostLimit("limits:channels", frame.channels.size());
  CheckHostLimit("limits:resolution", std::max(frame.width, frame.height));
  CheckHostLimit("limits:imagesize_MB", (frame.size_bytes() + kMegabyte - 1) / kMegabyte);
}

}  // namespace bellevue::oiio
