// The planner: it splits an image's channels into groups that the kernels can take. Each group is
// coded as if it were an image by itself, on the same tiles.
#ifndef BELLEVUE_MODERN_INDEX_CHANNEL_GROUPS_H_
#define BELLEVUE_MODERN_INDEX_CHANNEL_GROUPS_H_

#include <cstddef>
#include <vector>

#include "common/pixel_format.h"
#include "modern/base/raster.h"

namespace bellevue::core::modern {

struct ChannelGroup : LayerFormat {
  size_t first = 0;   // The channel.
  size_t offset = 0;  // In the bytes of a pixel.
  // For the encoder.
  bool colour = false;       // The channels but alpha are.
  bool lossy = false;        // A quality or a largest error applies to those.
  bool lossy_alpha = false;  // The caller has named alpha for that.
};

// `count` channels from `first`, which must all be of one type.
ChannelGroup GroupOf(const PixelFormat& format, size_t first, size_t count);

std::vector<ChannelGroup> PlanGroups(const PixelFormat& format);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_INDEX_CHANNEL_GROUPS_H_
