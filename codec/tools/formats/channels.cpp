#include "formats/channels.h"

#include <bellevue/channels.hpp>

#include <algorithm>
#include <numeric>

#include "formats/samples.h"
#include "io/text.h"

namespace bellevue::tools {

Picks FirstChannels(size_t count) {
  Picks picks(count);
  std::iota(picks.begin(), picks.end(), 0);
  return picks;
}

Frame Picked(const Frame& frame, const Picks& picks) {
  Frame part{frame.width, frame.height, {}, frame.premultiplied};
  for (const uint32_t pick : picks) {
    part.channels.push_back(frame.channels[pick]);
  }
  return part;
}

bool HasAlpha(const Frame& frame) { return std::ranges::max(FindAlphas(frame)) >= 0; }

std::string ListChannels(const Frame& frame) {
  constexpr size_t kMost = 8;
  std::vector<std::string> names;
  for (size_t c = 0; c < std::min(frame.channels.size(), kMost); ++c) {
    names.push_back(frame.channels[c].name);
  }
  const size_t rest = frame.channels.size() - names.size();
  return Join(names, ", ") + (rest > 0 ? " and " + std::to_string(rest) + " more" : "");
}

bool HasColorNames(const Frame& frame) {
  const auto same = [](const Channel& own, const Channel& usual) {
    return own.name == usual.name && (own.name != "A" || own.role == usual.role);
  };
  return frame.channels.size() <= 4 &&
         std::ranges::equal(frame.channels, WithColorNames(frame).channels, same);
}

Frame WithColorNames(Frame frame) {
  const Frame usual = ColorFrame(frame.width, frame.height, frame.channels.size(), BELLEVUE_UINT8);
  for (size_t c = 0; c < frame.channels.size(); ++c) {
    frame.channels[c].name = usual.channels[c].name;
    frame.channels[c].role = usual.channels[c].role;
  }
  return frame;
}

std::optional<Image> ImageOf(const Frame& frame) {
  const uint32_t type = frame.channels.at(0).type;
  const auto count = static_cast<uint32_t>(frame.channels.size());
  if (!HasColorNames(frame) || !IsFraction(type) ||
      std::ranges::count(frame.channels, type, &Channel::type) != count) {
    return std::nullopt;
  }
  Image image(frame.width, frame.height, count, type == BELLEVUE_UINT8 ? 8 : 16);
  image.premultiplied = frame.premultiplied && image.has_alpha() ? 1 : 0;
  return image;
}

}  // namespace bellevue::tools
