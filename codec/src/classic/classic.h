// The classic profile's entry points: the codec of Matthias Bürcher's 2013 article.
#ifndef BELLEVUE_CLASSIC_CLASSIC_H_
#define BELLEVUE_CLASSIC_CLASSIC_H_

#include <cstdint>
#include <memory>

#include "common/profile.h"

namespace bellevue::core::classic {

constexpr uint32_t kBatchRows = 64;

std::unique_ptr<ProfileEncoder> CreateEncoder(const Job& job, PayloadSink sink);

// `payload` must outlive the decoder; `index` need not.
std::unique_ptr<ProfileDecoder> CreateDecoder(const Job& job, ByteSpan index,
                                              PayloadSource& payload);

uint64_t MaxIndexBytes(const ImageSpec& image);
uint64_t MaxPayloadBytes(const ImageSpec& image);

}  // namespace bellevue::core::classic

#endif  // BELLEVUE_CLASSIC_CLASSIC_H_
