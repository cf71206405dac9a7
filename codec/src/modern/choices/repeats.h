// Finds chunks that have been written before, as the tiles of a tiling texture have.
#ifndef BELLEVUE_MODERN_CHOICES_REPEATS_H_
#define BELLEVUE_MODERN_CHOICES_REPEATS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <unordered_map>
#include <utility>

#include "modern/index/index.h"

namespace bellevue::core::modern {

class RepeatFinder {
 public:
  // Lossy chunks are smaller, and their encoder needs more memory for itself.
  explicit RepeatFinder(bool lossy) : room_(size_t{lossy ? 1U : 6U} << 20) {}

  // The number of an earlier chunk with the very same bytes as chunk `number`.
  std::optional<size_t> Find(const CodedChunk& chunk, const StoredChunk& entry, size_t number) {
    if (const auto found = seen_.find(KeyOf(entry)); found != seen_.end()) {
      Seen& seen = found->second;
      if (seen.chunk.kind != chunk.kind || seen.chunk.segments != chunk.segments) {
        return std::nullopt;
      }
      return std::exchange(seen.number, number);  // The nearer, the shorter its distance.
    }
    return std::nullopt;
  }

  // Once the room is used up, only small chunks such as flat ones are still kept.
  void Keep(CodedChunk chunk, const StoredChunk& entry, size_t number) {
    const size_t cost = chunk.size() + sizeof(Seen);
    if (kept_bytes_ + cost <= (chunk.size() <= kSmallBytes ? room_ + room_ / 8 : room_)) {
      seen_.emplace(KeyOf(entry), Seen{std::move(chunk), number});
      kept_bytes_ += cost;
    }
  }

 private:
  static constexpr size_t kSmallBytes = 256;

  struct Seen {
    CodedChunk chunk;
    size_t number;
  };

  static uint64_t KeyOf(const StoredChunk& entry) {
    uint64_t key = 0;
    for (size_t s = 0; s < entry.kind.segment_count(); ++s) {
      key = key * 0x9E3779B97F4A7C15 + (uint64_t{entry.sizes[s]} << 32 | entry.checksums[s]);
    }
    return key;
  }

  size_t room_;
  std::unordered_map<uint64_t, Seen, std::hash<uint64_t>, std::equal_to<>,
                     Allocator<std::pair<const uint64_t, Seen>>>
      seen_;
  size_t kept_bytes_ = 0;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_REPEATS_H_
