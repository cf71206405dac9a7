#include "common/shown_channels.h"

#include <algorithm>
#include <string_view>
#include <tuple>

#include "common/glib_owners.h"
#include "frame_layout.h"

namespace bellevue::gimp {
namespace {

using plugin_support::ComponentOf;
using plugin_support::LayerOf;

// Empty unless the layer has all three.
std::vector<uint32_t> RgbOfLayer(const Frame& frame, std::string_view layer) {
  std::vector<uint32_t> found;
  for (const std::string word : {"red", "green", "blue"}) {
    const auto match = std::ranges::find_if(frame.channels, [&](const Channel& channel) {
      const std::string name(ComponentOf(channel.name));
      return LayerOf(channel.name) == layer && channel.type != BELLEVUE_UINT32 &&
             (g_ascii_strcasecmp(name.c_str(), word.c_str()) == 0 ||
              (name.size() == 1 && g_ascii_tolower(name[0]) == word[0]));
    });
    if (match == frame.channels.end()) {
      return {};
    }
    found.push_back(static_cast<uint32_t>(match - frame.channels.begin()));
  }
  return found;
}

std::vector<uint32_t> ChooseShown(const Frame& frame) {
  // The first of the best: colour before data, and the top level before a layer.
  const auto best = std::ranges::min_element(frame.channels, {}, [](const Channel& channel) {
    return std::tuple(channel.type == BELLEVUE_UINT32, channel.role != BELLEVUE_ROLE_COLOR,
                      !LayerOf(channel.name).empty());
  });
  const std::string_view layer = LayerOf(best->name);
  std::vector<uint32_t> shown = RgbOfLayer(frame, layer);
  if (shown.empty()) {
    shown = {static_cast<uint32_t>(best - frame.channels.begin())};
  }
  const int alpha = plugin_support::AlphaOfLayer(frame, layer);
  if (best->role == BELLEVUE_ROLE_COLOR && alpha >= 0 && std::ranges::count(shown, alpha) == 0 &&
      frame.channels[alpha].type != BELLEVUE_UINT32) {
    shown.push_back(alpha);
  }
  return shown;
}

}  // namespace

ShownChannels::ShownChannels(const Frame& frame) : shown(ChooseShown(frame)) {
  uint32_t type = frame.channels[shown[0]].type;
  for (uint32_t c = 0; c < frame.channels.size(); ++c) {
    if (std::ranges::count(shown, c) == 0) {
      hidden.push_back(c);
    } else if (frame.channels[c].type != type) {
      type = BELLEVUE_FLOAT;  // It holds the values of the others.
    }
  }
  layout = Layout(frame.width, frame.height, static_cast<uint32_t>(shown.size()), type);
  layout.premultiplied = frame.premultiplied ? 1 : 0;
}

std::vector<bellevue_selected> ShownChannels::Selection() const {
  std::vector<bellevue_selected> selection;
  selection.reserve(shown.size());
  for (const uint32_t channel : shown) {
    selection.push_back({channel, layout.type});
  }
  return selection;
}

std::vector<std::string> ChannelNames(const Frame& frame, const std::vector<uint32_t>& channels) {
  std::vector<std::string> names;
  names.reserve(channels.size());
  for (const uint32_t channel : channels) {
    names.push_back(frame.channels[channel].name);
  }
  return names;
}

std::string ListOfNames(const std::vector<std::string>& names) {
  constexpr size_t kMostListed = 6;
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), kMostListed); ++i) {
    list.append(i == 0 ? "" : i + 1 == names.size() ? " and " : ", ").append(names[i]);
  }
  if (names.size() > kMostListed) {
    list += " and " + std::to_string(names.size() - kMostListed) + " more";
  }
  return TakeString(g_utf8_make_valid(list.c_str(), -1));
}

}  // namespace bellevue::gimp
