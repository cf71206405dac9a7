// Reads a chunk's segments on the calling thread, for any thread to check.
#ifndef BELLEVUE_MODERN_INDEX_SEGMENT_READER_H_
#define BELLEVUE_MODERN_INDEX_SEGMENT_READER_H_

#include <cstddef>
#include <numeric>

#include "common/checksum.h"
#include "common/memory.h"
#include "common/profile.h"
#include "modern/index/index.h"

namespace bellevue::core::modern {

// Some consecutive segments of a chunk, read but not yet checked.
struct Fetched {
  const StoredChunk* chunk = nullptr;
  size_t first = 0;
  size_t end = 0;
  ByteSpan bytes;

  // Stops at the first whose checksum does not match.
  [[nodiscard]] Segments Check() const {
    Segments segments;
    ByteSpan rest = bytes;
    for (size_t s = first; s < end; ++s) {
      if (!ChecksumMatches(rest.first(chunk->sizes[s]), chunk->checksums[s])) {
        segments.intact = s;
        break;
      }
      segments[s] = rest.first(chunk->sizes[s]);
      rest = rest.subspan(chunk->sizes[s]);
    }
    return segments;
  }
};

class SegmentReader {
 public:
  explicit SegmentReader(PayloadSource& payload) : payload_(payload) {}

  // Lets the next fetches overwrite the earlier ones.
  void Recycle() { used_ = 0; }

  Fetched Fetch(const StoredChunk& chunk, size_t first, size_t end) {
    if (first >= end) {
      return {&chunk, 0, 0, {}};
    }
    if (used_ == storage_.size()) {
      storage_.emplace_back();
    }
    const auto size_before = [&](size_t s) {
      return std::accumulate(chunk.sizes.begin(), chunk.sizes.begin() + s, size_t{0});
    };
    return {&chunk, first, end,
            payload_.Read(chunk.offset + size_before(first), size_before(end) - size_before(first),
                          storage_[used_++])};
  }

 private:
  PayloadSource& payload_;
  Vector<Bytes> storage_;
  size_t used_ = 0;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_INDEX_SEGMENT_READER_H_
