// The index: the tile grid, the quantizer's steps, and where each tile's layers lie.
#ifndef BELLEVUE_MODERN_LAYOUT_H_
#define BELLEVUE_MODERN_LAYOUT_H_

#include <bellevue/bellevue.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "common/bytes.h"
#include "modern/geometry.h"
#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {

enum class Tool : uint8_t {
  kLossy = 0,
  kGuide = 1,  // No pixels: only the coarse levels, for the lossy tiles around an exact one.
  kWavelet = 2,
  kDifferences = 3,
  kZstandard = 4,
};

// The levels up to this one keep within their tile. A lossy layer's others reach across tiles.
inline constexpr int kFineLevels = 2;

// The low band comes first, then the levels from coarse to fine.
inline constexpr size_t kMaxSegments = kLevels + 1;
constexpr size_t SegmentOfLevel(int level) { return kMaxSegments - static_cast<size_t>(level); }
inline constexpr size_t kCoarseSegments = SegmentOfLevel(kFineLevels);

using Segments = std::array<ByteSpan, kMaxSegments>;

// A tile is one or more layers, each holding the next few of its channels.
struct LayerKind {
  Tool tool = Tool::kWavelet;
  uint8_t channels = 0;
  bool decorrelated = false;
  bool palette = false;

  [[nodiscard]] bool has_coarse_levels() const { return tool <= Tool::kGuide; }
  [[nodiscard]] size_t segment_count() const {
    return tool == Tool::kGuide ? kCoarseSegments : (tool <= Tool::kWavelet ? kMaxSegments : 1);
  }
};

struct CodedLayer {
  LayerKind kind;
  std::array<Bytes, kMaxSegments> segments;

  [[nodiscard]] size_t size() const;  // With its share of the index.
};

inline constexpr size_t kBands = 3;

struct ChannelSteps {
  uint32_t low = 1;
  std::array<std::array<uint32_t, kBands>, kLevels> bands{};  // [level - 1][x, y or t]
};

constexpr uint32_t MaxStep(size_t sample_bytes) { return sample_bytes == 1 ? 4095 : 4095 << 8; }

// What all the lossy layers of a file share. They hold its first `colour.channels`, if any.
struct LossyFormat {
  ColourMode colour{0, true, false};
  std::array<ChannelSteps, kMaxChannels> steps;
};

struct StoredLayer {
  LayerKind kind;
  uint64_t offset = 0;
  std::array<uint32_t, kMaxSegments> sizes{};
  std::array<uint32_t, kMaxSegments> checksums{};
};

struct Index {
  TileGrid grid;
  LossyFormat lossy;
  std::vector<StoredLayer> layers;
  std::vector<size_t> first_layers;  // For each tile, and one past the last.

  [[nodiscard]] std::span<const StoredLayer> LayersOf(size_t tile) const {
    return std::span(layers).subspan(first_layers[tile],
                                     first_layers[tile + 1] - first_layers[tile]);
  }
};

Bytes IndexPreamble(const TileGrid& grid, const LossyFormat& lossy);
void AppendIndexEntry(Bytes& index, const CodedLayer& layer);
Index ReadIndex(ByteSpan bytes, const bellevue_image& image, uint64_t payload_size);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LAYOUT_H_
