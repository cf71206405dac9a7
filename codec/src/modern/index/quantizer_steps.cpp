#include "modern/index/quantizer_steps.h"

#include <string>

namespace bellevue::core::modern {
namespace {

constexpr uint8_t kLossyChannelsMask = 0x07;
constexpr uint8_t kDecorrelatedBit = 0x20;

template <class Format, class Visit>
void ForEachStep(Format& lossy, Visit visit) {
  for (size_t c = 0; c < lossy.colour.channels; ++c) {
    visit(lossy.steps[c].low);
    for (auto& level : lossy.steps[c].bands) {
      for (auto& step : level) {
        visit(step);
      }
    }
  }
}

}  // namespace

void WriteLossyFormat(const LossyFormat& lossy, Bytes& index) {
  index.push_back(static_cast<uint8_t>(lossy.colour.channels |
                                       (lossy.colour.decorrelate ? kDecorrelatedBit : 0U)));
  ForEachStep(lossy, [&](uint32_t step) { AppendVarint(index, step); });
}

LossyFormat ReadLossyFormat(ByteReader& reader, const LayerFormat& group) {
  LossyFormat lossy;
  const uint8_t byte = reader.Byte();
  lossy.colour.channels = byte & kLossyChannelsMask;
  lossy.colour.decorrelate = (byte & kDecorrelatedBit) != 0;
  if ((byte & ~(kLossyChannelsMask | kDecorrelatedBit)) != 0 ||
      lossy.colour.channels > group.channels ||
      (lossy.colour.decorrelate && lossy.colour.channels < 3)) {
    FailDamaged("the index names lossy channels that the image does not have");
  }
  ForEachStep(lossy, [&](uint32_t& step) {
    const uint64_t stored = reader.Varint();
    if (stored == 0 || stored > MaxStep(group.sample_bytes())) {
      FailDamaged("the index gives a quantizer step of " + std::to_string(stored));
    }
    step = static_cast<uint32_t>(stored);
  });
  return lossy;
}

}  // namespace bellevue::core::modern
