// What a quality and a tuning mean. The file stores the outcome, so any of this
// may change without a new format.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSY_TUNING_H_
#define BELLEVUE_MODERN_CHOICES_LOSSY_TUNING_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "common/profile.h"
#include "modern/entropy/coefficient_planes.h"
#include "modern/index/index.h"
#include "modern/lossy/block_scales.h"

namespace bellevue::core::modern {

// Sizes of a level are in these parts of a sample's value.
inline constexpr uint32_t kLevelUnit = 256;
inline constexpr uint32_t kFullRangeLevel = 257;

// What the steps depend on, besides the settings.
struct Content {
  bool independent = false;
  // For each channel, what stands for one level of an 8-bit image.
  std::array<uint32_t, kMaxGroupChannels> level_sizes = {kLevelUnit, kLevelUnit, kLevelUnit,
                                                         kLevelUnit};

  bool operator==(const Content& other) const = default;
};

struct Tuning {
  StepTable table;
  DeadZone zone{};
  int masking = 0;     // How strongly the block scales follow the texture; 0 leaves them neutral.
  int level_bits = 0;  // The first channel's bits below an 8-bit level.
  bool optimizes = false;     // Whether levels go through OptimizeLevel.
  int passes = 0;             // Its searches for better values.
  uint32_t black_margin = 0;  // For half and float, in codes: as WithBlackSunk takes it.
};

Tuning TuningFor(const bellevue_settings& settings, const GroupFormat& lossy,
                 const Content& content, bool has_codes);

// The same with narrow fine levels. Nothing if the steps are too small to be whole codes.
std::optional<Tuning> WithNarrowFineLevels(Tuning tuning);

// Sets the scales of one row of blocks: rows `first` to `end` of the first channel's first level.
template <class T>
void ChooseBlockScales(const Tuning& tuning, const PlaneShape& shape, const Plane<T>& bands,
                       size_t first, size_t end, BlockScales& scales);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSY_TUNING_H_
