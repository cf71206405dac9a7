// The stored rows of a TGA, in any order, whether or not they are run-length coded.
#ifndef BELLEVUE_TOOLS_FORMATS_TGA_ROWS_H_
#define BELLEVUE_TOOLS_FORMATS_TGA_ROWS_H_

#include <cstdint>
#include <vector>

#include "formats/tga_layout.h"
#include "io/input_file.h"

namespace bellevue::tools {

class TgaRows {
 public:
  // Fails unless the file holds every pixel. `layout` must outlive the object.
  TgaRows(InputFile& file, const TgaLayout& layout);

  // The offset that follows the last pixel.
  [[nodiscard]] uint64_t end() const { return end_; }
  // Row `index` in the order of the file, valid until the file is next used.
  const uint8_t* Get(uint32_t index);

 private:
  // A packet may cross rows, so a row can begin inside one.
  struct RowStart {
    uint64_t packet_offset;
    uint32_t pixels_before;
  };

  void IndexPackets();
  [[nodiscard]] size_t PacketBytes(uint8_t header) const;

  InputFile& file_;
  const TgaLayout& layout_;
  uint64_t end_;
  std::vector<RowStart> starts_;
  std::vector<uint8_t> expanded_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_TGA_ROWS_H_
