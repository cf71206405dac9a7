// Raw deflate streams through zlib, in pieces of bounded size.
#ifndef BELLEVUE_CLASSIC_DEFLATE_H_
#define BELLEVUE_CLASSIC_DEFLATE_H_

#include <cstddef>
#include <cstdint>
#include <functional>

#include "common/bytes.h"

namespace bellevue::core::classic {

// No deflate stream expands more than this.
inline constexpr uint64_t kMaxDeflateRatio = 1032;

using PieceSink = std::function<void(ByteSpan)>;

// Returns the next piece of input, or an empty one at the end.
using PieceSource = std::function<ByteSpan()>;

void Deflate(ByteSpan bytes, int level, const PieceSink& sink);

// The stream must end exactly where the input does. `sink` stops a bomb by throwing.
void Inflate(const PieceSource& source, const PieceSink& sink);

}  // namespace bellevue::core::classic

#endif  // BELLEVUE_CLASSIC_DEFLATE_H_
