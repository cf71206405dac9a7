// What both plug-ins need to know of a frame's channels.
#ifndef BELLEVUE_PLUGIN_SUPPORT_FRAME_LAYOUT_H_
#define BELLEVUE_PLUGIN_SUPPORT_FRAME_LAYOUT_H_

#include <bellevue/colour.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace bellevue::plugin_support {

// The index of the channel that OpenImageIO takes for depth, or -1, if its name does not tell.
inline constexpr const char* kDepthChannelKey = "oiio:ZChannel";

inline bool IsFloating(uint32_t type) { return type == BELLEVUE_HALF || type == BELLEVUE_FLOAT; }

inline bool IsImageType(uint32_t type) { return type == BELLEVUE_UINT8 || type == BELLEVUE_UINT16; }

inline bool HoldsFrames(const Settings& settings) {
  return settings.profile == BELLEVUE_PROFILE_MODERN && settings.format_version != 1;
}

// "left." of "left.R", and "" of "R".
inline std::string_view LayerOf(std::string_view name) {
  return name.substr(0, name.rfind('.') + 1);
}

inline std::string_view ComponentOf(std::string_view name) {
  return name.substr(LayerOf(name).size());
}

// The index of the alpha in that layer, or -1.
inline int AlphaOfLayer(const Frame& frame, std::string_view layer) {
  const auto found = std::ranges::find_if(frame.channels, [&layer](const Channel& channel) {
    return channel.role == BELLEVUE_ROLE_ALPHA && LayerOf(channel.name) == layer;
  });
  return found != frame.channels.end() ? static_cast<int>(found - frame.channels.begin()) : -1;
}

// Grey, grey and alpha, RGB or RGBA.
inline Frame PlainFrame(uint32_t width, uint32_t height, size_t channels, uint32_t type) {
  constexpr std::array<std::string_view, 4> kLetters = {"Y", "YA", "RGB", "RGBA"};
  Frame frame{width, height, {}};
  for (const char letter : kLetters.at(channels - 1)) {
    const uint32_t role = letter == 'A' ? BELLEVUE_ROLE_ALPHA : BELLEVUE_ROLE_COLOR;
    frame.channels.push_back({std::string(1, letter), type, role});
  }
  return frame;
}

inline bool HaveSameChannels(const Frame& a, const Frame& b) {
  return std::ranges::equal(a.channels, b.channels, [](const Channel& one, const Channel& other) {
    return one.name == other.name && one.type == other.type && one.role == other.role;
  });
}

// Whether it is a bellevue_image too. Its roles must be resolved.
inline bool IsPlain(const Frame& frame) {
  const size_t count = frame.channels.size();
  return count <= 4 && IsImageType(frame.channels.at(0).type) &&
         HaveSameChannels(frame, PlainFrame(1, 1, count, frame.channels[0].type));
}

// Half and float samples are then linear light, as in OpenEXR.
inline bool StatesNoCurve(const Metadata& metadata) {
  return metadata.color_space.empty() && metadata.icc.empty() && GammaOf(metadata) == 0 &&
         CicpOf(metadata).empty();
}

}  // namespace bellevue::plugin_support

#endif  // BELLEVUE_PLUGIN_SUPPORT_FRAME_LAYOUT_H_
