// The content of the block that lists a frame's channels.
#ifndef BELLEVUE_CONTAINER_CHANNEL_LIST_H_
#define BELLEVUE_CONTAINER_CHANNEL_LIST_H_

#include "common/bytes.h"
#include "common/pixel_format.h"

namespace bellevue::core::container {

inline constexpr uint64_t kMaxChannelListBytes =
    BELLEVUE_MAX_CHANNELS * (BELLEVUE_MAX_CHANNEL_NAME + 3);

Bytes WriteChannelList(const PixelFormat& format);
PixelFormat ReadChannelList(ByteSpan content, bool premultiplied);

}  // namespace bellevue::core::container

#endif  // BELLEVUE_CONTAINER_CHANNEL_LIST_H_
