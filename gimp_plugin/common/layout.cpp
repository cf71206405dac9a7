#include "common/layout.h"

#include <babl/babl.h>
#include <bellevue/pixels.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <vector>

#include "frame_layout.h"

namespace bellevue::gimp {
namespace {

constexpr double kLargestHalf = 65504;

// Calls change(colour, factor) for the colour of each pixel that is not opaque. The others keep
// their very bits.
template <class Change>
void ChangeColours(const Layout& layout, uint8_t* rows, uint32_t row_count, float exponent,
                   const Change& change) {
  // Formats without a colour model, so that babl converts nothing but the type.
  const auto count = static_cast<int>(layout.channels);
  const Babl* stored = babl_format_n(babl_type(layout.babl_type_name()), count);
  const Babl* wide = babl_format_n(babl_type("double"), count);
  const size_t pixel_bytes = layout.pixel_bytes();
  const size_t colour_bytes = pixel_bytes - SampleBytes(layout.type);
  std::vector<double> values(size_t{layout.width} * count);
  std::vector<uint8_t> changed(layout.row_bytes());
  for (uint8_t* row = rows; row < rows + row_count * layout.row_bytes();
       row += layout.row_bytes()) {
    babl_process(babl_fish(stored, wide), row, values.data(), layout.width);
    for (size_t at = 0; at < values.size(); at += count) {
      const double alpha = values[at + count - 1];
      const double factor = exponent != 1 && alpha > 0 ? std::pow(alpha, double{exponent}) : alpha;
      for (int c = 0; c + 1 < count; ++c) {
        change(values[at + c], factor);
      }
    }
    babl_process(babl_fish(wide, stored), values.data(), changed.data(), layout.width);
    for (size_t x = 0; x < layout.width; ++x) {
      if (values[(x + 1) * count - 1] != 1) {
        std::memcpy(row + x * pixel_bytes, &changed[x * pixel_bytes], colour_bytes);
      }
    }
  }
}

}  // namespace

bool Layout::floating() const { return plugin_support::IsFloating(type); }

const char* Layout::babl_type_name() const {
  return std::array{"u8", "u16", "half", "float", "u32"}.at(type);
}

Frame Layout::ToFrame() const {
  Frame frame = plugin_support::PlainFrame(width, height, channels, type);
  frame.premultiplied = premultiplied != 0;
  for (Channel& channel : frame.channels) {
    channel.role = BELLEVUE_ROLE_BY_NAME;
  }
  ResolveRoles(frame);
  return frame;
}

void MultiplyByAlpha(const Layout& layout, uint8_t* rows, uint32_t row_count, float exponent) {
  if (plugin_support::IsImageType(layout.type)) {
    Premultiply(layout, rows, row_count, 0, BELLEVUE_ROUND_NEAREST, exponent);
  } else if (layout.has_alpha()) {
    ChangeColours(layout, rows, row_count, exponent, [](double& colour, double factor) {
      colour = factor == 0 ? 0 : colour * factor;
    });
  }
}

bool DivideByAlpha(const Layout& layout, uint8_t* rows, uint32_t row_count, float exponent) {
  if (plugin_support::IsImageType(layout.type)) {
    return Unpremultiply(layout, rows, row_count, 0, exponent);
  }
  const double largest =
      layout.type == BELLEVUE_HALF ? kLargestHalf : double{std::numeric_limits<float>::max()};
  bool shown = true;
  if (layout.has_alpha()) {
    ChangeColours(layout, rows, row_count, exponent, [&](double& colour, double factor) {
      if (factor == 0) {
        shown = shown && colour == 0;
      } else if (std::isfinite(colour) && std::isfinite(factor)) {
        shown = shown && std::abs(colour / factor) <= largest;
        colour = std::clamp(colour / factor, -largest, largest);
      }
    });
  }
  return shown;
}

}  // namespace bellevue::gimp
