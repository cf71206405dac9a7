#ifndef BELLEVUE_OIIO_PLUGIN_GEOMETRY_H_
#define BELLEVUE_OIIO_PLUGIN_GEOMETRY_H_

#include <cstdint>

namespace bellevue::oiio {

// In pixels from the top left corner of an image or of one of its reduced sizes.
struct Rectangle {
  uint32_t x = 0;
  uint32_t y = 0;
  uint32_t width = 0;
  uint32_t height = 0;
};

// From `begin` up to but not including `end`.
struct ChannelRange {
  int begin = 0;
  int end = 0;

  bool operator==(const ChannelRange&) const = default;
};

inline Rectangle MakeRectangle(int x, int y, int width, int height) {
  return {static_cast<uint32_t>(x), static_cast<uint32_t>(y), static_cast<uint32_t>(width),
          static_cast<uint32_t>(height)};
}

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_GEOMETRY_H_
