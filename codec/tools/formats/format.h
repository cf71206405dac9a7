// The file formats, and the choice of a reader by a file's content.
#ifndef BELLEVUE_TOOLS_FORMATS_FORMAT_H_
#define BELLEVUE_TOOLS_FORMATS_FORMAT_H_

#include <memory>
#include <optional>
#include <string>

#include "formats/image_stream.h"
#include "io/input_file.h"

namespace bellevue::tools {

// kPnm is whichever of PGM, PPM and PAM the image needs.
enum class Format : uint8_t { kBellevue, kTga, kPng, kPbm, kPgm, kPpm, kPam, kPnm, kExr };

// Such as "PNG".
std::string FormatName(Format format);
// From an extension without its dot, in any case. "tga" gives kTga, and "btga" kBellevue.
std::optional<Format> FormatOfExtension(const std::string& extension);
// In lower case and without the dot; empty if there is none.
std::string ExtensionOf(const std::string& path);
// Whether an extension is that of an image format that is not supported.
bool IsForeignExtension(const std::string& extension);

// Fails for other formats, with the command that converts the file at `path`.
Format IdentifyFormat(InputFile& file, const std::string& path);

// `file` and `notes` must outlive the reader.
std::unique_ptr<ImageReader> OpenImage(InputFile& file, Format format, const ReadOptions& options,
                                       Notes& notes);
// Drops what the options ask to leave out. For a `picture`, a layer's channels go by their names.
std::unique_ptr<ImageReader> ApplyReadOptions(std::unique_ptr<ImageReader> reader,
                                              const ReadOptions& options, bool picture = false);

// A file together with its reader.
struct SourceImage {
  SourceImage(const std::string& path, const ReadOptions& options, Notes& notes)
      : file(path),
        format(IdentifyFormat(file, path)),
        reader(OpenImage(file, format, options, notes)) {}

  InputFile file;
  Format format;
  std::unique_ptr<ImageReader> reader;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_FORMAT_H_
