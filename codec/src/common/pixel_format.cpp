#include "common/pixel_format.h"

#include <algorithm>
#include <utility>

namespace bellevue::core {

PixelFormat::PixelFormat(std::vector<Channel> channels, bool premultiplied)
    : channels_(std::move(channels)), premultiplied_(premultiplied) {
  offsets_.reserve(channels_.size() + 1);
  for (const Channel& channel : channels_) {
    offsets_.push_back(offsets_.back() + TraitsOf(channel.type).bytes);
  }
}

PixelFormat PixelFormat::Plain(SampleType type, size_t channels, bool premultiplied) {
  constexpr std::array<const char*, 4> kLetters = {"Y", "YA", "RGB", "RGBA"};
  std::vector<Channel> list;
  list.reserve(channels);
  for (size_t c = 0; c < channels; ++c) {
    const char letter = kLetters.at(channels - 1)[c];
    list.push_back({type, letter == 'A' ? ChannelRole::kAlpha : ChannelRole::kColour, {letter}});
  }
  return {std::move(list), premultiplied};
}

size_t PixelFormat::widest_sample_bytes() const {
  size_t widest = 1;
  for (const Channel& channel : channels_) {
    widest = std::max(widest, TraitsOf(channel.type).bytes);
  }
  return widest;
}

bool PixelFormat::is_plain() const {
  if (size() == 0 || size() > 4 ||
      (channels_[0].type != SampleType::kUint8 && channels_[0].type != SampleType::kUint16)) {
    return false;
  }
  return std::ranges::equal(channels_, Plain(channels_[0].type, size()).channels_,
                            [](const Channel& a, const Channel& b) {
                              return a.type == b.type && a.role == b.role && a.name == b.name;
                            });
}

Selection Selection::All(const PixelFormat& format) {
  Selection all;
  all.channels.reserve(format.size());
  for (size_t c = 0; c < format.size(); ++c) {
    all.Add(c, format[c].type);
  }
  return all;
}

bool PixelFormat::has_alpha() const {
  return std::any_of(channels_.begin(), channels_.end(),
                     [](const Channel& channel) { return channel.role == ChannelRole::kAlpha; });
}

}  // namespace bellevue::core
