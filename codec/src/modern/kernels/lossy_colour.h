// The lossy colour transform on one value of each channel. It is linear, so it serves for
// coefficients as well as for pixels.
#ifndef BELLEVUE_MODERN_KERNELS_LOSSY_COLOUR_H_
#define BELLEVUE_MODERN_KERNELS_LOSSY_COLOUR_H_

#include <cstdint>

#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {

template <class T>
int64_t Mix(T value, int factor) {
  return static_cast<T>(static_cast<int32_t>(int64_t{value} * factor + 512) >> 10);
}

// From red, green and blue to luma and two chromas.
template <class T>
void DecorrelateLossy(T& first, T& second, T& third) {
  const auto u = static_cast<T>(int64_t{third} - second);
  const auto v = static_cast<T>(int64_t{first} - second);
  const auto blueness = static_cast<T>(u - Mix(v, kRedInBlue));
  first = static_cast<T>(second + Mix(v, kRedInLuma) + Mix(u, kBlueInLuma));
  second = static_cast<T>(blueness >> 1);
  third = static_cast<T>(static_cast<T>(v - Mix(blueness, kBlueInRed)) >> 1);
}

template <class T>
void CorrelateLossy(T& first, T& second, T& third) {
  const auto blueness = static_cast<T>(2 * int64_t{second});
  const auto v = static_cast<T>(2 * int64_t{third} + Mix(blueness, kBlueInRed));
  const auto u = static_cast<T>(blueness + Mix(v, kRedInBlue));
  second = static_cast<T>(first - Mix(v, kRedInLuma) - Mix(u, kBlueInLuma));
  first = static_cast<T>(int64_t{v} + second);
  third = static_cast<T>(int64_t{u} + second);
}

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_KERNELS_LOSSY_COLOUR_H_
