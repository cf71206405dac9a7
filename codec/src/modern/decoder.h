// Finds the tiles that a view needs, reads no more of them than it must, and has them decoded.
#ifndef BELLEVUE_MODERN_DECODER_H_
#define BELLEVUE_MODERN_DECODER_H_

#include <memory>

#include "common/profile.h"
#include "modern/index/index.h"

namespace bellevue::core::modern {

// `payload` must outlive the decoder; `index` need not.
std::unique_ptr<ProfileDecoder> CreateDecoder(const Job& job, ByteSpan index,
                                              PayloadSource& payload);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_DECODER_H_
