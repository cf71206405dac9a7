// Ownership and exceptions over channels.h, which is the manual.
#ifndef BELLEVUE_CHANNELS_HPP_
#define BELLEVUE_CHANNELS_HPP_

#include <bellevue/channels.h>
#include <bellevue/values.hpp>

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bellevue {

// "left" of "left.R", and "" of "R".
inline std::string_view LayerOf(std::string_view channel) {
  const size_t dot = channel.rfind('.');
  return channel.substr(0, dot == std::string_view::npos ? 0 : dot);
}

// Gives grey or RGB, with or without alpha, the names and roles that the metadata has for them.
inline void NameChannels(Frame& image, const Metadata& metadata) {
  const auto count = static_cast<uint32_t>(image.channels.size());
  if (!DataChannelName(Image(1, 1, count), metadata).empty()) {
    image.channels.back().role = BELLEVUE_ROLE_DATA;
  }
  const std::string* list = metadata.FindText(BELLEVUE_TEXT_CHANNEL_NAMES);
  std::vector<std::string> names;
  for (size_t start = 0; list != nullptr && start <= list->size() && names.size() <= count;) {
    std::string name = list->substr(start, list->find('\n', start) - start);
    start += name.size() + 1;
    if (name.empty() || name.size() > BELLEVUE_MAX_CHANNEL_NAME ||
        std::find(names.begin(), names.end(), name) != names.end()) {
      return;
    }
    names.push_back(std::move(name));
  }
  for (size_t c = 0; names.size() == count && c < count; ++c) {
    image.channels[c].name = names[c];
  }
}

inline std::vector<uint32_t> MatchChannels(const Frame& image, const std::string& names) {
  std::vector<uint32_t> matches(image.channels.size());
  uint32_t count = 0;
  detail::Call(bellevue_match_channels, detail::BorrowedFrame(image).get(),
               detail::WholeText(names), matches.data(), &count);
  matches.resize(count);
  return matches;
}

inline std::vector<uint32_t> PickPicture(const Frame& image, const std::string& names = {}) {
  std::vector<uint32_t> picked(4);
  uint32_t count = 0;
  detail::Call(bellevue_pick_picture, detail::BorrowedFrame(image).get(), detail::WholeText(names),
               picked.data(), &count);
  picked.resize(count);
  return picked;
}

inline std::vector<int32_t> FindAlphas(const Frame& image) {
  std::vector<int32_t> alphas(image.channels.size());
  detail::Call(bellevue_find_alphas, detail::BorrowedFrame(image).get(), alphas.data());
  return alphas;
}

inline std::vector<int32_t> FindIds(const Frame& image) {
  std::vector<int32_t> ids(image.channels.size());
  detail::Call(bellevue_find_ids, detail::BorrowedFrame(image).get(), ids.data());
  return ids;
}

inline std::vector<int32_t> FindLossy(const Frame& image, const Settings& settings) {
  std::vector<int32_t> lossy(image.channels.size());
  detail::Call(bellevue_find_lossy, detail::BorrowedFrame(image).get(), &settings, lossy.data());
  return lossy;
}

// The layers in which the settings may change a channel, and such channels that are in no layer.
inline std::vector<std::string> LossyLayers(const Frame& image, const Settings& settings) {
  const std::vector<int32_t> lossy = FindLossy(image, settings);
  std::vector<std::string> names;
  for (size_t c = 0; c < lossy.size(); ++c) {
    const std::string& channel = image.channels[c].name;
    const std::string name(LayerOf(channel).empty() ? channel : LayerOf(channel));
    if (lossy[c] != 0 && std::find(names.begin(), names.end(), name) == names.end()) {
      names.push_back(name);
    }
  }
  return names;
}

// Applies a user's two lists, either of which may be empty. A channel in both stays exact.
inline void MarkChannels(Frame& image, const std::string& lossy, const std::string& exact) {
  for (const uint32_t channel : MatchChannels(image, lossy)) {
    image.channels[channel].lossy = true;
  }
  for (const uint32_t channel : MatchChannels(image, exact)) {
    image.channels[channel].exact = true;
  }
}

// As ResolveRoles, and with what the metadata says of Cryptomatte.
inline void ResolveRoles(Frame& image, const Metadata& metadata) {
  std::vector<bellevue_channel> channels = detail::BorrowedChannels(image);
  detail::Call(bellevue_mark_cryptomatte, channels.data(), static_cast<uint32_t>(channels.size()),
               detail::BorrowedMetadata(metadata).get(), detail::BorrowedAttributes(metadata));
  for (size_t c = 0; c < channels.size(); ++c) {
    image.channels[c].role = channels[c].role;
  }
  ResolveRoles(image);
}

}  // namespace bellevue

#endif  // BELLEVUE_CHANNELS_HPP_
