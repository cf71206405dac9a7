// How a TGA stores its pixels, as its header and palette say.
#ifndef BELLEVUE_TOOLS_FORMATS_TGA_LAYOUT_H_
#define BELLEVUE_TOOLS_FORMATS_TGA_LAYOUT_H_

#include <array>
#include <cstdint>
#include <vector>

#include "io/bytes.h"

namespace bellevue::tools {

using Rgba = std::array<uint8_t, 4>;

// From a colour of 15, 16, 24 or 32 bits.
Rgba UnpackTgaColor(const uint8_t* stored, uint32_t bits);

struct TgaLayout {
  // Fails for a header that is cut short, damaged or of an unsupported kind.
  explicit TgaLayout(Bytes header);
  // Takes the bytes from `palette_offset` to `pixels_offset`.
  void ReadPalette(Bytes stored);

  [[nodiscard]] uint32_t color_channels() const;
  // Whether a colour has bits beside red, green and blue, which may or may not be alpha.
  [[nodiscard]] bool has_attribute() const { return color_bits == 16 || color_bits == 32; }
  // Turns a row's number in the file into its number from the top, or back.
  [[nodiscard]] uint32_t FlipRow(uint32_t row) const { return top_first ? row : height - 1 - row; }
  // Fails for an index that is not in the palette.
  [[nodiscard]] size_t PaletteEntry(uint32_t index) const {
    if (index - first_index >= palette.size()) {
      FailIndex(index);
    }
    return index - first_index;
  }

  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t kind = 0;  // kTgaIndexed, kTgaTrueColor or kTgaGrey.
  uint32_t pixel_bytes = 0;
  uint32_t color_bits = 0;  // Of a pixel, or of a palette entry.
  uint32_t first_index = 0;
  size_t palette_offset = 0;
  size_t pixels_offset = 0;
  bool run_length = false;
  bool top_first = false;
  bool right_first = false;
  bool declares_alpha = false;
  std::vector<Rgba> palette;

 private:
  void ChooseKind(Bytes header);
  [[noreturn]] static void FailIndex(uint32_t index);
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_TGA_LAYOUT_H_
