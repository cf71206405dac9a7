// Samples of any type as numbers.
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

// One channel of a row, `frame.width` values.
void LoadChannel(const Frame& frame, size_t channel, const uint8_t* row,
                 std::vector<double>& values);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_SAMPLES_H_
