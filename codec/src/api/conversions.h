// What the functions of pixels.h and show.h share.
#ifndef BELLEVUE_API_CONVERSIONS_H_
#define BELLEVUE_API_CONVERSIONS_H_

#include <bellevue/pixels.h>

#include <cstdint>

namespace bellevue::core::api {

// All but its channels.
bellevue_conversion CheckedConversion(const bellevue_conversion* conversion);

uint32_t ScaleToFit(uint64_t longest, uint64_t side, int32_t fit, uint32_t largest_scale);

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_CONVERSIONS_H_
