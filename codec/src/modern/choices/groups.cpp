#include "modern/choices/groups.h"

#include "common/channel_names.h"
#include "common/memory.h"
#include "common/options.h"

namespace bellevue::core::modern {
namespace {

bool IsNamedLossy(const Channel& channel) { return channel.lossy && !channel.exact; }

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
  return next.role == head.role && IsNamedLossy(next) == IsNamedLossy(head) &&
         c - first < kMaxGroupChannels;
}

// The layer's, of whatever type and wherever it lies, if it has just one.
std::optional<size_t> AlphaOf(const PixelFormat& format, const ChannelGroup& group) {
  std::optional<size_t> alpha;
  for (size_t c = 0; c < format.size(); ++c) {
    if (format[c].role == ChannelRole::kAlpha &&
        LayerName(format[c].name) == LayerName(format[group.first].name)) {
      if (alpha) {
        return std::nullopt;
      }
      alpha = c;
    }
  }
  return alpha;
}

GroupPlan PlanGroup(const PixelFormat& format, const ChannelGroup& group,
                    bellevue_settings settings) {
  const Channel& head = format[group.first];
  const Channel& last = format[group.first + group.channels - 1];
  bool exact =
      head.type == SampleType::kUint32 || (head.role == ChannelRole::kData && !IsNamedLossy(head));
  for (size_t c = group.first; c < group.first + group.channels; ++c) {
    exact = exact || (format[c].role == ChannelRole::kColour && format[c].exact);
  }
  if (group.alpha) {
    settings.lossy_alpha = !last.exact && (last.lossy || settings.lossy_alpha != 0) ? 1 : 0;
  }
  // Premultiplied colour under alpha 0 is light that shows.
  const bool discards = settings.discard_hidden != 0 && !exact &&
                        head.role == ChannelRole::kColour && !format.premultiplied();
  const std::optional<size_t> hiding_alpha = discards ? AlphaOf(format, group) : std::nullopt;
  settings.discard_hidden = hiding_alpha ? 1 : 0;
  if (!exact && head.role != ChannelRole::kColour) {
    settings.independent_channels = 1;
  }
  if (exact || (settings.max_error != 0 && !TakesMaxError(group.type))) {
    settings.quality = kLosslessQuality;
    settings.max_error = 0;
  }
  return {group, settings, hiding_alpha};
}

}  // namespace

Vector<GroupPlan> PlanGroups(const PixelFormat& format, const bellevue_settings& settings) {
  Vector<GroupPlan> groups;
  for (size_t first = 0; first < format.size(); first += groups.back().channels.channels) {
    size_t count = 1;
    while (first + count < format.size() && Joins(format, first, first + count)) {
      ++count;
    }
    groups.push_back(PlanGroup(format, GroupOf(format, first, count), settings));
  }
  return groups;
}

size_t LossyCount(const bellevue_settings& settings, const GroupFormat& group) {
  if (settings.quality == kLosslessQuality) {
    return 0;
  }
  return group.channels - (group.alpha && settings.lossy_alpha == 0 ? 1 : 0);
}

}  // namespace bellevue::core::modern
