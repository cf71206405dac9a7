// The modern profile's entry points.
#ifndef BELLEVUE_MODERN_MODERN_H_
#define BELLEVUE_MODERN_MODERN_H_

#include <cstdint>
#include <memory>

#include "common/profile.h"

namespace bellevue::core::modern {

std::unique_ptr<ProfileEncoder> CreateEncoder(const Job& job, PayloadSink sink);

// `payload` must outlive the decoder; `index` need not.
std::unique_ptr<ProfileDecoder> CreateDecoder(const Job& job, ByteSpan index,
                                              PayloadSource& payload);

// No valid index for this image is longer.
uint64_t MaxIndexBytes(const bellevue_image& image);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_MODERN_H_
