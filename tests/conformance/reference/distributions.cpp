#include "conformance/reference/distributions.h"

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace reference {
namespace {

using Weights = std::array<int64_t, 256>;

Weights Weigh(int shape, int scale) {
  const int squarings = std::array{3, 2, 2, 1, 1, 0}.at(shape);
  const int64_t bell = std::array{6, 1, 0, 0, 0, 0}.at(shape);
  const int spike = std::array{0, 0, 0, 0, 1, 2}.at(shape);
  const int both = std::array{4, 4, 4, 4, 3, 2}.at(shape);
  const int64_t width = std::array{64, 81, 102}.at(scale % 3) << (scale / 3 + squarings);
  std::array<int64_t, 16> h{};
  for (int t = 1; t < 16; ++t) {
    const int64_t r = (int64_t{2 * kLeast[t] - 1} << 26) / width;
    h[t] = r + ((bell * r * r) >> 16);
  }
  const auto tail = [&](int a, int b) {
    int64_t s = (int64_t{1} << 40) / ((1 << 16) + h[a] + h[b]);
    for (int i = 0; i < squarings; ++i) {
      s = (s * s) >> 24;
    }
    s >>= a != 0 || b != 0 ? spike : 0;
    return a != 0 && b != 0 ? (s * both) >> 2 : s;
  };
  const auto slots = [](int64_t p) { return std::max<int64_t>(1, (p * 1024 + (1 << 23)) >> 24); };

  Weights weights{};
  int64_t left = 1 << 24;
  for (int b = 0; b < 15; ++b) {
    for (int a = 0; a < 15; ++a) {
      const int64_t p = tail(a, b) - tail(a + 1, b) - tail(a, b + 1) + tail(a + 1, b + 1);
      if (p >= 2048) {
        weights[a + 16 * b] = slots(p);
        left -= p;
      }
    }
  }
  weights[kEscape] = slots(left);
  return weights;
}

std::vector<Slot> Share(const Weights& weights) {
  const int64_t n = 256 - std::count(weights.begin(), weights.end(), 0);
  const int64_t total = std::accumulate(weights.begin(), weights.end(), int64_t{0});
  const auto due = [&](int64_t seen) { return seen * (1024 - n) / (total - n); };
  std::vector<Slot> slots;
  int64_t seen = 0;
  for (int symbol = 0; symbol < 256; ++symbol) {
    if (weights[symbol] != 0) {
      const int frequency = 1 + due(seen + weights[symbol] - 1) - due(seen);
      const int first = slots.size();
      slots.resize(first + frequency, {symbol, frequency, first});
      seen += weights[symbol] - 1;
    }
  }
  return slots;
}

}  // namespace

const std::vector<Slot>& Slots(int shape, int scale) {
  static const auto all = [] {
    std::array<std::vector<Slot>, 6 * 40> made;
    made[0].resize(1024, {0, 1024, 0});
    for (int i = 1; i < 6 * 40; ++i) {
      made[i] = Share(Weigh(i / 40, i % 40));
    }
    return made;
  }();
  return all.at(40 * shape + scale);
}

}  // namespace reference
