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

inline Settings ForFrames(Settings settings) {
  settings.profile = BELLEVUE_PROFILE_MODERN;
  settings.format_version = 2;
  settings.max_error = 0;
  settings.discard_hidden = 0;
  return settings;
}

// Lossless half of the time.
inline Settings AnyFrameSettings(Random& random) {
  Settings settings = ForFrames(AnyValidSettings(random));
  settings.quality = random.Between(0, 1) == 0 ? 100 : settings.quality;
  return settings;
}

}  // namespace bellevue::test

#endif  // BELLEVUE_TESTS_SUPPORT_SETTINGS_H_
