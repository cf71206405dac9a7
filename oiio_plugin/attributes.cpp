#include "attributes.h"

#include <OpenImageIO/tiffutils.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include "xmp.h"

namespace bellevue::oiio {
namespace {

namespace Strutil = OIIO::Strutil;
using OIIO::ImageSpec;
using OIIO::ParamValue;
using OIIO::string_view;
using OIIO::TypeDesc;
using Bytes = std::vector<uint8_t>;
using NamePair = std::pair<const char*, const char*>;

// Text keys for what an ImageSpec holds outside its attributes.
constexpr const char* kOriginKey = "oiio:Origin";
constexpr const char* kDisplayWindowKey = "oiio:DisplayWindow";
constexpr const char* kChannelNamesKey = "oiio:ChannelNames";
constexpr const char* kAlphaChannelKey = "oiio:AlphaChannel";

// The file's Exif and XMP ride along whole, since OpenImageIO understands only part of each.
constexpr const char* kStoredExif = "bellevue:stored:exif";
constexpr const char* kStoredXmp = "bellevue:stored:xmp";

// Text keys shared with the other hosts, and their attributes.
constexpr NamePair kSharedTexts[] = {{BELLEVUE_TEXT_DESCRIPTION, "ImageDescription"},
                                     {BELLEVUE_TEXT_AUTHOR, "Artist"},
                                     {BELLEVUE_TEXT_IMAGE_ID, "targa:ImageID"}};

// Colour spaces as files and as this OpenImageIO name them.
#if OIIO_VERSION >= 30100
constexpr NamePair kSrgb = {"sRGB", "srgb_rec709_scene"};
constexpr NamePair kLinear = {"Linear", "lin_rec709_scene"};
#else
constexpr NamePair kSrgb = {"sRGB", "sRGB"};
constexpr NamePair kLinear = {"Linear", "Linear"};
#endif

bool IsOneOf(const string_view& name, std::initializer_list<string_view> names) {
  return std::any_of(names.begin(), names.end(),
                     [&name](const string_view& other) { return Strutil::iequals(name, other); });
}

// Attributes that say how to store an image. A file's text must never become one of them.
bool IsInstruction(const string_view& name) {
  return Strutil::istarts_with(name, "oiio:") || Strutil::istarts_with(name, "bellevue:") ||
         IsOneOf(name, {"compression", "CompressionQuality", "planarconfig", "ICCProfile",
                        "textureformat", "thumbnail_width", "thumbnail_height"});
}

// Such as "tiff:Compression", or what is derived from the ICC profile.
bool DescribesAnotherEncoding(const string_view& name) {
  const size_t colon = name.find(':');
  return colon != string_view::npos && (Strutil::iequals(name.substr(0, colon), "ICCProfile") ||
                                        OIIO::is_imageio_format_name(name.substr(0, colon)));
}

Bytes GetBytes(const ImageSpec& spec, const char* name) {
  const ParamValue* attribute = spec.find_attribute(name);
  if (attribute == nullptr || attribute->type().basetype != TypeDesc::UINT8) {
    return {};
  }
  const auto* data = static_cast<const uint8_t*>(attribute->data());
  return {data, data + attribute->datasize()};
}

void SetBytes(ImageSpec& spec, const char* name, const Bytes& bytes) {
  if (!bytes.empty()) {
    spec.attribute(name, TypeDesc(TypeDesc::UINT8, static_cast<int>(bytes.size())), bytes.data());
  }
}

// ---- Exif and XMP -------------------------------------------------------------------------------

ImageSpec DecodeExif(const Bytes& exif) {
  // OpenImageIO reads the header unchecked, and puts a tag's values on the stack.
  constexpr size_t kHeaderSize = 8;
  constexpr size_t kSafeSize = 1 << 20;
  ImageSpec decoded;
  if (exif.size() >= kHeaderSize && exif.size() <= kSafeSize) {
    OIIO::decode_exif(OIIO::cspan<uint8_t>(exif), decoded);
  }
  return decoded;
}

ImageSpec DecodeXmp(const Bytes& xmp) {
  ImageSpec decoded;
  OIIO::decode_xmp(OIIO::cspan<uint8_t>(xmp), decoded);
  return decoded;
}

void Merge(const ImageSpec& decoded, ImageSpec& spec) {
  for (const ParamValue& attribute : decoded.extra_attribs) {
    if (!IsInstruction(attribute.name())) {
      spec.extra_attribs.add_or_replace(attribute, false);
    }
  }
}

bool Holds(const ImageSpec& spec, const ParamValue& attribute) {
  const ParamValue* own = spec.find_attribute(attribute.name());
  return own != nullptr && own->get_string(0) == attribute.get_string(0);
}

// True if `spec` has the values of all that `part` has, leaving aside what oiiotool rewrites on
// every run.
bool HoldsAll(const ImageSpec& spec, const ImageSpec& part) {
  return std::all_of(part.extra_attribs.begin(), part.extra_attribs.end(),
                     [&spec](const ParamValue& attribute) {
                       return IsInstruction(attribute.name()) || Holds(spec, attribute) ||
                              (IsOneOf(attribute.name(), {"Software", "Exif:ImageHistory"}) &&
                               spec.find_attribute(attribute.name()) != nullptr);
                     });
}

// The block that the source file had, unless an attribute from it has been changed or erased, or
// a number has been added. Added text has another place to go.
Bytes ChooseBlock(const ImageSpec& spec, const Bytes& stored, const Bytes& fresh,
                  ImageSpec (*decode)(const Bytes&)) {
  const ImageSpec before = decode(stored);
  const ImageSpec now = decode(fresh);
  const bool grown =
      std::any_of(now.extra_attribs.begin(), now.extra_attribs.end(), [&](const ParamValue& added) {
        return added.type() != OIIO::TypeString && before.find_attribute(added.name()) == nullptr &&
               added.name() != "Orientation";
      });
  return !stored.empty() && !grown && HoldsAll(spec, before) ? stored : fresh;
}

Bytes ExifOf(const ImageSpec& spec) {
  std::vector<char> encoded;
  OIIO::encode_exif(spec, encoded, OIIO::endian::little);
  Bytes fresh(encoded.begin(), encoded.end());
  if (DecodeExif(fresh).extra_attribs.empty()) {
    fresh.clear();
  }
  return ChooseBlock(spec, GetBytes(spec, kStoredExif), fresh, DecodeExif);
}

Bytes XmpOf(const ImageSpec& spec) {
  std::vector<std::pair<std::string, std::string>> values;
  for (const ParamValue& attribute : spec.extra_attribs) {
    if (attribute.type().basevalues() == 1) {
      values.emplace_back(attribute.name().string(), attribute.get_string());
    }
  }
  return ChooseBlock(spec, GetBytes(spec, kStoredXmp), EncodeXmp(values), DecodeXmp);
}

// ---- Windows and channels -----------------------------------------------------------------------

ImageSpec DefaultLayout(int width, int height, int channels, const TypeDesc& format) {
  ImageSpec spec(width, height, channels, format);
  if (channels == 2) {
    spec.channelnames = {"Y", "A"};
    spec.alpha_channel = 1;
  }
  return spec;
}

// Empty unless the text is `count` numbers that are small enough to add without overflow.
std::vector<int> FindNumbers(const Metadata& metadata, const char* key, size_t count) {
  constexpr int kLargest = (1 << 30) - 1;
  const std::string* text = metadata.FindText(key);
  std::vector<int> numbers;
  string_view rest = text != nullptr ? string_view(*text) : string_view();
  for (int number = 0; Strutil::parse_int(rest, number);) {
    if (number < -kLargest || number > kLargest) {
      return {};
    }
    numbers.push_back(number);
  }
  return numbers.size() == count ? numbers : std::vector<int>();
}

void ApplyLayout(const Metadata& metadata, ImageSpec& spec) {
  if (const auto origin = FindNumbers(metadata, kOriginKey, 2); !origin.empty()) {
    spec.x = spec.full_x = origin[0];
    spec.y = spec.full_y = origin[1];
  }
  if (const auto window = FindNumbers(metadata, kDisplayWindowKey, 4);
      !window.empty() && window[2] > 0 && window[3] > 0) {
    spec.set_roi_full({window[0], window[0] + window[2], window[1], window[1] + window[3]});
  }
  if (const std::string* text = metadata.FindText(kChannelNamesKey)) {
    if (auto names = Strutil::splits(*text, "\n"); names.size() == spec.channelnames.size()) {
      spec.channelnames = std::move(names);
    }
  }
  if (const auto alpha = FindNumbers(metadata, kAlphaChannelKey, 1);
      !alpha.empty() && alpha[0] >= -1 && alpha[0] < spec.nchannels) {
    spec.alpha_channel = alpha[0];
  }
}

void StoreLayout(const ImageSpec& spec, Metadata& metadata) {
  const auto store = [&metadata](const char* key, const std::vector<int>& numbers) {
    metadata.texts.emplace_back(key, Strutil::join(numbers, " "));
  };
  if (spec.x != 0 || spec.y != 0) {
    store(kOriginKey, {spec.x, spec.y});
  }
  if (spec.full_width > 0 && spec.full_height > 0 &&
      (spec.full_x != spec.x || spec.full_y != spec.y || spec.full_width != spec.width ||
       spec.full_height != spec.height)) {
    store(kDisplayWindowKey, {spec.full_x, spec.full_y, spec.full_width, spec.full_height});
  }
  const ImageSpec usual = DefaultLayout(1, 1, spec.nchannels, spec.format);
  if (spec.channelnames != usual.channelnames && !spec.channelnames.empty()) {
    metadata.texts.emplace_back(kChannelNamesKey, Strutil::join(spec.channelnames, "\n"));
  }
  if (spec.alpha_channel != usual.alpha_channel && !EndsInAlpha(spec)) {
    store(kAlphaChannelKey, {spec.alpha_channel});
  }
}

// ---- Colour and text ----------------------------------------------------------------------------

void ApplyColor(const Metadata& metadata, ImageSpec& spec) {
  SetBytes(spec, "ICCProfile", metadata.icc);
  if (!metadata.icc.empty()) {
    std::string ignored;  // A profile that OpenImageIO cannot summarize is still passed on.
    OIIO::decode_icc_profile(OIIO::cspan<uint8_t>(metadata.icc), spec, ignored);
  }
  std::string name = metadata.color_space.empty() ? kSrgb.first : metadata.color_space;
  for (const auto& [in_file, in_host] : {kSrgb, kLinear}) {
    name = name == in_file ? in_host : name;
  }
  spec.attribute("oiio:ColorSpace", name);
  string_view rest = name;
  if (float gamma = 0;
      (Strutil::parse_prefix(rest, "GammaCorrected") || Strutil::parse_prefix(rest, "Gamma")) &&
      Strutil::parse_float(rest, gamma) && gamma > 0) {
    spec.attribute("oiio:Gamma", gamma);
  }
}

std::string ColorSpaceOf(const ImageSpec& spec) {
  std::string name = spec.get_string_attribute("oiio:ColorSpace");
  for (const auto& [in_file, in_host] : {kSrgb, kLinear}) {
    name = name == in_host ? in_file : name;
  }
  return name;
}

void ApplyTexts(const Metadata& metadata, ImageSpec& spec) {
  for (const auto& [key, value] : metadata.texts) {
    std::string name = key;
    for (const auto& [shared_key, attribute] : kSharedTexts) {
      name = key == shared_key ? attribute : name;
    }
    if (key == BELLEVUE_TEXT_PIXEL_ASPECT) {
      if (const float aspect = Strutil::stof(value); aspect > 0 && std::isfinite(aspect)) {
        spec.attribute("PixelAspectRatio", aspect);
      }
    } else if (!IsInstruction(name)) {
      spec.attribute(name, value);
    }
  }
}

// Stores the shared keys, and all other text that the Exif and XMP would not bring back unchanged.
void StoreTexts(const ImageSpec& spec, Metadata& metadata) {
  ImageSpec stored = DecodeXmp(metadata.xmp);
  Merge(DecodeExif(metadata.exif), stored);
  for (const auto& [key, name] : kSharedTexts) {
    if (const std::string value = spec.get_string_attribute(name); !value.empty()) {
      metadata.texts.emplace_back(key, value);
      stored.attribute(name, value);
    }
  }
  if (const float aspect = spec.get_float_attribute("PixelAspectRatio", 1); aspect != 1) {
    metadata.texts.emplace_back(BELLEVUE_TEXT_PIXEL_ASPECT, Strutil::fmt::format("{}", aspect));
  }
  for (const ParamValue& attribute : spec.extra_attribs) {
    const std::string& name = attribute.name().string();
    if (attribute.type() == OIIO::TypeString && !attribute.get_string().empty() && !name.empty() &&
        !IsInstruction(name) && !DescribesAnotherEncoding(name) && !Holds(stored, attribute) &&
        metadata.FindText(name) == nullptr) {
      metadata.texts.emplace_back(name, attribute.get_string());
    }
  }
}

}  // namespace

bool EndsInAlpha(const ImageSpec& spec) {
  const int last = spec.nchannels - 1;
  return spec.nchannels % 2 == 0 &&
         (spec.alpha_channel == last || IsOneOf(spec.channel_name(last), {"A", "Alpha"}));
}

ImageSpec SpecFor(const Image& image, const Metadata& metadata) {
  ImageSpec spec = DefaultLayout(static_cast<int>(image.width), static_cast<int>(image.height),
                                 static_cast<int>(image.channels),
                                 image.bits == 8 ? TypeDesc::UINT8 : TypeDesc::UINT16);
  ApplyLayout(metadata, spec);
  Merge(DecodeXmp(metadata.xmp), spec);
  Merge(DecodeExif(metadata.exif), spec);
  SetBytes(spec, kStoredXmp, metadata.xmp);
  SetBytes(spec, kStoredExif, metadata.exif);
  ApplyTexts(metadata, spec);
  ApplyColor(metadata, spec);
  if (metadata.orientation != 0) {
    spec.attribute("Orientation", static_cast<int>(metadata.orientation));
  }
  return spec;
}

Metadata MetadataOf(const ImageSpec& spec) {
  Metadata metadata;
  metadata.icc = GetBytes(spec, "ICCProfile");
  metadata.exif = ExifOf(spec);
  metadata.xmp = XmpOf(spec);
  metadata.color_space = ColorSpaceOf(spec);
  if (const int orientation = spec.get_int_attribute("Orientation");
      orientation >= 1 && orientation <= 8) {
    metadata.orientation = orientation;
  }
  StoreLayout(spec, metadata);
  StoreTexts(spec, metadata);
  return metadata;
}

}  // namespace bellevue::oiio
