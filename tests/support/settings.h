// Settings at random, among those that go together.
#ifndef BELLEVUE_TESTS_SUPPORT_SETTINGS_H_
#define BELLEVUE_TESTS_SUPPORT_SETTINGS_H_

#include <algorithm>

#include "support/images.h"

namespace bellevue::test {

inline Settings AnyValidSettings(Random& random) {
  Settings settings;
  for (const bellevue_option* option : Options()) {
    settings.Set(option->name, random.Between(option->minimum, option->maximum));
  }
  // Version 1, and the two options that override others, are each tried now and then.
  settings.format_version = random.Between(0, 3) == 0 ? 1 : 2;
  const bool bounded = settings.format_version != 1 && random.Between(0, 4) == 0;
  settings.max_error = bounded ? std::max(1, settings.max_error >> random.Between(6, 15)) : 0;
  settings.discard_hidden = random.Between(0, 4) == 0 ? 1 : 0;
  return settings;
}

// A largest error needs a channel of 8- or 16-bit integers.
inline Settings SuitedTo(const Frame& frame, Settings settings) {
  settings.profile = BELLEVUE_PROFILE_MODERN;
  settings.format_version = 2;
  if (std::ranges::none_of(
          frame.channels, [](const Channel& channel) { return channel.type <= BELLEVUE_UINT16; })) {
    settings.max_error = 0;
  }
  return settings;
}

// Without a quality half of the time.
inline Settings AnySettingsFor(const Frame& frame, Random& random) {
  Settings settings = SuitedTo(frame, AnyValidSettings(random));
  settings.quality = random.Between(0, 1) == 0 ? 100 : settings.quality;
  return settings;
}

}  // namespace bellevue::test

#endif  // BELLEVUE_TESTS_SUPPORT_SETTINGS_H_
