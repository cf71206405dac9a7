// PNG's metadata chunks. They are handled here because libpng gives the chunks that follow the
// pixels too late for a streaming encoder, drops profiles that it dislikes, and has no overall
// limit.
#ifndef BELLEVUE_TOOLS_FORMATS_PNG_METADATA_H_
#define BELLEVUE_TOOLS_FORMATS_PNG_METADATA_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "formats/image_stream.h"

namespace bellevue::tools {

class PngMetadataReader {
 public:
  explicit PngMetadataReader(uint64_t max_bytes) : max_bytes_(max_bytes) {}

  static bool Wants(std::string_view type);
  // Counts `size` bytes against the limit, before they are allocated.
  void Reserve(uint64_t size);
  void Add(std::string_view type, std::string_view data);
  Metadata Finish();

 private:
  std::string Inflate(std::string_view type, std::string_view compressed);
  void AddKeyed(std::string_view type, std::string_view data);
  void AddNumbers(std::string_view type, std::string_view data);

  uint64_t max_bytes_;
  uint64_t used_bytes_ = 0;
  bool srgb_ = false;
  Metadata metadata_;
};

struct PngChunk {
  std::string type;
  std::string data;
};

std::vector<PngChunk> MakePngChunks(const Metadata& metadata, Notes& notes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_PNG_METADATA_H_
