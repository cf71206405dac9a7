// A walk through a PNG's chunks that reads all but the pixels.
#ifndef BELLEVUE_TOOLS_FORMATS_PNG_SCAN_H_
#define BELLEVUE_TOOLS_FORMATS_PNG_SCAN_H_

#include <cstdint>

#include "formats/image_stream.h"
#include "io/input_file.h"

namespace bellevue::tools {

struct PngScan {
  Metadata metadata;
  uint64_t pixel_data_bytes = 0;
  uint64_t metadata_room = 0;  // What is left of the limit.
};

PngScan ScanPng(InputFile& file, const ReadOptions& options, Notes& notes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_PNG_SCAN_H_
