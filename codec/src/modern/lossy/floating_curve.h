// Half and float go through the lossy coder as 16-bit codes: a power curve up to 1 and a logarithm
// above, so that an error weighs about alike at any exposure.
#ifndef BELLEVUE_MODERN_LOSSY_FLOATING_CURVE_H_
#define BELLEVUE_MODERN_LOSSY_FLOATING_CURVE_H_

#include <cstdint>

namespace bellevue::core::modern {

// Negative values lie below this code, as a mirror image.
inline constexpr uint16_t kCodeOfZero = 32768;
inline constexpr uint32_t kCodesUpToOne = 5376;
inline constexpr uint16_t kLargestHalf = 0x7BFF;

// The bits of a half or a float, by the code. Those below kCodeOfZero give zero unless `negative`.
template <class Sample>
const Sample* SamplesOfCodes(bool negative);

// By the bits of a half without its sign, up to kLargestHalf: the nearest distance.
const uint16_t* CodesOfHalves();

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSY_FLOATING_CURVE_H_
