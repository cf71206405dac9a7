// The encoder's choice of the tools to try on a tile.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSLESS_MODE_DECISION_H_
#define BELLEVUE_MODERN_CHOICES_LOSSLESS_MODE_DECISION_H_

#include "modern/choices/lossless/trials.h"

namespace bellevue::core::modern {

// Among the tools of format version 1.
void TryFirstTools(Trials& trials, const TileStatistics& statistics, const LosslessOptions& options,
                   int effort);

void TryAllTools(Trials& trials, const TileStatistics& statistics, const LosslessOptions& options,
                 int effort);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSLESS_MODE_DECISION_H_
