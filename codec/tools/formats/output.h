// Fits an image to an ordinary file format, and writes it.
#ifndef BELLEVUE_TOOLS_FORMATS_OUTPUT_H_
#define BELLEVUE_TOOLS_FORMATS_OUTPUT_H_

#include <memory>
#include <optional>

#include "formats/conversion.h"
#include "formats/format.h"
#include "formats/png_palette.h"
#include "io/output_file.h"

namespace bellevue::tools {

struct WriteOptions {
  Format format;
  SampleChange samples = {};
  // kKeep leaves premultiplied colour so in a TGA, and straight colour in an OpenEXR file.
  AlphaPolicy alpha = AlphaPolicy::kAuto;
  bool channels_are_chosen = false;  // The user's choice then stands for their names.
  bool preview = false;              // All but the main picture may be left out.
  bool run_length = false;           // For TGA only.
  bool in_place = false;             // Straight alpha is then no news.
  bool uncompressed = false;         // For PNG only.
  size_t threads = 1;
};

// Fails, with the options that would do, rather than lose values or channels.
std::unique_ptr<ImageReader> FitToFormat(std::unique_ptr<ImageReader> source,
                                         const WriteOptions& options, Notes& notes);

// Takes what FitToFormat gave. A palette is for PNG only.
void WriteImage(ImageReader& source, const WriteOptions& options, OutputFile& file, Notes& notes,
                PaletteIndexer* palette = nullptr);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_OUTPUT_H_
