// What a TGA holds beside its pixels: the ID field, the extension area and the footer.
#ifndef BELLEVUE_TOOLS_FORMATS_TGA_METADATA_H_
#define BELLEVUE_TOOLS_FORMATS_TGA_METADATA_H_

#include <cstdint>
#include <string>
#include <vector>

#include "formats/image_stream.h"
#include "io/input_file.h"

namespace bellevue::tools {

// What the extension area says of the alpha channel.
enum class TgaAlpha : uint8_t { kUndeclared = 0, kStraight = 3, kPremultiplied = 4 };

struct TgaMetadata {
  Metadata metadata;
  TgaAlpha alpha = TgaAlpha::kUndeclared;
  bool has_extension = false;  // One that is long enough to say what the alpha is.
};

// `pixels_end` is the offset that follows the last pixel.
TgaMetadata ReadTgaMetadata(InputFile& file, uint64_t pixels_end, Notes& notes);

class TgaMetadataWriter {
 public:
  TgaMetadataWriter(const Image& image, const Metadata& metadata, Notes& notes);

  [[nodiscard]] const std::string& id() const { return id_; }
  // What follows the pixels, which end at `offset`.
  [[nodiscard]] std::vector<uint8_t> Trailer(uint64_t offset) const;

 private:
  std::string id_;
  std::vector<uint8_t> extension_;  // Empty if it would say nothing.
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_TGA_METADATA_H_
