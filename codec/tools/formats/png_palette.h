// A PNG's palette, on its way from one PNG to the next. Only what the pixels leave open is stored:
// docs/command-line.md gives the layout of the attachment.
#ifndef BELLEVUE_TOOLS_FORMATS_PNG_PALETTE_H_
#define BELLEVUE_TOOLS_FORMATS_PNG_PALETTE_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "formats/image_stream.h"
#include "formats/tga_layout.h"
#include "formats/tga_record/streams.h"

namespace bellevue::tools {

constexpr const char* kPngPaletteName = "png-palette";

struct PngPalette {
  int depth = 8;
  std::vector<Rgba> entries;
  size_t alpha_count = 0;  // The entries that tRNS lists.
};

// Passes the rows of indices to `visit`, from the top, for as long as that returns true.
using IndexRows = std::function<void(const std::function<bool(Bytes row)>& visit)>;

// Adds the attachment, of at most `max_bytes`, or else notes why not.
void AttachPalette(const PngPalette& palette, const IndexRows& rows, uint64_t max_bytes,
                   Metadata& metadata, Notes& notes);

// Turns pixels back into the indices that they had.
class PaletteIndexer {
 public:
  // Reads all of `source`, which has the attachment. Null, with a note, if that is not the image
  // which the palette belongs to.
  static std::unique_ptr<PaletteIndexer> Restore(ImageReader& source, Notes& notes);

  [[nodiscard]] const PngPalette& palette() const { return palette_; }
  // Takes the next `count` pixels of the same image, and leaves their indices at the start.
  void ToIndices(uint8_t* pixels, size_t count);

 private:
  struct Color {
    uint64_t pixels = 0;
    std::vector<uint8_t> indices;
  };

  [[nodiscard]] uint32_t ColorAt(const uint8_t* pixels, size_t index) const;
  void CountColors(ImageReader& source);
  void Parse(Bytes attachment);

  size_t channels_ = 0;
  PngPalette palette_;
  std::unordered_map<uint32_t, Color> colors_;
  std::vector<uint8_t> deflated_choices_;
  StreamReader choices_{{}};
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_PNG_PALETTE_H_
