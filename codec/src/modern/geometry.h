// Rectangles, and the grid of tiles.
#ifndef BELLEVUE_MODERN_GEOMETRY_H_
#define BELLEVUE_MODERN_GEOMETRY_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace bellevue::core::modern {

inline constexpr int kLevels = 5;
inline constexpr size_t kTileUnit = 64;
inline constexpr size_t kMaxTileSide = 1024;

// A side after halving it `level` times, rounding up.
constexpr size_t Halved(size_t side, int level) {
  return (side + (size_t{1} << level) - 1) >> level;
}

struct Rect {
  size_t x = 0;
  size_t y = 0;
  size_t width = 0;
  size_t height = 0;

  [[nodiscard]] size_t right() const { return x + width; }
  [[nodiscard]] size_t bottom() const { return y + height; }
  [[nodiscard]] size_t area() const { return width * height; }

  // The corner must be a multiple of 2^level.
  [[nodiscard]] Rect AtLevel(int level) const {
    return {x >> level, y >> level, Halved(width, level), Halved(height, level)};
  }
  [[nodiscard]] Rect RelativeTo(const Rect& outer) const {
    return {x - outer.x, y - outer.y, width, height};
  }
  [[nodiscard]] Rect Intersect(const Rect& other) const {
    const size_t left = std::max(x, other.x);
    const size_t top = std::max(y, other.y);
    return {left, top, std::max(left, std::min(right(), other.right())) - left,
            std::max(top, std::min(bottom(), other.bottom())) - top};
  }
};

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
    const Rect whole{tile % columns() * tile_width, tile / columns() * tile_height, tile_width,
                     tile_height};
    return whole.Intersect(image());
  }

  // The area with its margin: all that the coarse levels of a lossy layer can bring to bear on it.
  [[nodiscard]] Rect Window(const Rect& area) const {
    const size_t left = std::min(area.x, kTileUnit);
    const size_t top = std::min(area.y, kTileUnit);
    const Rect grown{area.x - left, area.y - top, left + area.width + kTileUnit,
                     top + area.height + kTileUnit};
    return grown.Intersect(image());
  }

  [[nodiscard]] std::vector<size_t> TilesIn(const Rect& area) const {
    std::vector<size_t> tiles;
    for (size_t row = area.y / tile_height; row * tile_height < area.bottom(); ++row) {
      for (size_t column = area.x / tile_width; column * tile_width < area.right(); ++column) {
        tiles.push_back(row * columns() + column);
      }
    }
    return tiles;
  }

  // Enough rows of tiles at a time to keep the threads busy, within a bound on their pixels.
  [[nodiscard]] size_t BatchRows(int threads) const {
    constexpr size_t kTilesPerThread = 8;
    constexpr size_t kMaxBatchPixels = size_t{1} << 23;
    const size_t wanted = threads > 1 ? kTilesPerThread * static_cast<size_t>(threads) : 1;
    const size_t affordable = std::max<size_t>(1, kMaxBatchPixels / (width * tile_height));
    return tile_height * std::min({(wanted + columns() - 1) / columns(), affordable, rows()});
  }
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_GEOMETRY_H_
