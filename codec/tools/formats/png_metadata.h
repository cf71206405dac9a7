// PNG's metadata chunks. They are handled here because libpng gives the chunks that follow the
// pixels too late for a streaming encoder, drops profiles that it dislikes, and has no overall
// limit.
#ifndef BELLEVUE_TOOLS_FORMATS_PNG_METADATA_H_
#define BELLEVUE_TOOLS_FORMATS_PNG_METADATA_H_

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "formats/image_stream.h"
#include "formats/png_chunks.h"

namespace bellevue::tools {

constexpr const char* kPngXmpKey = "XML:com.adobe.xmp";
constexpr const char* kPngColorSpaceKey = "ColorSpace";  // For names that have no chunk.

class PngMetadataReader {
 public:
  PngMetadataReader(uint64_t max_bytes, Notes& notes) : max_bytes_(max_bytes), notes_(notes) {}

  // Whether such a chunk becomes metadata that other formats know.
  static bool Interprets(std::string_view type);

  // Whether to read a chunk of `size` bytes, which then count against the limit.
  bool Admit(std::string_view type, uint64_t size);
  void Add(std::string_view type, std::string_view data);
  void Observe(std::string_view type, std::string_view data) { keeper_.Observe(type, data); }
  [[nodiscard]] uint64_t room() const { return max_bytes_ - used_bytes_; }
  Metadata Finish(uint32_t width, uint32_t height);

 private:
  void Reserve(uint64_t size);
  std::string Inflate(std::string_view type, std::string_view compressed);
  void AddKeyed(std::string_view type, std::string_view data);
  // False for a chunk that is malformed.
  bool AddNumbers(std::string_view type, std::string_view data);

  uint64_t max_bytes_;
  Notes& notes_;
  uint64_t used_bytes_ = 0;
  std::map<std::string, std::string> color_chunks_;
  std::map<std::string, std::string> left_out_;  // For each type of chunk, the reason.
  bool has_offset_ = false;
  PngChunkKeeper keeper_;
  Metadata metadata_;
};

// `palette` is null unless the file is to have one.
PngChunks MakePngChunks(const Image& image, const Metadata& metadata, const PngPalette* palette,
                        Notes& notes);

// The four bytes of the nearest number that PNG allows.
std::string PngNumber(double value);

// 0 if there is none.
uint32_t ExifOrientation(const std::vector<uint8_t>& exif);

// Whether a text is one of the OpenImageIO plug-in's attributes, which some versions of OpenImageIO
// copy into PNG files. It describes a file that is gone.
inline bool IsLeakedAttribute(std::string_view key) { return key.starts_with("bellevue:stored:"); }

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_PNG_METADATA_H_
