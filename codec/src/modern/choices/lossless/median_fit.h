// The encoder's choice of colour transform and weights for the median predictor.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSLESS_MEDIAN_FIT_H_
#define BELLEVUE_MODERN_CHOICES_LOSSLESS_MEDIAN_FIT_H_

#include "modern/prediction/median.h"

namespace bellevue::core::modern {

struct FitOptions {
  bool independent = false;  // Green is not subtracted.
  int rounds = 1;  // Of least squares. 0 leaves the plain median; later ones mind outliers less.
};

// `sample` is as SampleRows makes it.
MedianPlan FitMedian(EncoderWorkspace& workspace, const Raster& sample, FitOptions options);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSLESS_MEDIAN_FIT_H_
