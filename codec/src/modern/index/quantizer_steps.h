// The quantizer's steps, as the index holds them.
#ifndef BELLEVUE_MODERN_INDEX_QUANTIZER_STEPS_H_
#define BELLEVUE_MODERN_INDEX_QUANTIZER_STEPS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/bytes.h"
#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {

inline constexpr size_t kBands = 3;

struct ChannelSteps {
  uint32_t low = 1;
  std::array<std::array<uint32_t, kBands>, kLevels> bands{};  // [level - 1][x, y or t]
};

constexpr uint32_t MaxStep(size_t sample_bytes) { return sample_bytes == 1 ? 4095 : 4095 << 8; }

// How a lossy layer's channels are mixed and quantized. It has no channels if no layer uses it.
struct StepTable {
  ColourMode colour{0, true, false};
  std::array<ChannelSteps, kMaxLayerChannels> steps;
  // For half and float: the fine levels are narrow, and have no fraction bits, nor do their steps.
  bool narrow_fine_levels = false;
};

inline constexpr size_t kMaxStepTables = 64;

// From this format version on, a lossy layer names its step table and may pin blocks.
inline constexpr uint32_t kLayerChoicesVersion = 2;

// What the lossy layers of a channel group share. They hold its first channels(), if any.
struct LossyFormat {
  std::vector<StepTable> tables;  // Without layer choices, at most one.
  bool layer_choices = false;

  [[nodiscard]] size_t channels() const;
  // Whether an entry in the index may describe a lossy layer so.
  [[nodiscard]] bool Admits(size_t layer_channels, bool decorrelated) const;
};

void WriteLossyFormat(const LossyFormat& lossy, Bytes& index);
LossyFormat ReadLossyFormat(ByteReader& reader, const LayerFormat& group, uint32_t format_version);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_INDEX_QUANTIZER_STEPS_H_
