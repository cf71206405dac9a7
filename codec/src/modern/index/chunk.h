// Chunks: some channels of one tile, coded by one tool into a few segments.
#ifndef BELLEVUE_MODERN_INDEX_CHUNK_H_
#define BELLEVUE_MODERN_INDEX_CHUNK_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "common/bytes.h"
#include "common/format_versions.h"
#include "modern/base/rect.h"

namespace bellevue::core::modern {

// The levels up to this one keep within their tile. A lossy chunk's others reach across tiles.
inline constexpr int kFineLevels = 2;

// The low band comes first, then the levels from coarse to fine.
inline constexpr size_t kMaxSegments = kLevels + 1;
constexpr size_t SegmentOfLevel(int level) { return kMaxSegments - static_cast<size_t>(level); }
inline constexpr size_t kCoarseSegments = SegmentOfLevel(kFineLevels);

struct Segments : std::array<ByteSpan, kMaxSegments> {
  // In a salvage, those from this one on are lost, and their levels count as zero.
  size_t intact = kMaxSegments;
};

// Numbered as in a file.
enum class Tool : uint8_t {
  kLossy = 0,
  kCoarseOnly = 1,  // For the lossy tiles around a lossless one.
  kWavelet = 2,
  kDifferences = 3,
  kZstandard = 4,
  kMedian = 5,
  kExceptions = 6,  // What the lossy chunk before it, of half or float, must not change.
};

struct ToolTraits {
  size_t segments;
  bool has_pixels;
  bool by_levels;  // Its segments are the wavelet's levels, so a reduced size needs only the first.
  bool shares_coarse_levels;  // With the tiles around it.
  bool takes_palette;         // And a value map, and any type of sample.
};

inline constexpr std::array<ToolTraits, 7> kToolTraits = {{
    {kMaxSegments, true, true, true, false},      // kLossy
    {kCoarseSegments, false, true, true, false},  // kCoarseOnly
    {kMaxSegments, true, true, false, false},     // kWavelet
    {1, true, false, false, true},                // kDifferences
    {1, true, false, false, true},                // kZstandard
    {1, true, false, false, true},                // kMedian
    {1, false, false, false, false},              // kExceptions
}};

static_assert(kFormatVersions.back().tools == kToolTraits.size());

constexpr bool Allows(const FormatVersion& version, Tool tool) {
  return static_cast<uint8_t>(tool) < version.tools;
}

struct ChunkKind {
  Tool tool = Tool::kWavelet;
  uint8_t channels = 0;
  bool decorrelated = false;
  bool palette = false;
  bool mapped = false;

  static ChunkKind FromByte(uint8_t byte) {
    return {static_cast<Tool>(byte & 7), static_cast<uint8_t>((byte >> 3 & 3) + 1),
            (byte & 0x20) != 0, (byte & 0x40) != 0, (byte & 0x80) != 0};
  }
  [[nodiscard]] uint8_t ToByte() const {
    return static_cast<uint8_t>(static_cast<int>(tool) | (channels - 1) << 3 |
                                (decorrelated ? 0x20 : 0) | (palette ? 0x40 : 0) |
                                (mapped ? 0x80 : 0));
  }

  bool operator==(const ChunkKind&) const = default;

  [[nodiscard]] bool IsKnownTo(const FormatVersion& version) const {
    return Allows(version, tool) && (!mapped || version.value_maps);
  }
  // Of a known kind.
  [[nodiscard]] bool IsPossible() const {
    return (!decorrelated || channels >= 3) && (!(palette || mapped) || traits().takes_palette);
  }

  [[nodiscard]] const ToolTraits& traits() const { return kToolTraits[static_cast<size_t>(tool)]; }
  [[nodiscard]] size_t segment_count() const { return traits().segments; }

  // Those that a reduction by `level` needs.
  [[nodiscard]] size_t SegmentsFor(int level) const {
    return traits().by_levels ? std::min(segment_count(), SegmentOfLevel(level)) : segment_count();
  }
};

struct CodedChunk {
  ChunkKind kind;
  std::array<Bytes, kMaxSegments> segments;

  // With its share of the index.
  [[nodiscard]] size_t size() const {
    constexpr size_t kUsualEntryBytes = 6;
    size_t total = 0;
    for (size_t s = 0; s < kind.segment_count(); ++s) {
      total += segments[s].size() + kUsualEntryBytes;
    }
    return total;
  }
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_INDEX_CHUNK_H_
