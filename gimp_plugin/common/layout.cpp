#include "common/layout.h"

#include <bellevue/colour.hpp>
#include <bellevue/pixels.hpp>

#include <array>

namespace bellevue::gimp {

const char* Layout::babl_type_name() const {
  return std::array{"u8", "u16", "half", "float", "u32"}.at(type);
}

Frame Layout::ToFrame() const {
  Frame frame = ColorFrame(width, height, channels, type);
  frame.premultiplied = premultiplied != 0;
  for (Channel& channel : frame.channels) {
    channel.role = BELLEVUE_ROLE_BY_NAME;
  }
  ResolveRoles(frame);
  return frame;
}

void ConvertAlpha(const Layout& layout, const Metadata& color, uint32_t alpha, uint8_t* rows,
                  uint32_t row_count) {
  Frame frame = layout.ToFrame();
  frame.premultiplied = alpha == BELLEVUE_ALPHA_STRAIGHT;
  const auto exponent = static_cast<float>(AlphaExponentOf(color));
  Converter(frame, color, {.alpha = alpha, .alpha_exponent = exponent})
      .Run(rows, rows, layout.width, row_count);
}

}  // namespace bellevue::gimp
