// Samples of any type as the numbers that they stand for: 0 to 1 for 8 and 16 bits.
#ifndef BELLEVUE_TOOLS_FORMATS_SAMPLES_H_
#define BELLEVUE_TOOLS_FORMATS_SAMPLES_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace bellevue::tools {

inline bool IsFraction(uint32_t type) { return type == BELLEVUE_UINT8 || type == BELLEVUE_UINT16; }
// Such as "half" or "uint8".
std::string TypeName(uint32_t type);

double ValueOfHalf(uint16_t bits);

// One channel of a row, `frame.width` values. Storing rounds to the nearest, and returns false if
// it had to clip a value to the range of an 8- or 16-bit type.
std::vector<double> LoadChannel(const Frame& frame, size_t channel, const uint8_t* row);
bool StoreChannel(const std::vector<double>& values, const Frame& frame, size_t channel,
                  uint8_t* row);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_SAMPLES_H_
