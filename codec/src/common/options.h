// The one table of options, and the checks that it implies.
#ifndef BELLEVUE_COMMON_OPTIONS_H_
#define BELLEVUE_COMMON_OPTIONS_H_

#include <bellevue/bellevue.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "common/format_versions.h"

namespace bellevue::core {

inline constexpr int32_t kLosslessQuality = 100;

struct Option {
  bellevue_option description;
  int32_t bellevue_settings::*field;
};

std::span<const Option> AllOptions();

// Null if there is no such option.
const Option* FindOption(std::string_view name);

bellevue_settings DefaultSettings();

// Each returns a sentence about the first value out of range, or nothing if all are valid.
std::string RangeProblem(const Option& option, int32_t value);
std::string RangeProblem(const bellevue_settings& settings);

// Reads a number, the name of a choice or the state of a switch; throws if it is none of them.
int32_t ParseValue(const Option& option, std::string_view text);

// Whether the quantizer of the modern profile is at work.
inline bool UsesQuality(const bellevue_settings& settings) {
  return settings.quality != kLosslessQuality && settings.max_error == 0;
}

// Resets what has no effect on the file, so that equal work gives equal bytes.
bellevue_settings CanonicalSettings(bellevue_settings settings);

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_OPTIONS_H_
