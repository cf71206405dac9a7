// Feeds any bytes to one reader, FUZZED_READER, and its metadata to the writers.
#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include "formats/format.h"
#include "formats/png.h"
#include "formats/png_metadata.h"
#include "formats/pnm.h"
#include "formats/tga.h"
#include "formats/tga_metadata.h"
#include "io/endian.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

void CheckMetadata(const ImageReader& reader) {
  Notes notes;
  const Image image = reader.image().value_or(Image());
  MakePngChunks(image, reader.metadata(), nullptr, notes);
  static_cast<void>(TgaMetadataWriter(image, reader.metadata(), notes).Trailer(0));
  for (const auto& [key, value] : reader.metadata().texts) {
    // The library takes nothing else.
    if (key.empty() || !IsUtf8(key + value) || (key + value).find('\0') != std::string::npos) {
      std::abort();
    }
  }
}

void Read(Bytes bytes) {
  InputFile file(bytes);
  ReadOptions options;
  options.alpha = static_cast<AlphaPolicy>(bytes.size() % 3);
  options.keep_palette = true;
  options.context.limits.max_pixels = 1 << 16;
  options.context.limits.max_metadata_bytes = 1 << 20;
  Notes notes;
  try {
    const auto reader = FUZZED_READER(file, options, notes);
    CheckMetadata(*reader);
    if (reader->metadata().FindAttachment(kPngPaletteName) == nullptr) {
      ForEachBatch(*reader, 7, [](const uint8_t*, uint32_t) {});
    } else if (!PaletteIndexer::Restore(*reader, notes)) {
      std::abort();
    }
    IdentifyFormat(file, "input");
  } catch (const Failure& failure) {
    if (!IsUtf8(QuoteForJson(failure.what()) + EscapeForTerminal(failure.what()))) {
      std::abort();
    }
  }
}

}  // namespace
}  // namespace bellevue::tools

// Answers with the checksum that follows the chunk, so that every one matches.
extern "C" unsigned long __wrap_crc32_z(unsigned long /*crc*/, const uint8_t* data, size_t size) {
  return bellevue::tools::LoadBig32(data + size);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bellevue::tools::Read({data, size});
  return 0;
}
