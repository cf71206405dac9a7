// The higher efforts' second look at a quantized level. It moves a value to its other neighbour, or
// to zero, where the bits saved are worth more than the error. And as the wavelet is not quite
// orthogonal, it has each band, and then the low band, make up for the errors of the others.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSY_LEVEL_OPTIMIZER_H_
#define BELLEVUE_MODERN_CHOICES_LOSSY_LEVEL_OPTIMIZER_H_

#include "modern/choices/lossy/tuning.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

template <class T>
struct QuantizedLevel {
  int level;
  const Planes<T>& bands;  // Before quantization.
  CoefficientPlanes<T>& coefficients;
  const CoefficientPlanes<T>* parents;   // A guess at them will do. Null if there are none.
  const CoefficientPlanes<T>* children;  // Likewise null.
  const Planes<T>& low;                  // Corrections are added to it.
};

template <class T>
void OptimizeLevel(EncoderWorkspace& workspace, const Tuning& tuning, const BlockScales& scales,
                   const QuantizedLevel<T>& level);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSY_LEVEL_OPTIMIZER_H_
