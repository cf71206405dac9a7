// Shuffles between a run of rANS words and the up to eight lanes that a bit mask picks.
#ifndef BELLEVUE_MODERN_KERNELS_LANE_SHUFFLES_H_
#define BELLEVUE_MODERN_KERNELS_LANE_SHUFFLES_H_

#include <array>
#include <cstddef>
#include <cstdint>

namespace bellevue::core::modern {

template <size_t kWidth>
using LaneShuffles = std::array<std::array<int32_t, kWidth>, size_t{1} << kWidth>;

// Byte indices that put consecutive words in the low halves of the picked lanes, and zero the rest.
template <size_t kWidth>
alignas(32) inline constexpr LaneShuffles<kWidth> kSpreadWords = [] {
  LaneShuffles<kWidth> table{};
  for (size_t mask = 0; mask < table.size(); ++mask) {
    uint32_t next = 0x80800100;
    for (size_t lane = 0; lane < kWidth; ++lane) {
      const bool picked = (mask >> lane & 1) != 0;
      table[mask][lane] = static_cast<int32_t>(picked ? next : 0x80808080);
      next += picked ? 0x0202 : 0;
    }
  }
  return table;
}();

// Lane indices that move the lanes that are not picked, in order, to the top of the vector.
template <size_t kWidth>
alignas(32) inline constexpr LaneShuffles<kWidth> kPackOthersHigh = [] {
  LaneShuffles<kWidth> table{};
  for (size_t mask = 0; mask < table.size(); ++mask) {
    size_t place = kWidth;
    for (size_t lane = kWidth; lane-- > 0;) {
      if ((mask >> lane & 1) == 0) {
        table[mask][--place] = static_cast<int32_t>(lane);
      }
    }
  }
  return table;
}();

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_KERNELS_LANE_SHUFFLES_H_
