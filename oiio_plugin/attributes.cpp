#include "attributes.h"

#include <OpenImageIO/tiffutils.h>
#include <bellevue/values.hpp>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "channels.h"
#include "colour.h"
#include "geometry_texts.h"
#include "stored.h"
#include "typed_attributes.h"
#include "xmp.h"

namespace bellevue::oiio {
namespace {

namespace Strutil = OIIO::Strutil;
using OIIO::ImageSpec;
using OIIO::ParamValue;
using OIIO::string_view;
using NamePair = std::pair<const char*, const char*>;

// The file's Exif and XMP ride along whole, since OpenImageIO understands only part of each.
constexpr const char* kStoredExif = "bellevue:stored:exif";
constexpr const char* kStoredXmp = "bellevue:stored:xmp";
constexpr const char* kStoredPngChunks = "bellevue:stored:png_chunks";

// Text keys shared with the other hosts, and their attributes. An attribute is stored under the
// first of its keys.
constexpr NamePair kSharedTexts[] = {
    {BELLEVUE_TEXT_DESCRIPTION, "ImageDescription"}, {BELLEVUE_TEXT_AUTHOR, "Artist"},
    {BELLEVUE_TEXT_TITLE, "DocumentName"},           {BELLEVUE_TEXT_JOB_NAME, "DocumentName"},
    {BELLEVUE_TEXT_JOB_TIME, "targa:JobTime"},       {BELLEVUE_TEXT_IMAGE_ID, "targa:ImageID"}};

// Lists the texts that an application itself named like a shared key, and must get back so.
constexpr const char* kOwnNamesKey = "oiio:OwnNames";
// Where ImageMagick and GIMP put the Exif of a PNG.
constexpr const char* kHexExifKey = "Raw profile type exif";

bool IsOneOf(const string_view& name, std::initializer_list<string_view> names) {
  return std::any_of(names.begin(), names.end(),
                     [&name](const string_view& other) { return Strutil::iequals(name, other); });
}

// Attributes that say how to store an image. A file's text must never become one of them.
bool IsInstruction(const string_view& name) {
  return Strutil::istarts_with(name, "oiio:") || Strutil::istarts_with(name, "bellevue:") ||
         IsOneOf(name, {"compression", "CompressionQuality", "planarconfig", "ICCProfile",
                        "textureformat", "thumbnail_width", "thumbnail_height",
                        "thumbnail_nchannels", "thumbnail_image"});
}

// Such as "tiff:Compression", or what is derived from the ICC profile.
bool DescribesAnotherEncoding(const string_view& name) {
  const size_t colon = name.find(':');
  return colon != string_view::npos && (Strutil::iequals(name.substr(0, colon), "ICCProfile") ||
                                        OIIO::is_imageio_format_name(name.substr(0, colon)));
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

// The text is "exif", the size, and lines of hexadecimal digits. Empty if it is anything else.
Bytes ExifFromHex(const std::string& text) {
  const std::vector<std::string> words = Strutil::splits(text);
  Bytes exif;
  for (size_t line = 2; line < words.size(); ++line) {
    for (size_t at = 0; at + 2 <= words[line].size(); at += 2) {
      const char* digits = &words[line][at];
      if (std::from_chars(digits, digits + 2, exif.emplace_back(), 16).ptr != digits + 2) {
        return {};
      }
    }
  }
  const Bytes prefix = ToBytes({"Exif\0\0", 6});
  const auto [unmatched, start] = std::ranges::mismatch(prefix, exif);
  return unmatched == prefix.end() ? Bytes(start, exif.end()) : Bytes();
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
// a number has been added. Added text, the orientation and the resolution have other places to go.
Bytes ChooseBlock(const ImageSpec& spec, const Bytes& stored, const Bytes& fresh,
                  ImageSpec (*decode)(const Bytes&)) {
  const ImageSpec before = decode(stored);
  const ImageSpec now = decode(fresh);
  const bool grown =
      std::any_of(now.extra_attribs.begin(), now.extra_attribs.end(), [&](const ParamValue& added) {
        return added.type() != OIIO::TypeString && before.find_attribute(added.name()) == nullptr &&
               !IsOneOf(added.name(),
                        {"Orientation", "XResolution", "YResolution", "ResolutionUnit"});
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

// ---- Text ---------------------------------------------------------------------------------------

// The attribute that a shared key stands for, or null.
const char* SharedAttribute(const std::string& key) {
  const auto found = std::ranges::find_if(
      kSharedTexts, [&key](const NamePair& shared) { return Strutil::iequals(key, shared.first); });
  return found != std::end(kSharedTexts) ? found->second : nullptr;
}

void ApplyTexts(Metadata metadata, ImageSpec& spec) {
  // OpenImageIO's TGA reader joins the two.
  const std::string* software = metadata.FindText(BELLEVUE_TEXT_SOFTWARE);
  const std::string* version = metadata.FindText(BELLEVUE_TEXT_SOFTWARE_VERSION);
  if (software != nullptr && version != nullptr && metadata.FindText(kOwnNamesKey) == nullptr) {
    SetText(metadata, BELLEVUE_TEXT_SOFTWARE, *software + " " + *version);
    EraseText(metadata, BELLEVUE_TEXT_SOFTWARE_VERSION);
  }
  const std::string* own_text = metadata.FindText(kOwnNamesKey);
  const auto own_names = Strutil::splits(own_text != nullptr ? *own_text : "");
  const bool has_title = metadata.FindText(BELLEVUE_TEXT_TITLE) != nullptr;
  for (const auto& [key, value] : metadata.texts) {
    const bool renamed = SharedAttribute(key) != nullptr &&
                         std::ranges::count(own_names, key) == 0 &&
                         !(key == BELLEVUE_TEXT_JOB_NAME && has_title);
    const std::string name = renamed ? SharedAttribute(key) : key;
    if (!IsInstruction(name)) {
      spec.attribute(name, value);
    }
  }
}

// Stores the shared keys, and all other text that the Exif and XMP would not bring back unchanged.
void StoreTexts(const ImageSpec& spec, Metadata& metadata) {
  ImageSpec stored = DecodeXmp(metadata.xmp);
  Merge(DecodeExif(metadata.exif), stored);
  stored.erase_attribute(BELLEVUE_TEXT_DATE_TIME);  // PNG and TGA have a field for it.
  std::vector<string_view> shared;
  for (const auto& [key, name] : kSharedTexts) {
    const std::string value = spec.get_string_attribute(name);
    if (!value.empty() && std::ranges::count(shared, string_view(name)) == 0) {
      metadata.texts.emplace_back(spec.find_attribute(key) == nullptr ? key : name, value);
      stored.attribute(name, value);
      shared.emplace_back(name);
    }
  }
  std::vector<std::string> own_names;
  for (const ParamValue& attribute : spec.extra_attribs) {
    const std::string& name = attribute.name().string();
    if (attribute.type() == OIIO::TypeString && !attribute.get_string().empty() && !name.empty() &&
        !IsInstruction(name) && !DescribesAnotherEncoding(name) && !Holds(stored, attribute) &&
        metadata.FindText(name) == nullptr) {
      metadata.texts.emplace_back(name, attribute.get_string());
      if (SharedAttribute(name) != nullptr || name == BELLEVUE_TEXT_SOFTWARE_VERSION) {
        own_names.push_back(name);
      }
    }
  }
  if (!own_names.empty()) {
    metadata.texts.emplace_back(kOwnNamesKey, Strutil::join(own_names, " "));
  }
}

// ---- Typed attributes ---------------------------------------------------------------------------

// A DPX's or Cineon's header tells of the film and its scanning, not only of the bytes.
bool BelongsToPicture(const std::string& name) {
  return !IsInstruction(name) &&
         (!DescribesAnotherEncoding(name) || name.starts_with("dpx:") ||
          name.starts_with("cineon:") || name == "openexr:dwaCompressionLevel");
}

// These are left out of their own place only where they are the default, or no longer true.
bool HasOwnPlace(const ParamValue& attribute) {
  const size_t count = attribute.type().basevalues();
  return IsOneOf(attribute.name(), {"Orientation", "PixelAspectRatio"}) ||
         (IsOneOf(attribute.name(), {"chromaticities"}) && count == 8) ||
         (IsOneOf(attribute.name(), {"CICP"}) && count == 4);
}

bool HoldsExactly(const ImageSpec& spec, const ParamValue& attribute) {
  const ParamValue* own = spec.find_attribute(attribute.name());
  return own != nullptr && own->type() == attribute.type() &&
         own->datasize() == attribute.datasize() &&
         std::memcmp(own->data(), attribute.data(), attribute.datasize()) == 0;
}

// The true bit depth, or 0 if it is that of the stored type.
int TrueBitDepth(int stated, const Frame& frame) {
  const bool fits = std::ranges::all_of(frame.channels, [stated](const Channel& channel) {
    return IsShortInteger(channel.type) && stated < 8 * static_cast<int>(SampleBytes(channel.type));
  });
  return stated > 0 && fits ? stated : 0;
}

// Stores whatever the rest of the metadata would not bring back. For a colour image, which may go
// on to a PNG, Exif's fractions are near enough.
void StoreTyped(const ImageSpec& spec, const Frame& frame, Metadata& metadata) {
  const ImageSpec back = SpecFor(frame, metadata);
  const bool like_png = IsColorImage(frame);
  std::vector<Attribute> attributes;
  if (const int bits = TrueBitDepth(spec.get_int_attribute(BELLEVUE_ATTRIBUTE_BIT_DEPTH), frame);
      bits != 0) {
    attributes.push_back(BitDepthAttribute(bits));
  }
  for (const ParamValue& value : spec.extra_attribs) {
    const bool near_enough =
        like_png && (back.find_attribute(value.name()) != nullptr || value.get_string().empty());
    if (BelongsToPicture(value.name().string()) && !HasOwnPlace(value) && !near_enough &&
        !HoldsExactly(back, value)) {
      if (std::optional<Attribute> attribute = ToAttribute(value)) {
        attributes.push_back(std::move(*attribute));
      }
    }
  }
  std::ranges::move(OpaqueAttributes(spec), std::back_inserter(attributes));
  // By name, so that the same attributes make the same file in whatever order they come.
  std::ranges::stable_sort(attributes, {}, &Attribute::name);
  SetAttributes(metadata, attributes);
}

void ApplyTyped(std::vector<Attribute> attributes, const Frame& frame, ImageSpec& spec) {
  if (const int bits = TrueBitDepth(BitDepthOf(attributes), frame); bits != 0) {
    spec.attribute(BELLEVUE_ATTRIBUTE_BIT_DEPTH, bits);
  }
  std::erase_if(attributes, [](const Attribute& attribute) {
    return attribute.base != BELLEVUE_BASE_OPAQUE && IsInstruction(attribute.name);
  });
  ApplyAttributes(attributes, spec);
}

// Making Exif adds tags, such as its version, that a render never had.
bool WantsExif(const ImageSpec& spec, const Frame& frame) {
  return IsColorImage(frame) || spec.find_attribute(kStoredExif) != nullptr ||
         spec.find_attribute("Exif:ExifVersion") != nullptr;
}

}  // namespace

ImageSpec SpecFor(const Frame& frame, Metadata metadata) {
  ImageSpec spec = BareSpec(frame, metadata);
  ApplyWindows(WindowsOf(frame.width, frame.height, metadata), spec);
  ForgetPixelDescriptions(metadata);  // They would outlive the pixels in the application's hands.
  std::vector<Attribute> attributes = ReadAttributes(metadata);
  if (const std::string* hex = metadata.FindText(kHexExifKey); hex && metadata.exif.empty()) {
    metadata.exif = ExifFromHex(*hex);
    if (!metadata.exif.empty()) {
      EraseText(metadata, kHexExifKey);
    }
  }
  Merge(DecodeXmp(metadata.xmp), spec);
  Merge(DecodeExif(metadata.exif), spec);
  SetBytes(spec, kStoredXmp, metadata.xmp);
  SetBytes(spec, kStoredExif, metadata.exif);
  SetBytes(spec, kStoredPngChunks,
           ToBytes(AttachmentText(metadata, BELLEVUE_ATTACHMENT_PNG_CHUNKS)));
  if (metadata.orientation != 0) {
    spec.attribute("Orientation", static_cast<int>(metadata.orientation));
  }
  ApplyColor(frame, metadata, spec);
  ApplyResolution(metadata, spec);
  ApplyTexts(std::move(metadata), spec);
  ApplyTyped(std::move(attributes), frame, spec);
  return spec;
}

Metadata MetadataOf(const ImageSpec& spec, const Frame& frame) {
  Metadata metadata;
  if (WantsExif(spec, frame)) {
    metadata.exif = ExifOf(spec);
  }
  metadata.xmp = XmpOf(spec);
  if (const int orientation = spec.get_int_attribute("Orientation");
      orientation >= 1 && orientation <= 8) {
    metadata.orientation = orientation;
  }
  if (Bytes chunks = GetBytes(spec, kStoredPngChunks); !chunks.empty()) {
    metadata.attachments.push_back({BELLEVUE_ATTACHMENT_PNG_CHUNKS, std::move(chunks)});
  }
  StoreColor(spec, metadata);
  StoreWindows(spec, metadata);
  StoreChannels(spec, frame, metadata);
  StoreResolution(spec, metadata);
  StoreTexts(spec, metadata);
  StoreTyped(spec, frame, metadata);
  SettleColorSpace(spec, metadata);
  ForgetPixelDescriptions(metadata);  // A writer cannot tell whether the pixels have changed.
  return metadata;
}

}  // namespace bellevue::oiio
