// IEEE 754 binary16 by arithmetic, to check the library's conversions against.
#ifndef BELLEVUE_TESTS_SUPPORT_HALF_H_
#define BELLEVUE_TESTS_SUPPORT_HALF_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace bellevue::test {

// A NaN loses its payload.
inline float HalfToFloat(uint32_t bits) {
  const auto exponent = static_cast<int>(bits >> 10 & 31);
  const auto fraction = static_cast<float>(bits & 1023);
  float magnitude =
      std::ldexp(exponent == 0 ? fraction : 1024 + fraction, std::max(exponent, 1) - 25);
  if (exponent == 31) {
    magnitude = fraction == 0 ? std::numeric_limits<float>::infinity()
                              : std::numeric_limits<float>::quiet_NaN();
  }
  return (bits & 0x8000) != 0 ? -magnitude : magnitude;
}

// To the nearest, and to even on a tie.
inline uint32_t FloatToHalf(float value) {
  const uint32_t sign = std::signbit(value) ? 0x8000 : 0;
  const float magnitude = std::abs(value);
  if (std::isnan(value) || magnitude >= 65520) {
    return sign | (std::isnan(value) ? 0x7E00 : 0x7C00);
  }
  const int exponent = std::max(std::ilogb(magnitude), -14);
  const auto steps = static_cast<uint32_t>(std::nearbyint(std::ldexp(magnitude, 10 - exponent)));
  return sign | (static_cast<uint32_t>(exponent + 14) * 1024 + steps);
}

}  // namespace bellevue::test

#endif  // BELLEVUE_TESTS_SUPPORT_HALF_H_
