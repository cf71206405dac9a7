#include "commands/output_name.h"

#include "io/failure.h"

namespace bellevue::tools {

std::optional<Format> OrdinaryFormatFor(const Request& request, const std::string& output) {
  const std::string extension = request.format.empty() ? ExtensionOf(output) : request.format;
  if (extension.empty()) {
    return std::nullopt;
  }
  const auto format = FormatOfExtension(extension);
  if (!format || format == Format::kBellevue || format == Format::kPbm) {
    throw UsageError("cannot write ." + extension + " files: end the name in .tga, .png, .ppm, " +
                     ".pgm, .pam or .exr" +
                     (request.command == Command::kDecode ? ", or use --format" : ""));
  }
  return format;
}

void CheckOutputName(const Request& request, const std::string& output) {
  if (request.command == Command::kDecode) {
    const std::optional<Format> format = OrdinaryFormatFor(request, output);
    if (request.run_length && format.value_or(Format::kTga) != Format::kTga) {
      throw UsageError("--rle is for TGA only");
    }
    if (request.original && format.value_or(Format::kTga) != Format::kTga) {
      throw UsageError("--original writes a TGA, so end the output's name in .tga");
    }
    if (!format && output == "-" && !request.decode_flag && !request.original) {
      throw UsageError("standard output needs --format tga, png, ppm, pgm, pam or exr");
    }
    return;
  }
  const std::string extension = ExtensionOf(output);
  const Format format = FormatOfExtension(extension).value_or(Format::kTga);
  if ((format != Format::kTga && format != Format::kBellevue) || IsForeignExtension(extension)) {
    throw UsageError("encoding writes a Bellevue file, but the output is named " + output +
                     "; end the name in .tga or .btga, or use decode");
  }
}

}  // namespace bellevue::tools
