// PNG files. libpng codes the pixels; png_metadata.h has the other chunks.
#ifndef BELLEVUE_TOOLS_FORMATS_PNG_H_
#define BELLEVUE_TOOLS_FORMATS_PNG_H_

#include <memory>
#include <string_view>

#include "formats/image_stream.h"
#include "formats/png_palette.h"
#include "io/input_file.h"
#include "io/output_file.h"

namespace bellevue::tools {

constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1A\n";

// Palettes, tRNS and samples of less than 8 bits are expanded.
std::unique_ptr<ImageReader> OpenPng(InputFile& file, const ReadOptions& options, Notes& notes);
// `palette` may be null.
std::unique_ptr<ImageWriter> CreatePng(OutputFile& file, const Image& image,
                                       const Metadata& metadata, PaletteIndexer* palette,
                                       bool uncompressed, Notes& notes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_PNG_H_
