// A stored value is the bytes of one pixel of a TGA, as a little-endian number. Several may mean
// one colour: where a palette repeats it, or attribute bits are not alpha.
#ifndef BELLEVUE_TOOLS_FORMATS_TGA_RECORD_STORED_VALUES_H_
#define BELLEVUE_TOOLS_FORMATS_TGA_RECORD_STORED_VALUES_H_

#include <cstdint>
#include <span>
#include <vector>

#include "formats/tga_layout.h"
#include "formats/tga_record/streams.h"

namespace bellevue::tools {

void LoadStoredValues(const uint8_t* bytes, uint32_t pixel_bytes, std::span<uint32_t> values);
void AppendStoredValues(std::span<const uint32_t> values, uint32_t pixel_bytes,
                        std::vector<uint8_t>& bytes);

// Expects a colour to have the index that it had last, and spare bits to stay as they were.
class ValuePredictor {
 public:
  ValuePredictor(const TgaLayout& layout, bool has_alpha);

  // Whether the pixels leave anything open.
  [[nodiscard]] bool has_choices() const;
  // Each takes the next row in the order of the file.
  void Record(std::span<const uint32_t> values, ExceptionWriter& choices);
  void Restore(const uint8_t* pixels, ExceptionReader& choices, std::span<uint32_t> values);

 private:
  // A pixel as 0xAARRGGBB or 0xAAGG, without the AA if there is no alpha.
  [[nodiscard]] uint32_t ColorOf(const uint8_t* pixel) const;
  [[nodiscard]] size_t FindColor(uint32_t color) const;

  const TgaLayout& layout_;
  bool has_alpha_;
  uint32_t spare_shift_ = 0;  // Where a value's spare bits start; 0 if it has none.
  uint32_t last_spare_ = 0;
  std::vector<uint32_t> colors_;  // Those of the palette, sorted and each once.
  std::vector<uint32_t> last_index_of_color_;
  std::vector<size_t> color_of_entry_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_TGA_RECORD_STORED_VALUES_H_
