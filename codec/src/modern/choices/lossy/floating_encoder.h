// Turns half and float into the codes and the exceptions of lossy/floating_chunks.h.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSY_FLOATING_ENCODER_H_
#define BELLEVUE_MODERN_CHOICES_LOSSY_FLOATING_ENCODER_H_

#include <memory>

#include "modern/choices/lossy/group_encoder.h"

namespace bellevue::core::modern {

// As LossyGroupEncoder::Create.
std::unique_ptr<LossyGroupEncoder> CreateFloatingEncoder(const Job& job, const TileGrid& grid,
                                                         const ChannelGroup& group);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSY_FLOATING_ENCODER_H_
