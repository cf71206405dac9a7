#include "container/header.h"

#include <algorithm>
#include <array>
#include <span>
#include <string>

#include "common/checksum.h"
#include "common/failure.h"
#include "common/options.h"

namespace bellevue::core::container {
namespace {

constexpr size_t kTgaHeaderSize = 18;
constexpr size_t kImageTypeOffset = 2;
constexpr size_t kWidthOffset = 12;
constexpr int kChecksumSize = 4;
constexpr std::array<uint8_t, 9> kMagic = {'B', 'E', 'L', 'L', 'E', 'V', 'U', 'E', 0};

constexpr uint8_t kTrueColorType = 2;
constexpr uint8_t kGreyType = 3;
constexpr uint8_t kCompressedType = 0xBE;
constexpr std::array<uint8_t, 9> kOrdinaryTypes = {0, 1, 2, 3, 9, 10, 11, 32, 33};

constexpr uint8_t kListedTypes = 255;

using Settings = bellevue_settings;
using Field = int32_t Settings::*;

// A byte for each number, then one byte of switches, from its lowest bit up. If the version
// has max_error, the next bit tells that two bytes of it follow.
struct SettingsLayout {
  std::span<const Field> numbers;
  std::span<const Field> switches;
  bool has_max_error = false;
};

constexpr std::array kModernNumbers = {&Settings::quality, &Settings::tune, &Settings::effort};
constexpr std::array kModernSwitches = {&Settings::lossy_alpha, &Settings::independent_channels,
                                        &Settings::discard_hidden};
constexpr std::array kClassicNumbers = {&Settings::levels, &Settings::quantizer,
                                        &Settings::deflate};
constexpr std::array kClassicSwitches = {&Settings::block_filter, &Settings::amplitude_separation,
                                         &Settings::zero_runs,    &Settings::subsample_chroma,
                                         &Settings::interleaved,  &Settings::rgb};

SettingsLayout LayoutOf(int32_t profile, uint32_t version) {
  const FormatVersion& allowed = VersionOf(version);
  if (profile == BELLEVUE_PROFILE_MODERN) {
    return {kModernNumbers, std::span(kModernSwitches).first(allowed.discard_hidden ? 3 : 2),
            allowed.max_error};
  }
  if (profile == BELLEVUE_PROFILE_CLASSIC && allowed.classic_profile) {
    return {kClassicNumbers, kClassicSwitches};
  }
  FailUnsupported("profile " + std::to_string(profile) + " in format version " +
                  std::to_string(version));
}

void WriteSettings(const Settings& settings, uint32_t version, Bytes& out) {
  const SettingsLayout layout = LayoutOf(settings.profile, version);
  for (const Field field : layout.numbers) {
    AppendInteger(out, settings.*field, 1);
  }
  uint32_t switches = 0;
  for (size_t bit = 0; bit < layout.switches.size(); ++bit) {
    switches |= settings.*layout.switches[bit] << bit;
  }
  const bool with_max_error = settings.max_error != 0;
  AppendInteger(out, switches | (with_max_error ? 1U : 0U) << layout.switches.size(), 1);
  AppendInteger(out, settings.max_error, with_max_error ? 2 : 0);
}

void ReadSettings(const SettingsLayout& layout, ByteReader& id, Settings& settings) {
  for (const Field field : layout.numbers) {
    settings.*field = id.Byte();
  }
  uint8_t switches = id.Byte();
  for (const Field field : layout.switches) {
    settings.*field = switches & 1;
    switches >>= 1;
  }
  if (layout.has_max_error && switches == 1) {
    settings.max_error = static_cast<int32_t>(id.Integer(2));
  } else if (switches != 0) {
    FailUnsupported("an unknown switch of its profile");
  }
  // Decoding does not depend on the tuning, so later encoders are free to add some.
  if (settings.tune > BELLEVUE_TUNE_PSNR) {
    settings.tune = BELLEVUE_TUNE_VISUAL;
  }
  if (const std::string problem = RangeProblem(settings); !problem.empty()) {
    FailDamaged("in its header, " + problem);
  }
}

// Nothing for a frame, whose channels the directory lists.
PixelFormat ReadPixelFormat(ByteReader& id, const Header& header) {
  const uint8_t type = id.Byte();
  const uint8_t channels = id.Byte();
  const uint8_t flags = id.Byte();
  if (flags > 1) {
    FailUnsupported("an unknown header flag");
  }
  if (type == kListedTypes && channels == 0 && VersionOf(header.format_version).listed_channels) {
    return {{}, flags != 0};
  }
  if (type > static_cast<uint8_t>(SampleType::kUint16)) {
    FailUnsupported(type < kSampleTraits.size() ? std::string("the sample type ") +
                                                      kSampleTraits[type].name + " in its header"
                                                : "sample type " + std::to_string(type));
  }
  if (channels == 0 || channels > 4) {
    FailUnsupported(std::to_string(channels) + " channels");
  }
  if (header.settings.profile == BELLEVUE_PROFILE_CLASSIC && type != 0) {
    FailUnsupported("the classic profile with 16-bit samples");
  }
  return PixelFormat::Plain(static_cast<SampleType>(type), channels, flags != 0);
}

uint8_t ImageTypeOf(const ImageSpec& image, const Settings& settings) {
  if (!IsViewable(settings)) {
    return kCompressedType;
  }
  return image.channels() <= 2 ? kGreyType : kTrueColorType;
}

size_t HeaderSize(ByteSpan head) { return kTgaHeaderSize + head[0]; }

// In every format version the ID field ends with a checksum of all that comes before.
bool IsIntact(ByteSpan head) {
  if (head[0] <= kMagic.size() + kChecksumSize || head.size() < HeaderSize(head)) {
    return false;
  }
  ByteReader reader(head, "the header");
  const ByteSpan covered = reader.Take(HeaderSize(head) - kChecksumSize);
  return ChecksumMatches(covered, static_cast<uint32_t>(reader.Integer(kChecksumSize)));
}

// No other format begins as a compressed file does, even where the magic is cut off or damaged.
bool BeginsAsCompressed(ByteSpan head) {
  const ByteSpan start = head.first(std::min(head.size(), kWidthOffset));
  for (size_t i = 1; i < start.size(); ++i) {
    if (start[i] != (i == kImageTypeOffset ? kCompressedType : 0)) {
      return false;
    }
  }
  return true;
}

}  // namespace

Bytes WriteHeader(const Header& header) {
  const ImageSpec& image = header.image;
  const Settings& settings = header.settings;
  const bool plain = image.format.is_plain();
  Bytes out;
  out.reserve(64);
  out.resize(kWidthOffset);
  out[kImageTypeOffset] = ImageTypeOf(image, settings);
  AppendInteger(out, image.width, 2);
  AppendInteger(out, image.height, 2);
  AppendInteger(out, plain ? 8 * image.format.pixel_bytes() : 0, 1);
  AppendInteger(out, plain && image.format.has_alpha() ? 8 : 0,
                1);  // Alpha bits; origin at the bottom left.

  Append(out, kMagic);
  AppendInteger(out, header.format_version, 1);
  AppendInteger(out, settings.profile, 1);
  AppendInteger(out, plain ? static_cast<uint8_t>(image.format[0].type) : kListedTypes, 1);
  AppendInteger(out, plain ? image.channels() : 0, 1);
  AppendInteger(out, image.format.premultiplied() ? 1 : 0, 1);
  WriteSettings(settings, header.format_version, out);
  out[0] = static_cast<uint8_t>(out.size() + kChecksumSize - kTgaHeaderSize);
  AppendInteger(out, Checksum(out), kChecksumSize);
  return out;
}

bool Recognize(ByteSpan head) {
  if (head.size() <= kImageTypeOffset) {
    return false;
  }
  size_t matches = 0;
  size_t mismatches = 0;
  for (size_t i = 0; i < kMagic.size() && kTgaHeaderSize + i < head.size(); ++i) {
    ++(head[kTgaHeaderSize + i] == kMagic[i] ? matches : mismatches);
  }
  if (matches < kMagic.size()) {
    return mismatches <= 1 && BeginsAsCompressed(head);
  }
  // Programs copy ID text into the ordinary TGAs that they write; the checksum tells those apart.
  if (std::find(kOrdinaryTypes.begin(), kOrdinaryTypes.end(), head[kImageTypeOffset]) !=
      kOrdinaryTypes.end()) {
    return IsIntact(head);
  }
  return true;
}

Header ReadHeader(ByteSpan head) {
  if (head.size() <= kImageTypeOffset) {
    FailTruncated(head.empty() ? "it is empty" : "it is too short to hold a header");
  }
  if (!Recognize(head)) {
    throw Failure(BELLEVUE_ERROR_NOT_BELLEVUE,
                  "not a Bellevue file: it is an ordinary TGA or in another format");
  }
  if (head.size() < HeaderSize(head)) {
    FailTruncated("it ends inside its header");
  }
  if (!IsIntact(head)) {
    FailDamaged("the header does not match its checksum");
  }

  Header header{0, {}, DefaultSettings(), HeaderSize(head)};
  ImageSpec& image = header.image;
  ByteReader reader(head.first(header.size - kChecksumSize).subspan(kWidthOffset), "the ID field");
  image.width = static_cast<uint32_t>(reader.Integer(2));
  image.height = static_cast<uint32_t>(reader.Integer(2));
  reader.Take(2 + kMagic.size());
  header.format_version = reader.Byte();
  if (header.format_version == 0 || header.format_version > kNewestFormatVersion) {
    FailUnsupported("format version ", header.format_version);
  }
  header.settings.profile = reader.Byte();
  const SettingsLayout layout = LayoutOf(header.settings.profile, header.format_version);
  if (header.settings.profile == BELLEVUE_PROFILE_MODERN) {
    header.settings.format_version = static_cast<int32_t>(header.format_version);
  }
  image.format = ReadPixelFormat(reader, header);
  ReadSettings(layout, reader, header.settings);

  if (image.width == 0 || image.height == 0) {
    FailDamaged("its width or height is 0");
  }
  if (!reader.rest().empty()) {
    FailDamaged("the ID field is too long");
  }
  if (head[kImageTypeOffset] != ImageTypeOf(image, header.settings)) {
    FailDamaged("the TGA image type contradicts the ID field");
  }
  return header;
}

}  // namespace bellevue::core::container
