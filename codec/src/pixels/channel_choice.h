// Which channels a user means: those of a list, the main picture, and the alpha of each colour.
#ifndef BELLEVUE_PIXELS_CHANNEL_CHOICE_H_
#define BELLEVUE_PIXELS_CHANNEL_CHOICE_H_

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "common/pixel_format.h"

namespace bellevue::core::pixels {

using Picks = std::vector<size_t>;  // Numbers of channels.

// channels.h has the grammar and the rules of these three.
Picks MatchChannels(const PixelFormat& format, std::string_view list);
Picks PickPicture(const PixelFormat& format, std::string_view list);
std::optional<size_t> AlphaOf(const PixelFormat& format, size_t channel);

// Red, green and blue of the channel's layer, if it has all three and the channel is one of them.
Picks RgbAround(const PixelFormat& format, size_t channel);

}  // namespace bellevue::core::pixels

#endif  // BELLEVUE_PIXELS_CHANNEL_CHOICE_H_
