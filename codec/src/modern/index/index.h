// The index: the tile grid, the channel groups, and where each tile's chunks lie.
#ifndef BELLEVUE_MODERN_INDEX_INDEX_H_
#define BELLEVUE_MODERN_INDEX_INDEX_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "common/bytes.h"
#include "common/memory.h"
#include "modern/index/channel_groups.h"
#include "modern/index/chunk.h"
#include "modern/index/quantizer_steps.h"
#include "modern/index/tile_grid.h"

namespace bellevue::core::modern {

struct StoredGroup {
  ChannelGroup channels;
  LossyFormat lossy;
};

struct StoredChunk {
  ChunkKind kind;
  uint64_t offset = 0;
  std::array<uint32_t, kMaxSegments> sizes{};
  std::array<uint32_t, kMaxSegments> checksums{};
  size_t base_distance = 0;  // If not 0, it holds the differences from the chunk so many before.
};

// A preview is the image at this level, stored as an image of its own after the tiles.
inline constexpr int kPreviewLevel = 3;

inline ImageSpec PreviewSpec(const ImageSpec& image) {
  return {static_cast<uint32_t>(Halved(image.width, kPreviewLevel)),
          static_cast<uint32_t>(Halved(image.height, kPreviewLevel)), image.format};
}

struct Index {
  TileGrid grid;
  Vector<StoredGroup> groups;
  Vector<StoredChunk> chunks;
  Vector<size_t> first_chunks;  // For each group of each tile, and one past the last.
  std::unique_ptr<Index> preview;

  [[nodiscard]] std::span<const StoredChunk> ChunksOf(size_t tile, size_t group) const {
    const size_t i = tile * groups.size() + group;
    return std::span(chunks).subspan(first_chunks[i], first_chunks[i + 1] - first_chunks[i]);
  }
};

// The chunk's sizes and checksums.
StoredChunk Describe(const CodedChunk& chunk);

Bytes IndexPreamble(const TileGrid& grid, std::span<const StoredGroup> groups,
                    const PixelFormat& format, bool has_preview);
void AppendIndexEntry(Bytes& index, const StoredChunk& chunk);
// In place of an entry: the chunk is the same as the one `distance` before it.
void AppendRepeat(Bytes& index, size_t distance);
// Before an entry or a repeat.
void AppendBase(Bytes& index, size_t distance);
Index ReadIndex(ByteSpan bytes, const ImageSpec& image, const FormatVersion& version,
                uint64_t payload_size);

// No valid index for this image is longer. An image need not have its channels yet.
uint64_t MaxIndexBytes(const ImageSpec& image);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_INDEX_INDEX_H_
