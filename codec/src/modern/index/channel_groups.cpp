#include "modern/index/channel_groups.h"

#include "common/channel_names.h"

namespace bellevue::core::modern {
namespace {

// Up to three colours and their alpha, or up to four data channels, of one type and one layer.
bool Joins(const PixelFormat& format, size_t first, size_t c) {
  const Channel& head = format[first];
  const Channel& next = format[c];
  if (next.type != head.type || LayerName(next.name) != LayerName(head.name) ||
      format[c - 1].role == ChannelRole::kAlpha) {
    return false;
  }
  if (head.role == ChannelRole::kColour) {
    return next.role == ChannelRole::kAlpha || (next.role == ChannelRole::kColour && c - first < 3);
  }
  return next.role == head.role && next.lossy == head.lossy && c - first < kMaxLayerChannels;
}

}  // namespace

ChannelGroup GroupOf(const PixelFormat& format, size_t first, size_t count) {
  const Channel& head = format[first];
  const Channel& last = format[first + count - 1];
  const bool alpha = last.role == ChannelRole::kAlpha;
  const bool colour = head.role == ChannelRole::kColour;
  const bool lossy =
      head.type != SampleType::kUint32 && (head.role != ChannelRole::kData || head.lossy);
  return {{head.type, count, alpha}, first, format.offset(first), colour, lossy,
          alpha && last.lossy};
}

std::vector<ChannelGroup> PlanGroups(const PixelFormat& format) {
  std::vector<ChannelGroup> groups;
  for (size_t first = 0; first < format.size(); first += groups.back().channels) {
    size_t count = 1;
    while (first + count < format.size() && Joins(format, first, first + count)) {
      ++count;
    }
    groups.push_back(GroupOf(format, first, count));
  }
  return groups;
}

}  // namespace bellevue::core::modern
