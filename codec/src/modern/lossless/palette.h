// A tile as a list of its colours and a one-channel image of indices into it.
#ifndef BELLEVUE_MODERN_LOSSLESS_PALETTE_H_
#define BELLEVUE_MODERN_LOSSLESS_PALETTE_H_

#include <cstddef>
#include <optional>

#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

inline constexpr size_t kMaxColours = 4096;

struct Palette {
  Raster colours;  // One row, from dark to light, so that close indices are close colours.
  Raster indices;
};

inline RasterShape IndexShape(const RasterShape& pixels, size_t colour_count) {
  return {{colour_count <= 256 ? SampleType::kUint8 : SampleType::kUint16, 1},
          pixels.width,
          pixels.height};
}

// In the arena. Gives up as soon as there are more than `max_colours`, and on pixels of more
// than 8 bytes.
std::optional<Palette> FindPalette(Arena& arena, const Raster& raster, size_t max_colours);

void ExpandPalette(Workspace& workspace, const Palette& palette, Rows out);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_PALETTE_H_
