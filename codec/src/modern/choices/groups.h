// The split of an image's channels into groups, and what the settings mean for each.
#ifndef BELLEVUE_MODERN_CHOICES_GROUPS_H_
#define BELLEVUE_MODERN_CHOICES_GROUPS_H_

#include <cstddef>
#include <optional>

#include "common/memory.h"
#include "common/pixel_format.h"
#include "modern/index/channel_groups.h"

namespace bellevue::core::modern {

struct GroupPlan {
  ChannelGroup channels;
  bellevue_settings settings;          // As they apply to these channels.
  std::optional<size_t> hiding_alpha;  // The channel under whose zeros their colour is discarded.
};

Vector<GroupPlan> PlanGroups(const PixelFormat& format, const bellevue_settings& settings);

// How many of a group's first channels its own settings let change.
size_t LossyCount(const bellevue_settings& settings, const GroupFormat& group);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_GROUPS_H_
