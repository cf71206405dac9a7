// Rectangles, and the sizes that the format fixes.
#ifndef BELLEVUE_MODERN_BASE_RECT_H_
#define BELLEVUE_MODERN_BASE_RECT_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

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
  [[nodiscard]] Rect Enlarged(int level) const {
    return {x << level, y << level, width << level, height << level};
  }
  // It stops at the top and the left of the image.
  [[nodiscard]] Rect Grown(size_t margin) const {
    const size_t left = std::min(x, margin);
    const size_t top = std::min(y, margin);
    return {x - left, y - top, left + width + margin, top + height + margin};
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

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_BASE_RECT_H_
