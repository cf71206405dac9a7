#include "commands/round_trip.h"

#include <algorithm>
#include <array>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "commands/in_place.h"
#include "formats/bellevue_file.h"
#include "formats/exr/exr.h"
#include "formats/output.h"
#include "formats/png.h"
#include "formats/png_chunks.h"
#include "io/endian.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

// What a file says besides its samples: names for the user, with values. They come from the bytes
// where they can, since what the reader passes over would be missing on both sides.
using Statements = std::set<std::pair<std::string, std::string>>;

Statements StatementsOfExr(InputFile& file, const Context& context) {
  constexpr std::array<std::string_view, 5> kStorage = {"compression", "lineOrder", "chunkCount",
                                                        "type", "version"};
  Statements statements;
  for (const ExrAttribute& each : ScanExrHeader(file, context.limits.max_metadata_bytes)) {
    if (std::ranges::count(kStorage, each.name) == 0) {
      statements.emplace("attribute " + each.name,
                         each.type + ' ' + std::string(AsText(each.value)));
    }
  }
  return statements;
}

// The language and the translated key, which follow the key and two bytes of flags.
std::string LanguageOfText(const std::string& chunk) {
  const std::vector<std::string> fields =
      Split(std::string_view(chunk).substr(std::min(chunk.find('\0') + 3, chunk.size())), '\0');
  return fields.size() > 2 ? fields[0] + fields[1] : "";
}

Statements StatementsOfPng(InputFile& file, const Metadata& metadata) {
  // These are in the samples or in the metadata, and can be stored in several ways.
  constexpr std::array<std::string_view, 6> kDecoded = {"tRNS", "iDOT", "iCCP",
                                                        "eXIf", "tEXt", "zTXt"};
  Statements statements;
  for (const auto& [key, value] : metadata.texts) {
    statements.emplace("text " + key, value);
  }
  for (const auto& [name, bytes] : {std::pair("ICC profile", &metadata.icc),
                                    {"Exif", &metadata.exif},
                                    {"XMP", &metadata.xmp}}) {
    statements.emplace(name, AsText(*bytes));
  }
  std::string type;
  bool srgb = false;
  for (uint64_t offset = kPngSignature.size(); type != "IEND";) {
    std::array<uint8_t, 8> head{};
    file.Read(offset, head.data(), head.size());
    const uint32_t size = LoadBig32(head.data());
    type = AsText(head).substr(4);
    if (IsAncillary(type) && std::ranges::count(kDecoded, type) == 0) {
      std::string data(size, '\0');
      file.Read(offset + head.size(), data.data(), size);
      const bool says_nothing =
          (type == "oFFs" || type == "pHYs") && data.find_first_not_of('\0') >= 8;
      if (type != "iTXt" && !says_nothing) {
        statements.emplace(type + " chunk", std::move(data));
      } else if (type == "iTXt" && !LanguageOfText(data).empty()) {
        statements.emplace("text's language", LanguageOfText(data));
      }
    }
    offset += head.size() + size + 4;
    srgb = srgb || type == "sRGB";
  }
  // sRGB implies these two, and outranks them.
  std::erase_if(statements, [srgb](const auto& each) {
    return srgb && (each.first == "gAMA chunk" || each.first == "cHRM chunk");
  });
  return statements;
}

InputFile DecodedAside(InputFile& coded, Format format, const Context& context, Notes& notes) {
  const WriteOptions options{
      .format = format, .uncompressed = true, .threads = ThreadCount(context)};
  const auto open = [&](Notes& heeded) {
    return FitToFormat(std::make_unique<BellevueReader>(coded, context), options, heeded);
  };
  const std::unique_ptr<ImageReader> source = open(notes);
  std::unique_ptr<PaletteIndexer> palette;
  if (source->metadata().FindAttachment(kPngPaletteName) != nullptr) {
    Notes ignored;
    palette = PaletteIndexer::Restore(*open(ignored), notes);
  }
  const std::unique_ptr<OutputFile> output = OutputFile::Scratch();
  WriteImage(*source, options, *output, notes, palette.get());
  return output->ReadBack();
}

}  // namespace

void RequireRoundTrip(InputFile& coded, InputFile& original, Format format,
                      const Context& context) {
  BellevueReader(coded, context).Verify();
  Notes notes;
  InputFile returned = DecodedAside(coded, format, context, notes);
  ReadOptions options;
  options.context = context;
  const std::unique_ptr<ImageReader> before = OpenImage(original, format, options, notes);
  const std::unique_ptr<ImageReader> after = OpenImage(returned, format, options, notes);
  RequireNothingLost(notes);
  const auto statements = [&](InputFile& file, const ImageReader& reader) {
    return format == Format::kExr ? StatementsOfExr(file, context)
                                  : StatementsOfPng(file, reader.metadata());
  };
  const Statements kept = statements(returned, *after);
  for (const auto& statement : statements(original, *before)) {
    if (!kept.contains(statement)) {
      throw Failure("left as it is, because its " + statement.first + " would not come back");
    }
  }
  RequireSameImage(returned, *before, context);
}

}  // namespace bellevue::tools
