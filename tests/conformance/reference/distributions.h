// "Distributions".
#ifndef BELLEVUE_TESTS_CONFORMANCE_REFERENCE_DISTRIBUTIONS_H_
#define BELLEVUE_TESTS_CONFORMANCE_REFERENCE_DISTRIBUTIONS_H_

#include <array>
#include <vector>

namespace reference {

inline constexpr int kEscape = 255;
inline constexpr std::array kLeast = {0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 256};
inline constexpr std::array kRaw = {0, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 8};

struct Slot {
  int symbol;
  int frequency;
  int first;
};

// The 1024 slots of a distribution.
const std::vector<Slot>& Slots(int shape, int scale);

}  // namespace reference

#endif  // BELLEVUE_TESTS_CONFORMANCE_REFERENCE_DISTRIBUTIONS_H_
