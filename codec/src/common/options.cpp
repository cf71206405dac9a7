#include "common/options.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "common/failure.h"

namespace bellevue::core {
namespace {

using Settings = bellevue_settings;
using Field = int32_t Settings::*;

constexpr int32_t kAnyProfile = -1;
constexpr int32_t kModern = BELLEVUE_PROFILE_MODERN;
constexpr int32_t kClassic = BELLEVUE_PROFILE_CLASSIC;

constexpr std::array kProfileNames = {"modern", "classic"};
constexpr std::array kTuneNames = {"visual", "psnr"};

struct Range {
  int32_t minimum;
  int32_t maximum;
  int32_t default_value;
};

constexpr Option Integer(Field field, int32_t profile, char flag, const char* name,
                         const char* label, Range range, const char* help) {
  return {{name, label, help, nullptr, BELLEVUE_OPTION_INTEGER, profile, range.minimum,
           range.maximum, range.default_value, flag},
          field};
}

constexpr Option Switch(Field field, int32_t profile, char flag, const char* name,
                        const char* label, const char* help) {
  return {{name, label, help, nullptr, BELLEVUE_OPTION_SWITCH, profile, 0, 1, 0, flag}, field};
}

constexpr Option Choice(Field field, int32_t profile, const char* name, const char* label,
                        std::span<const char* const> choices, const char* help) {
  const auto last = static_cast<int32_t>(choices.size() - 1);
  return {{name, label, help, choices.data(), BELLEVUE_OPTION_CHOICE, profile, 0, last, 0, 0},
          field};
}

constexpr std::array kOptions = {
    Choice(&Settings::profile, kAnyProfile, "profile", "Profile", kProfileNames,
           "The modern codec, or the classic one of the 2013 article, which is always lossy."),
    Integer(&Settings::quality, kModern, 0, "quality", "Quality",
            {1, kLosslessQuality, kLosslessQuality},
            "Fidelity on the scale of JPEG's quality; 100 is lossless."),
    Choice(&Settings::tune, kModern, "tune", "Tuning", kTuneNames,
           "Spend the bytes of a lossy file where the eye needs them, or for the best PSNR."),
    Integer(&Settings::effort, kModern, 0, "effort", "Effort", {1, 9, 3},
            "Higher values take longer to encode and give smaller files."),
    Switch(&Settings::lossy_alpha, kModern, 0, "lossy_alpha", "Lossy alpha",
           "Apply the quality to alpha too, which otherwise stays exact."),
    Switch(&Settings::independent_channels, kModern, 0, "independent_channels",
           "Independent channels",
           "Code each channel by itself, for normal maps and packed masks."),
    Integer(&Settings::levels, kClassic, 'l', "levels", "Levels", {1, 16, 2},
            "How many times the transform is applied to the low band."),
    Integer(&Settings::quantizer, kClassic, 'q', "quantizer", "Quantizer", {0, 255, 4},
            "The step of the finest contrasts, halved at each coarser level; 0 means 1."),
    Integer(&Settings::deflate, kClassic, 'z', "deflate", "Deflate level", {0, 9, 1},
            "The level of the final compression; 0 writes an ordinary TGA of the subbands."),
    Switch(&Settings::block_filter, kClassic, 'b', "block_filter", "Block filter",
           "Predict contrasts from the neighbouring means, which smooths block edges."),
    Switch(&Settings::amplitude_separation, kClassic, 'a', "amplitude_separation",
           "Amplitude separation", "Store the high and the low halves of all bytes apart."),
    Switch(&Settings::zero_runs, kClassic, 'Z', "zero_runs", "Zero runs",
           "Shorten the runs of empty bytes that amplitude separation leaves."),
    Switch(&Settings::subsample_chroma, kClassic, 's', "subsample_chroma", "Subsample chroma",
           "Halve the horizontal resolution of colour, as in 4:2:2."),
    Switch(&Settings::interleaved, kClassic, 'i', "interleaved", "Interleaved",
           "Keep the channels of each pixel together instead of in planes."),
    Switch(&Settings::rgb, kClassic, 'r', "rgb", "RGB",
           "Code red, green and blue as they are instead of as YUV."),
    // New options go last, as programs may hold an option's number.
    Integer(&Settings::max_error, kModern, 0, "max_error", "Largest error", {0, 65535, 0},
            "If not 0, replaces the quality: no sample is off by more, and 0 and full scale stay "
            "exact."),
    Switch(&Settings::discard_hidden, kModern, 0, "discard_hidden", "Discard hidden colour",
           "Drop the colour under alpha 0, so that it neither costs bytes nor bleeds into view."),
    Integer(&Settings::format_version, kModern, 0, "format_version", "Format version",
            {1, kNewestFormatVersion, kNewestFormatVersion},
            "1 writes larger files that release 1.0 opens."),
};

std::string Requirement(const bellevue_option& option) {
  std::string sentence = std::string(option.name) + " must be ";
  if (option.kind == BELLEVUE_OPTION_SWITCH) {
    return sentence + "on (1) or off (0)";
  }
  if (option.kind == BELLEVUE_OPTION_INTEGER) {
    return sentence + "a whole number from " + std::to_string(option.minimum) + " to " +
           std::to_string(option.maximum);
  }
  for (int32_t value = 0; value <= option.maximum; ++value) {
    sentence += value == 0 ? "" : " or ";
    sentence += option.choices[value];
  }
  return sentence;
}

// Not tolower, which follows the host's locale.
bool IsWord(std::string_view text, std::string_view lower_case) {
  return std::equal(text.begin(), text.end(), lower_case.begin(), lower_case.end(),
                    [](char a, char b) { return (a >= 'A' && a <= 'Z' ? a - 'A' + 'a' : a) == b; });
}

}  // namespace

std::span<const Option> AllOptions() { return kOptions; }

const Option* FindOption(std::string_view name) {
  for (const Option& option : kOptions) {
    if (name == option.description.name) {
      return &option;
    }
  }
  return nullptr;
}

bellevue_settings DefaultSettings() {
  bellevue_settings settings{};
  settings.struct_size = sizeof(settings);
  for (const Option& option : kOptions) {
    settings.*option.field = option.description.default_value;
  }
  return settings;
}

std::string RangeProblem(const Option& option, int32_t value) {
  if (value >= option.description.minimum && value <= option.description.maximum) {
    return {};
  }
  return Requirement(option.description) + ", not " + std::to_string(value);
}

std::string RangeProblem(const bellevue_settings& settings) {
  for (const Option& option : kOptions) {
    std::string problem = RangeProblem(option, settings.*option.field);
    if (!problem.empty()) {
      return problem;
    }
  }
  return {};
}

int32_t ParseValue(const Option& option, std::string_view text) {
  const bellevue_option& description = option.description;
  if (description.kind == BELLEVUE_OPTION_CHOICE) {
    for (int32_t value = 0; value <= description.maximum; ++value) {
      if (IsWord(text, description.choices[value])) {
        return value;
      }
    }
  } else if (description.kind == BELLEVUE_OPTION_SWITCH) {
    if (IsWord(text, "true") || IsWord(text, "on") || IsWord(text, "yes")) {
      return 1;
    }
    if (IsWord(text, "false") || IsWord(text, "off") || IsWord(text, "no")) {
      return 0;
    }
  }
  int32_t value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, problem] = std::from_chars(text.data(), end, value);
  if (problem != std::errc() || stop != end) {
    FailArgument(Requirement(description) + ", not \"" + std::string(text) + "\"");
  }
  return value;
}

bellevue_settings CanonicalSettings(bellevue_settings settings) {
  for (const Option& option : kOptions) {
    const int32_t profile = option.description.profile;
    if (profile != kAnyProfile && profile != settings.profile) {
      settings.*option.field = option.description.default_value;
    }
  }
  // So that a program which knows only the quality does not take the file for lossless.
  if (settings.max_error != 0) {
    settings.quality = kLosslessQuality - 1;
  }
  if (!UsesQuality(settings)) {
    settings.tune = BELLEVUE_TUNE_VISUAL;
  }
  if (settings.quality == kLosslessQuality) {
    settings.lossy_alpha = 0;
  }
  settings.quantizer = std::max(settings.quantizer, 1);
  return settings;
}

}  // namespace bellevue::core
