#include "modern/index/channel_groups.h"

namespace bellevue::core::modern {

ChannelGroup GroupOf(const PixelFormat& format, size_t first, size_t count) {
  const bool alpha = format[first + count - 1].role == ChannelRole::kAlpha;
  return {{format[first].type, count, alpha}, first, format.offset(first)};
}

std::vector<ChannelGroup> PlanGroups(const PixelFormat& format) {
  const auto continues = [&](size_t c) {
    return format[c].type == format[c - 1].type && format[c - 1].role != ChannelRole::kAlpha;
  };
  std::vector<ChannelGroup> groups;
  for (size_t first = 0; first < format.size(); first += groups.back().channels) {
    size_t count = 1;
    while (count < kMaxLayerChannels && first + count < format.size() && continues(first + count)) {
      ++count;
    }
    groups.push_back(GroupOf(format, first, count));
  }
  return groups;
}

}  // namespace bellevue::core::modern
