// The grid of tiles.
#ifndef BELLEVUE_MODERN_INDEX_TILE_GRID_H_
#define BELLEVUE_MODERN_INDEX_TILE_GRID_H_

#include <algorithm>
#include <cstddef>

#include "common/memory.h"
#include "modern/base/arena.h"
#include "modern/base/rect.h"

namespace bellevue::core::modern {

// Tiles are numbered in reading order.
struct TileGrid {
  size_t width = 0;
  size_t height = 0;
  size_t tile_width = 0;
  size_t tile_height = 0;

  [[nodiscard]] size_t columns() const { return (width + tile_width - 1) / tile_width; }
  [[nodiscard]] size_t rows() const { return (height + tile_height - 1) / tile_height; }
  [[nodiscard]] size_t count() const { return columns() * rows(); }
  [[nodiscard]] Rect image() const { return {0, 0, width, height}; }

  [[nodiscard]] Rect Tile(size_t tile) const {
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): an image has a pixel.
    const Rect whole{tile % columns() * tile_width, tile / columns() * tile_height, tile_width,
                     tile_height};
    return whole.Intersect(image());
  }

  // The area with its margin: all that the coarse levels of a lossy chunk can bring to bear on it.
  [[nodiscard]] Rect Window(const Rect& area) const {
    return area.Grown(kTileUnit).Intersect(image());
  }

  [[nodiscard]] Vector<size_t> TilesIn(const Rect& area) const {
    Vector<size_t> tiles;
    for (size_t row = area.y / tile_height; row * tile_height < area.bottom(); ++row) {
      for (size_t column = area.x / tile_width; column * tile_width < area.right(); ++column) {
        tiles.push_back(row * columns() + column);
      }
    }
    return tiles;
  }

  // Enough rows of tiles at a time to keep the threads busy, within a bound on their bytes.
  [[nodiscard]] size_t BatchRows(size_t threads, size_t pixel_bytes) const {
    constexpr size_t kMaxBatchPixels = size_t{1} << 23;
    constexpr size_t kLeastWidth = 512;  // A narrower tile takes as much room, in padding.
    const size_t affordable = std::max<size_t>(
        1,
        kMaxBatchPixels / (std::max(width, kLeastWidth) * tile_height * ((pixel_bytes + 7) / 8)));
    return tile_height *
           std::min({(BusyTasks(threads) + columns() - 1) / columns(), affordable, rows()});
  }

  // Of lossy tiles. Low ones are mostly padding, and have no row below to wait for.
  [[nodiscard]] size_t MostTilesAtOnce(size_t threads) const {
    return rows() > 1 ? count() : BusyTasks(threads);
  }

  static size_t BusyTasks(size_t threads) { return threads > 1 ? 8 * threads : 1; }
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_INDEX_TILE_GRID_H_
