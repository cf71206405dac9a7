// The curve after which half and float are compared, by the search for a PSNR and by `compare`.
#ifndef BELLEVUE_SUPPORT_DWA_CURVE_H_
#define BELLEVUE_SUPPORT_DWA_CURVE_H_

#include <cmath>

namespace bellevue::support {

// OpenEXR's DWA has it: a gamma up to 1, and a logarithm above. What is not finite counts as 0.
inline double DwaCurved(double value) {
  const double size = std::isfinite(value) ? std::abs(value) : 0;
  return std::copysign(size <= 1 ? std::pow(size, 1 / 2.2) : std::log(size) / 2.2 + 1, value);
}

}  // namespace bellevue::support

#endif  // BELLEVUE_SUPPORT_DWA_CURVE_H_
