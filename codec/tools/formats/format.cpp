#include "formats/format.h"

#include <bellevue/colour.hpp>

#include <algorithm>
#include <array>
#include <string_view>

#include "formats/bellevue_file.h"
#include "formats/conversion.h"
#include "formats/exr/exr.h"
#include "formats/frame_conversion.h"
#include "formats/png.h"
#include "formats/pnm.h"
#include "formats/samples.h"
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

// Lets conversions, which own their source, wrap a reader that the caller still needs.
class BorrowedReader final : public ImageReader {
 public:
  explicit BorrowedReader(ImageReader& reader) : reader_(reader) {
    DescribeAs(reader, reader.metadata());
  }
  [[nodiscard]] uint32_t batch_rows() const override { return reader_.batch_rows(); }
  void ReadRows(uint8_t* pixels, uint32_t count) override { reader_.ReadRows(pixels, count); }

 private:
  ImageReader& reader_;
};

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

void WriteExr(std::unique_ptr<ImageReader> source, const WriteOptions& options, OutputFile& file,
              Notes& notes) {
  const Frame& frame = source->frame();
  SampleChange change{.floating = true};
  if (std::ranges::any_of(frame.channels, IsFraction, &Channel::type)) {
    notes.Add(std::string("its samples become 0 to 1, as half for 8 bits and float for 16") +
              (GammaOf(source->metadata()) == 1 ? "" : ", and are not converted to linear light"));
  }
  if (!frame.premultiplied && HasAlpha(frame) && !options.keep_alpha) {
    change.premultiplied = true;
    notes.Add(
        "its colour is multiplied by alpha, as readers of OpenEXR expect (--alpha keep leaves it)");
  }
  source = WithSamples(std::move(source), change, notes);
  CopyImage(*source, *CreateExr(file, source->frame(), source->metadata(), options.threads, notes));
}

}  // namespace

std::string FormatName(Format format) { return kOwnFormats.at(static_cast<size_t>(format)).name; }

std::optional<Format> FormatOfExtension(const std::string& extension) {
  const auto* found = std::ranges::find(kOwnFormats, Lowercase(extension), &OwnFormat::extension);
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
                                              const ReadOptions& options) {
  if (options.strip_metadata) {
    reader->StripMetadata();
  }
  if (!options.channels.empty()) {
    const Picks picks = PickByName(reader->frame(), options.channels);
    reader = WithPicks(std::move(reader), picks);
  }
  if (options.alpha != AlphaPolicy::kIgnore) {
    return reader;
  }
  return (reader->is_image() ? WithoutAlpha : WithoutAlphaChannels)(std::move(reader));
}

void NoteStraightAlpha(Format format, Notes& notes) {
  notes.Add("its premultiplied colour is divided by alpha, as readers of " + FormatName(format) +
            " expect (a TGA keeps it as it is with --alpha keep)");
}

void WriteImage(ImageReader& original, const WriteOptions& options, OutputFile& file,
                Notes& notes) {
  const Format format = options.format;
  std::unique_ptr<ImageReader> source = std::make_unique<BorrowedReader>(original);
  if (format == Format::kExr) {
    WriteExr(std::move(source), options, file, notes);
    return;
  }
  if (format == Format::kTga && source->image().bits != 8) {
    throw Failure(
        "the image has 16-bit samples, which an ordinary TGA cannot hold; write PNG or PAM, or "
        "round them with --bits 8");
  }
  if (format == Format::kPgm || format == Format::kPpm) {
    source = WithChannels(std::move(source), format == Format::kPgm ? 1 : 3);
  }
  if (source->image().premultiplied != 0 && !(format == Format::kTga && options.keep_alpha)) {
    source = WithStraightAlpha(std::move(source), notes);
    NoteStraightAlpha(format, notes);
  }
  const Image& image = source->image();
  const Metadata& metadata = source->metadata();
  std::unique_ptr<ImageWriter> writer;
  if (format == Format::kTga) {
    writer = CreateTga(file, image, metadata, options.run_length, notes);
  } else if (format == Format::kPng) {
    writer = CreatePng(file, image, metadata, notes);
  } else {
    writer = CreatePnm(file, image, metadata, format == Format::kPam, notes);
  }
  NoteLostAttributes(metadata, FormatName(format), notes);
  CopyImage(*source, *writer);
}

}  // namespace bellevue::tools
