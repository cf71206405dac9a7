// "Reduced sizes" of the chunks that are decoded whole.
#include <bit>
#include <cmath>
#include <numeric>

#include "conformance/reference/chunks.h"
#include "support/half.h"

namespace reference {
namespace {

int64_t Mean(const Plane& block, int type) {
  const int64_t n = std::ssize(block.values);
  if (!IsFloating(type)) {
    return (std::accumulate(block.values.begin(), block.values.end(), int64_t{0}) + n / 2) / n;
  }
  double sum = 0;
  for (int i = 0; i < block.width; ++i) {
    double column = 0;
    for (int j = 0; j < block.height; ++j) {
      const auto bits = static_cast<uint32_t>(block(i, j));
      column += type == kHalf ? bellevue::test::HalfToFloat(bits) : std::bit_cast<float>(bits);
    }
    sum += column;
  }
  if (std::isnan(sum)) {
    return type == kHalf ? 0x7E00 : 0x7FC00000;
  }
  const auto mean = static_cast<float>(sum / static_cast<double>(n));
  return type == kHalf ? bellevue::test::FloatToHalf(mean) : std::bit_cast<uint32_t>(mean);
}

}  // namespace

Pyramid Reduce(const Planes& whole, int type) {
  Pyramid pyramid = {whole};
  for (int s = 1; s < kSizes; ++s) {
    for (const Plane& plane : whole) {
      Plane means(Half(plane.width, s), Half(plane.height, s));
      means.ForEach([&](int i, int j) {
        const int columns = std::min(1 << s, plane.width - (i << s));
        const int rows = std::min(1 << s, plane.height - (j << s));
        means.At(i, j) = Mean(plane.Part(i << s, j << s, columns, rows), type);
      });
      pyramid[s].push_back(means);
    }
  }
  return pyramid;
}

}  // namespace reference
