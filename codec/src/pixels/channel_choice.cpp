#include "pixels/channel_choice.h"

#include <algorithm>
#include <array>
#include <functional>
#include <string>
#include <tuple>

#include "common/channel_names.h"
#include "common/failure.h"
#include "wildcards.h"

namespace bellevue::core::pixels {
namespace {

using support::MatchesPattern;

using Components = std::array<std::string_view, 3>;

// What is shown as red, green and blue. The first two are colours.
constexpr std::array<Components, 4> kTriples = {
    {{"r", "g", "b"}, {"red", "green", "blue"}, {"x", "y", "z"}, {"u", "v", "w"}}};

// What renderers call the finished picture, the likeliest first.
constexpr std::array<std::string_view, 9> kMainLayers = {
    "combined", "beauty", "rgba", "rgb", "composite", "final", "image", "color", "colour"};

Picks PickIf(const PixelFormat& format, const std::function<bool(const Channel&)>& test) {
  Picks picks;
  for (size_t c = 0; c < format.size(); ++c) {
    if (test(format[c])) {
      picks.push_back(c);
    }
  }
  return picks;
}

Picks LayerAround(const PixelFormat& format, size_t channel) {
  const std::string_view layer = LayerName(format[channel].name);
  return PickIf(format, [&](const Channel& other) { return LayerName(other.name) == layer; });
}

Picks MatchName(const PixelFormat& format, std::string_view name) {
  const Picks same = PickIf(format, [&](const Channel& channel) { return channel.name == name; });
  const std::string prefix = std::string(name) + '.';
  return !same.empty() || name.empty() ? same : PickIf(format, [&](const Channel& channel) {
    return channel.name.starts_with(prefix);
  });
}

[[noreturn]] void FailToMatch(const PixelFormat& format, std::string_view item) {
  constexpr size_t kMostListed = 8;
  constexpr size_t kLongestList = 130;  // An error's sentence has little room.
  std::string names = format[0].name;
  size_t listed = 1;
  for (; listed < std::min(format.size(), kMostListed) && names.size() < kLongestList; ++listed) {
    names.append(", ").append(format[listed].name);
  }
  if (listed < format.size()) {
    names.append(" and ").append(std::to_string(format.size() - listed)).append(" more");
  }
  FailArgument(std::string("there is no channel or layer named \"")
                   .append(item)
                   .append("\": the image has ") +
               names);
}

Picks MatchItem(const PixelFormat& format, std::string_view item) {
  Picks picks = MatchName(format, item);
  if (!picks.empty()) {
    return picks;
  }
  constexpr std::string_view kSpaces = " \t\r\n";
  item.remove_prefix(std::min(item.find_first_not_of(kSpaces), item.size()));
  item = item.substr(0, item.find_last_not_of(kSpaces) + 1);
  picks = MatchName(format, item);
  if (picks.empty() && !item.empty()) {
    picks = PickIf(format, [&item](const Channel& channel) {
      const std::string_view layer = LayerName(channel.name);
      return MatchesPattern<std::string_view>(channel.name, item) ||
             (!layer.empty() && MatchesPattern(layer, item));
    });
    if (picks.empty()) {
      FailToMatch(format, item);
    }
  }
  return picks;
}

// Empty unless all three are among the channels.
Picks FindTriple(const PixelFormat& format, const Picks& among, const Components& components) {
  Picks found;
  for (const std::string_view component : components) {
    const auto match = std::ranges::find_if(
        among, [&](size_t c) { return ComponentName(format[c].name) == component; });
    if (match == among.end()) {
      return {};
    }
    found.push_back(*match);
  }
  return found;
}

// The least is the best to show.
auto RankOf(const Channel& channel) {
  const std::string_view layer = LayerName(channel.name);
  return std::tuple(channel.type == SampleType::kUint32, channel.role != ChannelRole::kColour,
                    !layer.empty(),
                    std::ranges::find(kMainLayers, ComponentName(layer)) - kMainLayers.begin(),
                    channel.role == ChannelRole::kAlpha);
}

// Grey or RGB from the best layer among the channels, and its alpha.
Picks PictureAmong(const PixelFormat& format, Picks among) {
  const size_t best =
      *std::ranges::min_element(among, {}, [&format](size_t c) { return RankOf(format[c]); });
  const std::optional<size_t> alpha = AlphaOf(format, best);
  const bool has_alpha = alpha && std::ranges::count(among, *alpha) != 0;
  const bool colour = format[best].role == ChannelRole::kColour;
  std::erase_if(among, [&](size_t c) {
    return (format[c].role == ChannelRole::kColour) != colour ||
           LayerName(format[c].name) != LayerName(format[best].name);
  });
  Picks picks;
  for (size_t i = 0; i < kTriples.size() && picks.empty(); ++i) {
    picks = FindTriple(format, among, kTriples[i]);
  }
  if (picks.empty()) {
    picks = colour && among.size() >= 3 ? Picks(among.begin(), among.begin() + 3) : Picks{best};
  }
  if (has_alpha) {
    picks.push_back(*alpha);
  }
  return picks;
}

}  // namespace

Picks MatchChannels(const PixelFormat& format, std::string_view list) {
  Picks picks = MatchName(format, list);
  if (!picks.empty()) {
    return picks;
  }
  for (size_t start = 0; start < list.size();) {
    const size_t end = std::min(list.find(',', start), list.size());
    for (const size_t match : MatchItem(format, list.substr(start, end - start))) {
      if (std::ranges::count(picks, match) == 0) {
        picks.push_back(match);
      }
    }
    start = end + 1;
  }
  return picks;
}

Picks PickPicture(const PixelFormat& format, std::string_view list) {
  Picks picks = MatchChannels(format, list);
  if (picks.empty()) {
    return PictureAmong(format, PickIf(format, [](const Channel&) { return true; }));
  }
  if (static_cast<size_t>(std::ranges::count(list, ',')) + 1 < picks.size()) {
    return PictureAmong(format, picks);
  }
  const size_t last = picks.back();
  const bool ends_in_alpha = picks.size() > 1 && format[last].role == ChannelRole::kAlpha;
  picks.resize(picks.size() - (ends_in_alpha ? 1 : 0) < 3 ? 1 : 3);
  if (ends_in_alpha) {
    picks.push_back(last);
  }
  return picks;
}

std::optional<size_t> AlphaOf(const PixelFormat& format, size_t channel) {
  if (format[channel].role != ChannelRole::kColour) {
    return std::nullopt;
  }
  for (const size_t other : LayerAround(format, channel)) {
    if (format[other].role == ChannelRole::kAlpha) {
      return other;
    }
  }
  // Grey or RGB and then an alpha belong together, whatever their names.
  const size_t last = format.size() - 1;
  const bool alone = (last == 1 || last == 3) && format[last].role == ChannelRole::kAlpha &&
                     LayerAround(format, last).size() == 1;
  return alone ? std::optional(last) : std::nullopt;
}

Picks RgbAround(const PixelFormat& format, size_t channel) {
  const Picks layer = LayerAround(format, channel);
  for (const Components& components : {kTriples[0], kTriples[1]}) {
    if (Picks rgb = FindTriple(format, layer, components); std::ranges::count(rgb, channel) != 0) {
      return rgb;
    }
  }
  return {};
}

}  // namespace bellevue::core::pixels
