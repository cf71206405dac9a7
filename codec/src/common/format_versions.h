// What each format version allows.
#ifndef BELLEVUE_COMMON_FORMAT_VERSIONS_H_
#define BELLEVUE_COMMON_FORMAT_VERSIONS_H_

#include <array>
#include <cstdint>

namespace bellevue::core {

struct FormatVersion {
  uint32_t number = 0;
  // In the header.
  bool classic_profile = false;
  bool listed_channels = false;  // Any channels, in place of grey or RGB and alpha.
  bool discard_hidden = false;   // Whether that setting is recorded.
  bool max_error = false;
  // In the index.
  bool preview = false;
  bool repeats = false;  // An entry may stand for an earlier chunk.
  bool bases = false;    // A chunk may hold its differences from an earlier one.
  // In chunks.
  uint8_t tools = 0;  // It has those whose number is below this.
  bool value_maps = false;
  bool chunk_choices = false;  // A lossy chunk names its step table and may pin blocks.
};

inline constexpr std::array<FormatVersion, 2> kFormatVersions = {{
    {.number = 1, .classic_profile = true, .tools = 5},
    {.number = 2,
     .listed_channels = true,
     .discard_hidden = true,
     .max_error = true,
     .preview = true,
     .repeats = true,
     .bases = true,
     .tools = 7,
     .value_maps = true,
     .chunk_choices = true},
}};

inline constexpr int32_t kNewestFormatVersion = kFormatVersions.back().number;

// `number` is from 1 to kNewestFormatVersion.
constexpr const FormatVersion& VersionOf(uint32_t number) { return kFormatVersions[number - 1]; }

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_FORMAT_VERSIONS_H_
