// The channels of frames: choosing them by name, and their likeness to those of an image.
#ifndef BELLEVUE_TOOLS_FORMATS_CHANNELS_H_
#define BELLEVUE_TOOLS_FORMATS_CHANNELS_H_

#include <bellevue/bellevue.hpp>

#include <optional>
#include <string>
#include <vector>

namespace bellevue::tools {

using Picks = std::vector<size_t>;  // Of a frame's channels.

// With the names that the metadata gives the channels, if any.
Frame FrameOf(const Image& image, const Metadata& metadata = {});
// Whether they are Y or R, G and B, with or without A.
bool HasImageChannels(const Frame& frame);
// It has no channels unless the frame has those of an image, all of 8 or all of 16 bits.
Image ImageOf(const Frame& frame);

// The names with commas between, and no more than a line of them.
std::string ListChannels(const Frame& frame);
// From names of channels or layers with commas between. Fails for one that the frame lacks.
Picks PickByName(const Frame& frame, const std::string& list);
// The first layer of colour with its alpha, or else the first channel.
Picks PickMainLayer(const Frame& frame);
// The alpha in the layer of a colour channel.
std::optional<size_t> AlphaOf(const Frame& frame, size_t channel);
// Whether any colour has an alpha.
bool HasAlpha(const Frame& frame);
Frame Picked(const Frame& frame, const Picks& picks);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_CHANNELS_H_
