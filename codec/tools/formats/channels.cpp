#include "formats/channels.h"

#include <bellevue/values.hpp>

#include <algorithm>
#include <array>
#include <set>
#include <string_view>

#include "formats/samples.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

constexpr std::array<std::string_view, 4> kImageNames = {"Y", "YA", "RGB", "RGBA"};

std::string_view LayerOf(const Channel& channel) {
  const size_t dot = channel.name.rfind('.');
  return std::string_view(channel.name).substr(0, dot == std::string::npos ? 0 : dot);
}

template <class Test>
Picks PickIf(const Frame& frame, const Test& test) {
  Picks picks;
  for (size_t c = 0; c < frame.channels.size(); ++c) {
    if (test(frame.channels[c])) {
      picks.push_back(c);
    }
  }
  return picks;
}

Picks PickOneName(const Frame& frame, const std::string& name) {
  const Picks exact = PickIf(frame, [&](const Channel& channel) { return channel.name == name; });
  return !exact.empty() ? exact : PickIf(frame, [&](const Channel& channel) {
    return channel.name.starts_with(name + '.');
  });
}

}  // namespace

Frame FrameOf(const Image& image, const Metadata& metadata) {
  Frame frame{image.width, image.height, {}, image.premultiplied != 0};
  for (const char letter : kImageNames.at(image.channels - 1)) {
    frame.channels.push_back({{letter},
                              image.bits == 8 ? BELLEVUE_UINT8 : BELLEVUE_UINT16,
                              letter == 'A' ? BELLEVUE_ROLE_ALPHA : BELLEVUE_ROLE_COLOR});
  }
  if (const std::string name = DataChannelName(image, metadata); !name.empty()) {
    frame.channels.back().role = BELLEVUE_ROLE_DATA;
  }
  const std::string* text = metadata.FindText(BELLEVUE_TEXT_CHANNEL_NAMES);
  const std::vector<std::string> names = Split(text != nullptr ? *text : "", '\n');
  const std::set<std::string> distinct(names.begin(), names.end());
  if (names.size() == image.channels && distinct.size() == names.size() && !distinct.contains("")) {
    for (size_t c = 0; c < names.size(); ++c) {
      frame.channels[c].name = names[c];
    }
  }
  return frame;
}

bool HasImageChannels(const Frame& frame) {
  const size_t count = frame.channels.size();
  return count >= 1 && count <= kImageNames.size() &&
         std::ranges::equal(frame.channels, kImageNames.at(count - 1),
                            [](const Channel& channel, char letter) {
                              return channel.name == std::string(1, letter) &&
                                     (letter != 'A' || channel.role == BELLEVUE_ROLE_ALPHA);
                            });
}

Image ImageOf(const Frame& frame) {
  const uint32_t type = frame.channels.at(0).type;
  const auto count = static_cast<uint32_t>(frame.channels.size());
  const bool plain = HasImageChannels(frame) && IsFraction(type) &&
                     std::ranges::count(frame.channels, type, &Channel::type) == count;
  Image image(frame.width, frame.height, plain ? count : 0, type == BELLEVUE_UINT8 ? 8 : 16);
  image.premultiplied = frame.premultiplied && image.has_alpha() ? 1 : 0;
  return image;
}

std::string ListChannels(const Frame& frame) {
  constexpr size_t kMost = 8;
  std::vector<std::string> names;
  for (size_t c = 0; c < std::min(frame.channels.size(), kMost); ++c) {
    names.push_back(frame.channels[c].name);
  }
  const size_t rest = frame.channels.size() - names.size();
  return Join(names, ", ") + (rest > 0 ? " and " + std::to_string(rest) + " more" : "");
}

Picks PickByName(const Frame& frame, const std::string& list) {
  Picks picks = PickOneName(frame, list);  // A name may hold a comma.
  if (!picks.empty()) {
    return picks;
  }
  for (const std::string& name : Split(list, ',')) {
    const Picks named = PickOneName(frame, name);
    if (named.empty()) {
      throw Failure("it has no channel or layer named \"" + name + "\", but " +
                    ListChannels(frame));
    }
    std::ranges::copy_if(named, std::back_inserter(picks),
                         [&picks](size_t pick) { return std::ranges::count(picks, pick) == 0; });
  }
  return picks;
}

Picks PickMainLayer(const Frame& frame) {
  const auto first = std::ranges::find(frame.channels, BELLEVUE_ROLE_COLOR, &Channel::role);
  if (first == frame.channels.end()) {
    return {0};
  }
  Picks picks = PickIf(frame, [&first](const Channel& channel) {
    return channel.role == BELLEVUE_ROLE_COLOR && LayerOf(channel) == LayerOf(*first);
  });
  picks.resize(picks.size() < 3 ? 1 : 3);
  if (const std::optional<size_t> alpha = AlphaOf(frame, picks[0])) {
    picks.push_back(*alpha);
  }
  return picks;
}

std::optional<size_t> AlphaOf(const Frame& frame, size_t channel) {
  const Channel& colour = frame.channels[channel];
  const Picks alphas = PickIf(frame, [&colour](const Channel& other) {
    return other.role == BELLEVUE_ROLE_ALPHA && LayerOf(other) == LayerOf(colour);
  });
  return colour.role != BELLEVUE_ROLE_COLOR || alphas.empty() ? std::nullopt
                                                              : std::optional(alphas[0]);
}

bool HasAlpha(const Frame& frame) {
  for (size_t c = 0; c < frame.channels.size(); ++c) {
    if (AlphaOf(frame, c)) {
      return true;
    }
  }
  return false;
}

Frame Picked(const Frame& frame, const Picks& picks) {
  Frame part{frame.width, frame.height, {}, frame.premultiplied};
  for (const size_t pick : picks) {
    part.channels.push_back(frame.channels[pick]);
  }
  return part;
}

}  // namespace bellevue::tools
