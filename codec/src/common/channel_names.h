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

// All after it, in small letters: "r" of "diffuse.R".
std::string ComponentName(std::string_view channel);

// Whether it is `stem` and two digits, as Cryptomatte names its layers.
bool IsNumberedLayer(std::string_view layer, std::string_view stem);

// By names and types. In doubt a channel is data, which is never lossy unasked.
std::vector<ChannelRole> RolesByName(std::span<const Channel> channels);

// Which hold IDs, of which a mean would name no object.
std::vector<bool> FindIds(std::span<const Channel> channels);

// A sentence about the first name that is empty, too long or there twice; otherwise nothing.
std::string NameProblem(std::span<const Channel> channels);

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_CHANNEL_NAMES_H_
