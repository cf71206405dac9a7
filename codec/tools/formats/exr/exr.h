// OpenEXR files of one part, with one sample of each channel in every pixel.
#ifndef BELLEVUE_TOOLS_FORMATS_EXR_EXR_H_
#define BELLEVUE_TOOLS_FORMATS_EXR_EXR_H_

#include <memory>
#include <string_view>

#include "formats/exr/library.h"
#include "formats/image_stream.h"
#include "io/input_file.h"
#include "io/output_file.h"

namespace bellevue::tools {

constexpr std::string_view kExrSignature = "v/1\x01";

// The attributes as the file has them.
std::vector<ExrAttribute> ScanExrHeader(InputFile& file, uint64_t max_bytes);

std::unique_ptr<ImageReader> OpenExr(InputFile& file, const ReadOptions& options, Notes& notes);

// The channels must be half, float or uint32.
std::unique_ptr<ImageWriter> CreateExr(OutputFile& file, const Frame& frame,
                                       const Metadata& metadata, size_t threads, Notes& notes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_EXR_EXR_H_
