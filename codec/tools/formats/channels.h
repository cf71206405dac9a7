// Named channels, and how they relate to the grey or RGB that most file formats are limited to.
#ifndef BELLEVUE_TOOLS_FORMATS_CHANNELS_H_
#define BELLEVUE_TOOLS_FORMATS_CHANNELS_H_

#include <bellevue/bellevue.hpp>

#include <optional>
#include <string>
#include <vector>

namespace bellevue::tools {

using Picks = std::vector<uint32_t>;  // Numbers of channels.

Picks FirstChannels(size_t count);
Frame Picked(const Frame& frame, const Picks& picks);
// Whether any colour has an alpha.
bool HasAlpha(const Frame& frame);
// The names with commas between, and no more than a line of them.
std::string ListChannels(const Frame& frame);

// Whether they are Y or R, G and B, with or without A.
bool HasColorNames(const Frame& frame);
// Gives those names to one to four channels.
Frame WithColorNames(Frame frame);
// Nothing unless the channels have those names, and are all of 8 or all of 16 bits.
std::optional<Image> ImageOf(const Frame& frame);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_CHANNELS_H_
