#include "common/pixel_format.h"

#include <algorithm>
#include <utility>

namespace bellevue::core {
namespace {

Channel PlainChannel(SampleType type, size_t channels, size_t c) {
  constexpr std::array<const char*, 4> kLetters = {"Y", "YA", "RGB", "RGBA"};
  const char letter = kLetters.at(channels - 1)[c];
  return {type, letter == 'A' ? ChannelRole::kAlpha : ChannelRole::kColour, {letter}};
}

bool ArePlain(const std::vector<Channel>& channels) {
  bool plain = !channels.empty() && channels.size() <= 4 &&
               (channels[0].type == SampleType::kUint8 || channels[0].type == SampleType::kUint16);
  for (size_t c = 0; plain && c < channels.size(); ++c) {
    const Channel model = PlainChannel(channels[0].type, channels.size(), c);
    plain = channels[c].type == model.type && channels[c].role == model.role &&
            channels[c].name == model.name;
  }
  return plain;
}

}  // namespace

PixelFormat::PixelFormat(std::vector<Channel> channels, bool premultiplied)
    : channels_(std::move(channels)), premultiplied_(premultiplied), plain_(ArePlain(channels_)) {
  offsets_.reserve(channels_.size() + 1);
  for (const Channel& channel : channels_) {
    offsets_.push_back(offsets_.back() + TraitsOf(channel.type).bytes);
  }
}

PixelFormat PixelFormat::Plain(SampleType type, size_t channels, bool premultiplied) {
  std::vector<Channel> list;
  list.reserve(channels);
  for (size_t c = 0; c < channels; ++c) {
    list.push_back(PlainChannel(type, channels, c));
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
