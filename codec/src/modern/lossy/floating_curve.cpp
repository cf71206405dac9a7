#include "modern/lossy/floating_curve.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/samples.h"

namespace bellevue::core::modern {
namespace {

// By the distance from kCodeOfZero. Only operations that IEEE 754 defines to the last bit.
std::vector<float> Magnitudes() {
  constexpr double kGrowth = 1 + 2.2 / kCodesUpToOne;
  std::vector<float> values(kCodeOfZero + 1);
  double value = 0;
  for (uint32_t code = 0; code <= kCodeOfZero; ++code) {
    const double share = static_cast<double>(code) / kCodesUpToOne;
    value = code <= kCodesUpToOne ? share * share * std::sqrt(std::sqrt(share)) : value * kGrowth;
    values[code] = static_cast<float>(std::min(value, double{HalfToFloat(kLargestHalf)}));
  }
  return values;
}

template <class Sample>
std::vector<Sample> BuildSamples(bool negative) {
  const std::vector<float> magnitudes = Magnitudes();
  const auto bits = [](float value) {
    return static_cast<Sample>(sizeof(Sample) == 2 ? FloatToHalf(value)
                                                   : std::bit_cast<uint32_t>(value));
  };
  std::vector<Sample> samples(size_t{2} * kCodeOfZero);
  for (size_t code = negative ? 0 : kCodeOfZero; code < samples.size(); ++code) {
    samples[code] =
        bits(code < kCodeOfZero ? -magnitudes[kCodeOfZero - code] : magnitudes[code - kCodeOfZero]);
  }
  return samples;
}

std::vector<uint16_t> BuildCodes() {
  const std::vector<float> values = Magnitudes();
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

template <class Sample>
const Sample* SamplesOfCodes(bool negative) {
  if (negative) {
    static const std::vector<Sample> table = BuildSamples<Sample>(true);
    return table.data();
  }
  static const std::vector<Sample> table = BuildSamples<Sample>(false);
  return table.data();
}

template const uint16_t* SamplesOfCodes(bool);
template const uint32_t* SamplesOfCodes(bool);

const uint16_t* CodesOfHalves() {
  static const std::vector<uint16_t> table = BuildCodes();
  return table.data();
}

}  // namespace bellevue::core::modern
