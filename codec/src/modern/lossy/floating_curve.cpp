#include "modern/lossy/floating_curve.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/samples.h"

namespace bellevue::core::modern {
namespace {

// Only operations that IEEE 754 defines to the last bit.
std::vector<float> BuildFloats() {
  constexpr double kGrowth = 1 + 2.2 / kCodesUpToOne;
  std::vector<float> values(2 * kCodeOfZero + 1);
  double value = 0;
  for (uint32_t code = 0; code <= kCodeOfZero; ++code) {
    const double share = static_cast<double>(code) / kCodesUpToOne;
    value = code <= kCodesUpToOne ? share * share * std::sqrt(std::sqrt(share)) : value * kGrowth;
    values[kCodeOfZero + code] =
        static_cast<float>(std::min(value, double{HalfToFloat(kLargestHalf)}));
  }
  return values;
}

std::vector<uint16_t> BuildHalves() {
  std::vector<uint16_t> halves(2 * kCodeOfZero + 1);
  std::transform(FloatsOfCodes(), FloatsOfCodes() + halves.size(), halves.begin(), FloatToHalf);
  return halves;
}

std::vector<uint16_t> BuildCodes() {
  const float* values = FloatsOfCodes() + kCodeOfZero;
  std::vector<uint16_t> codes(kLargestHalf + 1);
  uint16_t code = 0;
  for (uint16_t half = 0; half <= kLargestHalf; ++half) {
    while ((values[code] + values[code + 1]) / 2 < HalfToFloat(half)) {
      ++code;
    }
    codes[half] = code;
  }
  return codes;
}

}  // namespace

const float* FloatsOfCodes() {
  static const std::vector<float> table = BuildFloats();
  return table.data();
}

const uint16_t* HalvesOfCodes() {
  static const std::vector<uint16_t> table = BuildHalves();
  return table.data();
}

const uint16_t* CodesOfHalves() {
  static const std::vector<uint16_t> table = BuildCodes();
  return table.data();
}

}  // namespace bellevue::core::modern
