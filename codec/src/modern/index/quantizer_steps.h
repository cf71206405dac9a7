// The quantizer's steps, as the index holds them.
#ifndef BELLEVUE_MODERN_INDEX_QUANTIZER_STEPS_H_
#define BELLEVUE_MODERN_INDEX_QUANTIZER_STEPS_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "common/bytes.h"
#include "common/format_versions.h"
#include "common/memory.h"
#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {

inline constexpr size_t kBands = 3;

struct ChannelSteps {
  uint32_t low = 1;
  std::array<std::array<uint32_t, kBands>, kLevels> bands{};  // [level - 1][x, y or t]
};

constexpr uint32_t MaxStep(size_t sample_bytes) { return sample_bytes == 1 ? 4095 : 4095 << 8; }

// How a lossy chunk's channels are mixed and quantized. It has no channels if no chunk uses it.
struct StepTable {
  ColourMode colour{0, true, false};
  std::array<ChannelSteps, kMaxGroupChannels> steps;
  // For half and float: the fine levels are narrow, and have no fraction bits, nor do their steps.
  bool narrow_fine_levels = false;
};

inline constexpr size_t kMaxStepTables = 64;

// What the lossy chunks of a channel group share. They hold its first channels(), if any.
struct LossyFormat {
  Vector<StepTable> tables;  // Without chunk choices, at most one.
  bool chunk_choices = false;

  [[nodiscard]] size_t channels() const;
  // Whether an entry in the index may describe a lossy chunk so.
  [[nodiscard]] bool Admits(size_t chunk_channels, bool decorrelated) const;
};

void WriteLossyFormat(const LossyFormat& lossy, Bytes& index);
LossyFormat ReadLossyFormat(ByteReader& reader, const GroupFormat& group,
                            const FormatVersion& version);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_INDEX_QUANTIZER_STEPS_H_
