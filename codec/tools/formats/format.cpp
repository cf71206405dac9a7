#include "formats/format.h"

#include <bellevue/channels.hpp>

#include <algorithm>
#include <array>
#include <string_view>

#include "formats/bellevue_file.h"
#include "formats/conversion.h"
#include "formats/exr/exr.h"
#include "formats/png.h"
#include "formats/pnm.h"
#include "formats/tga.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

using namespace std::string_view_literals;

struct OwnFormat {
  const char* name;
  const char* extension;
};
// In the order of the enumeration.
constexpr std::array<OwnFormat, 9> kOwnFormats = {{{"Bellevue", "btga"},
                                                   {"TGA", "tga"},
                                                   {"PNG", "png"},
                                                   {"PBM", "pbm"},
                                                   {"PGM", "pgm"},
                                                   {"PPM", "ppm"},
                                                   {"PAM", "pam"},
                                                   {"PNM", "pnm"},
                                                   {"OpenEXR", "exr"}}};

struct ForeignFormat {
  const char* name;
  const char* extension;
  std::string_view signature;
  size_t offset = 0;
};
constexpr std::array<ForeignFormat, 26> kForeignFormats = {{
    {"JPEG", "jpg", "\xFF\xD8\xFF"},
    {"JPEG", "jpeg", "\xFF\xD8\xFF"},
    {"GIF", "gif", "GIF8"},
    {"BMP", "bmp", "BM"},
    {"TIFF", "tif", "II*\0"sv},
    {"TIFF", "tiff", "MM\0*"sv},
    {"BigTIFF", "tif", "II+\0"sv},
    {"BigTIFF", "tif", "MM\0+"sv},
    {"WebP", "webp", "WEBP", 8},
    {"DDS", "dds", "DDS "},
    {"Photoshop", "psd", "8BPS"},
    {"Radiance HDR", "hdr", "#?R"},
    {"DPX", "dpx", "SDPX"},
    {"DPX", "dpx", "XPDS"},
    {"Cineon", "cin", "\x80\x2A\x5F\xD7"},
    {"AVIF", "avif", "ftypavif", 4},
    {"HEIF", "heic", "ftyphei", 4},
    {"HEIF", "heif", "ftypmif1", 4},
    {"JPEG 2000", "jp2", "jP  ", 4},
    {"JPEG 2000", "j2k", "\xFF\x4F\xFF\x51"},
    {"JPEG XL", "jxl", "JXL ", 4},
    {"JPEG XL", "jxl", "\xFF\x0A"},
    {"PFM", "pfm", "PF\n"},
    {"PFM", "pfm", "Pf\n"},
    {"SGI", "sgi", "\x01\xDA"},
    {"ICO", "ico", "\0\0\x01\0"sv},
}};

// The name as one word of a shell command.
std::string ShellWord(const std::string& name) {
  const std::string word = name.starts_with('-') ? "./" + name : name;
  const bool plain = Lowercase(word).find_first_not_of(
                         "abcdefghijklmnopqrstuvwxyz0123456789_-./") == std::string::npos;
  return plain ? word : "'" + Join(Split(word, '\''), "'\\''") + "'";
}

[[noreturn]] void FailForeign(const ForeignFormat& format, const std::string& path) {
  const std::string input = path == "-" ? std::string("image.") + format.extension : path;
  Path output = input;
  output.replace_extension(ExtensionOf(input) == "png" ? "converted.png" : "png");
  throw Failure(std::string("its format is ") + format.name +
                ", which is not supported; convert it first: oiiotool " + ShellWord(input) +
                " -o " + ShellWord(output.string()));
}

}  // namespace

std::string FormatName(Format format) { return kOwnFormats.at(static_cast<size_t>(format)).name; }

std::optional<Format> FormatOfExtension(const std::string& extension) {
  const auto found = std::ranges::find(kOwnFormats, Lowercase(extension), &OwnFormat::extension);
  if (found == kOwnFormats.end()) {
    return std::nullopt;
  }
  return static_cast<Format>(found - kOwnFormats.begin());
}

std::string ExtensionOf(const std::string& path) {
  const std::string extension = Path(path).extension().string();
  return extension.empty() ? "" : Lowercase(extension.substr(1));
}

bool IsForeignExtension(const std::string& extension) {
  return std::ranges::count(kForeignFormats, extension, &ForeignFormat::extension) != 0;
}

Format IdentifyFormat(InputFile& file, const std::string& path) {
  const Bytes head = file.View(0, BELLEVUE_PROBE_SIZE);
  const std::string_view text = AsText(head);
  if (head.empty()) {
    throw Failure("the file is empty");
  }
  if (Recognize(head.data(), head.size())) {
    return Format::kBellevue;
  }
  if (text.starts_with(kPngSignature.substr(0, 4))) {
    return Format::kPng;
  }
  if (text.starts_with(kExrSignature)) {
    return Format::kExr;
  }
  if (const int kind = PnmKind(head); kind != 0) {
    constexpr std::array kByRemainder = {Format::kPpm, Format::kPbm, Format::kPgm};
    return kind == 7 ? Format::kPam : kByRemainder.at(kind % 3);
  }
  for (const ForeignFormat& format : kForeignFormats) {
    // Further in, a TGA has fields that can hold anything.
    if (text.substr(std::min(format.offset, text.size())).starts_with(format.signature) &&
        (format.offset == 0 || !LooksLikeTga(head))) {
      FailForeign(format, path);
    }
  }
  if (LooksLikeTga(head)) {
    return Format::kTga;
  }
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) {
    throw Failure("it is UTF-16 text; a PBM, PGM or PPM file must be saved as ASCII");
  }
  if (text.starts_with("version https://git-lfs")) {
    throw Failure("it is a Git LFS pointer; fetch the image with: git lfs pull");
  }
  if (head.size() < kTgaHeaderBytes) {
    throw Failure("the file is truncated: " + Count(head.size(), "byte") + " hold no image header");
  }
  throw Failure("it is not a Bellevue, TGA, PNG, PNM or OpenEXR image, or its header is damaged");
}

std::unique_ptr<ImageReader> OpenImage(InputFile& file, Format format, const ReadOptions& options,
                                       Notes& notes) {
  if (format == Format::kBellevue) {
    return ApplyReadOptions(std::make_unique<BellevueReader>(file, options.context), options);
  }
  if (format == Format::kExr) {
    return ApplyReadOptions(OpenExr(file, options, notes), options);
  }
  const auto open = format == Format::kTga ? OpenTga : format == Format::kPng ? OpenPng : OpenPnm;
  return ApplyReadOptions(open(file, options, notes), options);
}

std::unique_ptr<ImageReader> ApplyReadOptions(std::unique_ptr<ImageReader> reader,
                                              const ReadOptions& options, bool picture) {
  if (options.strip_metadata) {
    reader->StripMetadata(options.converts_color);
  }
  if (!options.channels.empty()) {
    const Picks listed = MatchChannels(reader->frame(), options.channels);
    Picks shown = picture ? PickPicture(reader->frame(), options.channels) : Picks();
    std::erase_if(shown, [&listed](uint32_t c) { return std::ranges::count(listed, c) == 0; });
    reader = WithPicks(std::move(reader), shown.size() == listed.size() ? shown : listed);
  }
  return options.alpha == AlphaPolicy::kIgnore ? WithoutAlpha(std::move(reader))
                                               : std::move(reader);
}

}  // namespace bellevue::tools
