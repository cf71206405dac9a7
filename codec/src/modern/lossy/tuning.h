// What a quality and a tuning mean. The file stores the outcome, so any of this
// may change without a new format.
#ifndef BELLEVUE_MODERN_LOSSY_TUNING_H_
#define BELLEVUE_MODERN_LOSSY_TUNING_H_

#include <cstddef>

#include "common/profile.h"
#include "modern/entropy/coefficient_planes.h"
#include "modern/index/index.h"
#include "modern/lossy/block_scales.h"

namespace bellevue::core::modern {

struct Tuning {
  LossyFormat format;
  DeadZone zone{};
  int masking = 0;  // How strongly the block scales follow the texture; 0 leaves them neutral.
};

// At quality 100 the format has no channels.
Tuning TuningFor(const bellevue_settings& settings, const LayerFormat& group);

// Sets the scales of one row of blocks: rows `first` to `end` of the first channel's first level.
template <class T>
void ChooseBlockScales(const Tuning& tuning, const PlaneShape& shape, const Plane<T>& bands,
                       size_t first, size_t end, BlockScales& scales);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSY_TUNING_H_
