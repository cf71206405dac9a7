// An image held in memory, for work that reads it many times.
#ifndef BELLEVUE_TOOLS_FORMATS_MEMORY_IMAGE_H_
#define BELLEVUE_TOOLS_FORMATS_MEMORY_IMAGE_H_

#include <algorithm>
#include <vector>

#include "formats/image_stream.h"
#include "io/descriptor.h"

namespace bellevue::tools {

// Grows as rows arrive, so a header alone allocates little.
inline std::vector<uint8_t> ReadAllRows(ImageReader& reader) {
  std::vector<uint8_t> pixels;
  ForEachBatch(reader, 0, [&](const uint8_t* rows, uint32_t count) {
    pixels.insert(pixels.end(), rows, rows + count * reader.image().row_bytes());
  });
  return pixels;
}

class MemoryReader final : public ImageReader {
 public:
  // The pixels must outlive the reader.
  MemoryReader(const Image& image, Bytes pixels) : unread_(pixels) { Describe(image); }

  void ReadRows(uint8_t* pixels, uint32_t count) override {
    const size_t size = count * image().row_bytes();
    std::ranges::copy(unread_.first(size), pixels);
    unread_ = unread_.subspan(size);
  }

 private:
  Bytes unread_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_MEMORY_IMAGE_H_
