// The quantizer's steps, as the index holds them.
#ifndef BELLEVUE_MODERN_INDEX_QUANTIZER_STEPS_H_
#define BELLEVUE_MODERN_INDEX_QUANTIZER_STEPS_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "common/bytes.h"
#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {

inline constexpr size_t kBands = 3;

struct ChannelSteps {
  uint32_t low = 1;
  std::array<std::array<uint32_t, kBands>, kLevels> bands{};  // [level - 1][x, y or t]
};

constexpr uint32_t MaxStep(size_t sample_bytes) { return sample_bytes == 1 ? 4095 : 4095 << 8; }

// What all the lossy layers of a channel group share. They hold its first `colour.channels`, if
// any.
struct LossyFormat {
  ColourMode colour{0, true, false};
  std::array<ChannelSteps, kMaxLayerChannels> steps;
};

void WriteLossyFormat(const LossyFormat& lossy, Bytes& index);
LossyFormat ReadLossyFormat(ByteReader& reader, const LayerFormat& group);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_INDEX_QUANTIZER_STEPS_H_
