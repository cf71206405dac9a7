// Grids of numbers, and "Notation".
#ifndef BELLEVUE_TESTS_CONFORMANCE_REFERENCE_PLANE_H_
#define BELLEVUE_TESTS_CONFORMANCE_REFERENCE_PLANE_H_

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "conformance/reference/decoder.h"

namespace reference {

inline int Half(int n, int k) { return (n + (1 << k) - 1) >> k; }

inline int BitsOf(int type) { return std::array{8, 16, 16, 32, 32}.at(type); }
inline bool IsFloating(int type) { return type == kHalf || type == kFloat; }
inline const char* NameOf(int type) {
  return std::array{"u8", "u16", "half", "float", "u32"}.at(type);
}

inline int64_t Median(int64_t a, int64_t b, int64_t c) {
  return std::clamp(c, std::min(a, b), std::max(a, b));
}

// Wraps to the bits of a coefficient. Only a shift or a comparison can tell whether the sums and
// products before it wrapped, so formulas wrap just there, and at their end.
struct Wrap {
  int sample_bits;

  [[nodiscard]] bool narrow() const { return sample_bits == 8; }
  [[nodiscard]] bool deep() const { return sample_bits == 32; }
  [[nodiscard]] bool wide() const { return sample_bits == 16; }
  [[nodiscard]] int64_t max_sample() const { return (int64_t{1} << sample_bits) - 1; }
  int64_t operator()(int64_t value) const {
    return narrow() ? static_cast<int16_t>(value) : static_cast<int32_t>(value);
  }
};

struct Plane {
  Plane() = default;
  Plane(int columns, int rows) : width(columns), height(rows), values(columns * rows) {}

  int64_t& At(int i, int j) { return values.at(j * width + i); }
  [[nodiscard]] bool Holds(int i, int j) const {
    return i >= 0 && i < width && j >= 0 && j < height;
  }

  // Is 0 outside.
  int64_t operator()(int i, int j) const { return Holds(i, j) ? values[j * width + i] : 0; }

  [[nodiscard]] int64_t Nearest(int i, int j) const {
    return (*this)(std::clamp(i, 0, width - 1), std::clamp(j, 0, height - 1));
  }

  // Drops what falls outside.
  void Put(int i, int j, int64_t value) {
    if (Holds(i, j)) {
      At(i, j) = value;
    }
  }

  // Visits every place in reading order.
  template <class Visit>
  void ForEach(Visit visit) const {
    for (int j = 0; j < height; ++j) {
      for (int i = 0; i < width; ++i) {
        visit(i, j);
      }
    }
  }

  [[nodiscard]] Plane Part(int left, int top, int columns, int rows) const {
    Plane part(columns, rows);
    part.ForEach([&](int i, int j) { part.At(i, j) = (*this)(left + i, top + j); });
    return part;
  }

  void Paste(const Plane& part, int left, int top) {
    part.ForEach([&](int i, int j) { At(left + i, top + j) = part(i, j); });
  }

  int width = 0;
  int height = 0;
  std::vector<int64_t> values;
};

using Planes = std::vector<Plane>;           // One for each channel.
using Pyramid = std::array<Planes, kSizes>;  // At scale 2^index.

}  // namespace reference

#endif  // BELLEVUE_TESTS_CONFORMANCE_REFERENCE_PLANE_H_
