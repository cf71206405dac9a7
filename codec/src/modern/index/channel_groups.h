// An image's channels lie in groups that the kernels can take. Each group is coded as if it were an
// image by itself, on the same tiles.
#ifndef BELLEVUE_MODERN_INDEX_CHANNEL_GROUPS_H_
#define BELLEVUE_MODERN_INDEX_CHANNEL_GROUPS_H_

#include <cstddef>

#include "common/pixel_format.h"
#include "modern/base/raster.h"

namespace bellevue::core::modern {

struct ChannelGroup : GroupFormat {
  size_t first = 0;   // The channel.
  size_t offset = 0;  // In the bytes of a pixel.
};

// `count` channels from `first`, which must all be of one type.
inline ChannelGroup GroupOf(const PixelFormat& format, size_t first, size_t count) {
  const bool alpha = format[first + count - 1].role == ChannelRole::kAlpha;
  return {{format[first].type, count, alpha}, first, format.offset(first)};
}

// The channels that a header holds are one group, so the index does not list it.
inline bool IsOneGroup(const PixelFormat& format) { return format.is_plain(); }

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_INDEX_CHANNEL_GROUPS_H_
