// Arrays of coefficients. T is int16_t for 8-bit images and int32_t for 16-bit ones.
#ifndef BELLEVUE_MODERN_BASE_PLANE_H_
#define BELLEVUE_MODERN_BASE_PLANE_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "modern/base/arena.h"
#include "modern/base/raster.h"

namespace bellevue::core::modern {

// Kernels work in whole vectors, so they may touch this many elements beside a row.
inline constexpr size_t kRowSlack = 64;

template <class T>
struct Plane {
  T* origin = nullptr;
  size_t stride = 0;
  size_t row_mask = 0;

  [[nodiscard]] T* row(size_t y) const { return origin + (y & row_mask) * stride; }
};

template <class T>
using Planes = std::array<Plane<T>, kMaxGroupChannels>;

template <class T>
using RowSet = std::array<T*, kMaxGroupChannels>;

template <class T>
RowSet<T> RowsAt(const Planes<T>& planes, size_t y) {
  return {planes[0].row(y), planes[1].row(y), planes[2].row(y), planes[3].row(y)};
}

template <class T>
Planes<T> NewPlanes(Arena& arena, size_t channels, size_t width, size_t rows) {
  const size_t stride = RoundUp(width, kRowSlack) + kRowSlack;
  Planes<T> planes;
  for (size_t c = 0; c < channels; ++c) {
    planes[c] = {arena.Take<T>(stride * rows + 2 * kRowSlack) + kRowSlack, stride, SIZE_MAX};
  }
  return planes;
}

// Planes that hold only their last `rows` rows, a power of two, and so stay in the cache.
template <class T>
Planes<T> NewRings(Arena& arena, size_t channels, size_t width, size_t rows) {
  Planes<T> planes = NewPlanes<T>(arena, channels, width, rows);
  for (Plane<T>& plane : planes) {
    plane.row_mask = rows - 1;
  }
  return planes;
}

template <class T>
T* NewZeroRow(Arena& arena, size_t width) {
  return arena.TakeZeroed<T>(RoundUp(width, kRowSlack) + 2 * kRowSlack) + kRowSlack;
}

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_BASE_PLANE_H_
