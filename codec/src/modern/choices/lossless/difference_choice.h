// The choice of the differences to take of each plane.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSLESS_DIFFERENCE_CHOICE_H_
#define BELLEVUE_MODERN_CHOICES_LOSSLESS_DIFFERENCE_CHOICE_H_

#include "modern/prediction/differences.h"

namespace bellevue::core::modern {

// Looks at one row in `interval`.
template <class T>
DifferencePlan PlanDifferences(EncoderWorkspace& workspace, const RowSource<T>& source,
                               const PlaneShape& shape, size_t channels, size_t interval);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSLESS_DIFFERENCE_CHOICE_H_
