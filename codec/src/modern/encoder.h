// Cuts the rows into tiles, has them coded, and writes them in order.
#ifndef BELLEVUE_MODERN_ENCODER_H_
#define BELLEVUE_MODERN_ENCODER_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "common/profile.h"

namespace bellevue::core::modern {

std::unique_ptr<ProfileEncoder> CreateEncoder(const Job& job, PayloadSink sink);

// For each channel, whether the quality or the largest error applies. `settings` are canonical.
std::vector<bool> LossyChannels(const PixelFormat& format, const bellevue_settings& settings);

uint64_t MaxPayloadBytes(const ImageSpec& image);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_ENCODER_H_
