// What channels' names say, by the customs of OpenEXR and of renderers.
#ifndef BELLEVUE_COMMON_CHANNEL_NAMES_H_
#define BELLEVUE_COMMON_CHANNEL_NAMES_H_

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/pixel_format.h"

namespace bellevue::core {

// All before the last dot: "diffuse" of "diffuse.R", and nothing of "R".
std::string_view LayerName(std::string_view channel);

// In doubt a channel is data, which is never lossy unasked.
std::vector<ChannelRole> RolesByName(std::span<const std::string_view> names);

// A sentence about the first name that is empty, too long or there twice; otherwise nothing.
std::string NameProblem(std::span<const Channel> channels);

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_CHANNEL_NAMES_H_
