// The PNG chunks that mean nothing to the other formats, on their way from one PNG to the next.
#ifndef BELLEVUE_TOOLS_FORMATS_PNG_CHUNKS_H_
#define BELLEVUE_TOOLS_FORMATS_PNG_CHUNKS_H_

#include <string>
#include <string_view>
#include <vector>

#include "formats/image_stream.h"
#include "formats/png_palette.h"

namespace bellevue::tools {

constexpr size_t kColorTypeOffset = 9;  // In IHDR.

struct PngChunk {
  std::string type;
  std::string data;
};

struct PngChunks {
  std::vector<PngChunk> before_pixels;
  std::vector<PngChunk> after_pixels;
};

bool IsChunkType(std::string_view type);
bool IsAncillary(std::string_view type);

// Takes chunks in the order of the file, and makes the attachments that hold them.
class PngChunkKeeper {
 public:
  // Whether such a chunk still holds once the pixels are compressed anew.
  static bool CanKeep(std::string_view type);

  // For IHDR, PLTE and tRNS, which other chunks are in terms of, and for IDAT, without its data.
  void Observe(std::string_view type, std::string_view data);
  // False if the chunk does not fit the image.
  bool Keep(std::string_view type, std::string_view data);
  void AttachTo(Metadata& metadata) const;

 private:
  [[nodiscard]] std::string SignificantBits(std::string_view data) const;
  [[nodiscard]] std::string Background(std::string_view data) const;

  std::string header_;
  std::string palette_;
  bool transparency_ = false;
  bool after_pixels_ = false;
  PngChunks safe_to_copy_;
  PngChunks about_pixels_;
};

// Adds the kept chunks that are true of `image`, with its `palette` if not null, and notes the
// others.
void RestorePngChunks(const Image& image, const Metadata& metadata, const PngPalette* palette,
                      PngChunks& chunks, Notes& notes);

// The types of the kept chunks, each once.
std::vector<std::string> KeptPngChunkTypes(const Metadata& metadata);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_PNG_CHUNKS_H_
