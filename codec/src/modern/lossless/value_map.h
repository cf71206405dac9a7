// A value map stands between a chunk's samples and the smaller, denser numbers that its tool codes.
// It serves widened and sparse samples, floating-point ones, and a bounded error.
#ifndef BELLEVUE_MODERN_LOSSLESS_VALUE_MAP_H_
#define BELLEVUE_MODERN_LOSSLESS_VALUE_MAP_H_

#include <array>
#include <cstdint>
#include <limits>

#include "common/memory.h"
#include "modern/base/bits.h"
#include "modern/base/raster.h"

namespace bellevue::core::modern {

// A key is a sample as an unsigned number in the order of its values. For half and float, +0 is in
// the middle, and -0 takes the one number that is left, so that trailing zero bits stay zero.
template <class Sample>
Sample FloatingToKey(Sample bits) {
  constexpr Sample kSign = Sample{1} << (8 * sizeof(Sample) - 1);
  return static_cast<Sample>(bits > kSign ? 0 - bits : bits ^ kSign);
}

template <class Sample>
Sample KeyToFloating(Sample key) {
  constexpr Sample kSign = Sample{1} << (8 * sizeof(Sample) - 1);
  return static_cast<Sample>(key < kSign && key != 0 ? 0 - key : key ^ kSign);
}

// The key of the coded number n is table[n] if there is a table, and otherwise
// (n * factor + offset) / divisor. Both stop at their largest.
struct ChannelMap {
  uint32_t factor = 1;
  uint32_t offset = 0;
  uint32_t divisor = 1;
  Vector<uint32_t> table{};

  bool operator==(const ChannelMap&) const = default;

  [[nodiscard]] uint32_t Key(uint32_t number, uint32_t largest_key) const {
    if (!table.empty()) {
      return table[std::min<size_t>(number, table.size() - 1)];
    }
    const uint64_t scaled = uint64_t{number} * factor + offset;
    return static_cast<uint32_t>(
        std::min<uint64_t>(divisor == 1 ? scaled : scaled / divisor, largest_key));
  }
};

struct ValueMap {
  SampleType coded_type = SampleType::kUint8;  // Unsigned, and no wider than the samples.
  std::array<ChannelMap, kMaxGroupChannels> channels{};

  // What a chunk that stores no map has: the keys as they are.
  static ValueMap Identity(const GroupFormat& format);

  bool operator==(const ValueMap&) const = default;
};

uint32_t LargestKey(const GroupFormat& format);

Bytes WriteValueMap(const ValueMap& map, size_t channels);
// Moves `segment` past it.
ValueMap ReadValueMap(ByteSpan& segment, const GroupFormat& format);

// Gives each sample the number whose key is nearest. Returns the raster itself if nothing changes.
Raster ApplyValueMap(Arena& arena, const ValueMap& map, const Raster& raster);

void UndoValueMap(Arena& arena, const ValueMap& map, const Raster& coded, const GroupFormat& format,
                  Rows out);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_VALUE_MAP_H_
