// The Netpbm formats: PBM, PGM and PPM, plain or binary, and PAM.
#ifndef BELLEVUE_TOOLS_FORMATS_PNM_H_
#define BELLEVUE_TOOLS_FORMATS_PNM_H_

#include <memory>

#include "formats/format.h"
#include "io/input_file.h"
#include "io/output_file.h"

namespace bellevue::tools {

// The digit of the signature, 1 to 7, or 0 for another format.
int PnmKind(Bytes head);

// Samples are scaled to 8 bits if the maxval is below 256, and to 16 bits otherwise.
std::unique_ptr<ImageReader> OpenPnm(InputFile& file, const ReadOptions& options, Notes& notes);
// Writing PGM or PPM fails at a pixel that would lose its colour or its transparency.
std::unique_ptr<ImageWriter> CreatePnm(OutputFile& file, const Image& image,
                                       const Metadata& metadata, Format format, Notes& notes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_PNM_H_
