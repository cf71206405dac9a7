// The record that, with an image's pixels, gives back the TGA that they came from, byte for byte.
// docs/tga-record.md specifies it.
#ifndef BELLEVUE_TOOLS_FORMATS_TGA_RECORD_RECORD_H_
#define BELLEVUE_TOOLS_FORMATS_TGA_RECORD_RECORD_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "formats/tga_layout.h"
#include "formats/tga_rows.h"
#include "io/input_file.h"

namespace bellevue::tools {

// The names of the attachments. The size has its own, since release 1.1 refuses a longer record.
constexpr const char* kTgaRecordName = "tga-record";
constexpr const char* kTgaSizeName = "tga-size";

struct TgaRecordSource {
  InputFile& file;
  const TgaLayout& layout;
  TgaRows& rows;
  bool has_alpha;   // Whether the image takes the attribute bits as alpha.
  bool has_extras;  // Whether the TGA holds data that the image's metadata does not.
};

// Nothing if it would take more than `max_bytes`.
std::optional<std::vector<uint8_t>> MakeTgaRecord(const TgaRecordSource& source,
                                                  uint64_t max_bytes);

bool TgaRecordHasExtras(Bytes record);

// For a run-length TGA, whose size only the pixels would tell otherwise.
Attachment TgaSizeAttachment(Bytes record, uint64_t size);
// Nothing unless the metadata has a record, and a size that was made for that one.
std::optional<uint64_t> StoredTgaSize(const Metadata& metadata);

// Gives one row of the image, counted from the top.
using RowSource = std::function<void(uint32_t row, uint8_t* pixels)>;

// Fails, at the latest after the last byte, unless the result is the original.
void RebuildTga(Bytes record, const Image& image, const RowSource& rows, const ByteSink& output);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_TGA_RECORD_RECORD_H_
