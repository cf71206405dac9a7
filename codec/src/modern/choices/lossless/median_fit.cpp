// Sums are of integers, and floating point is used a value at a time, so that every processor
// comes to the same plan.
#include "modern/choices/lossless/median_fit.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>

#include "modern/colour/sample_rows.h"

namespace bellevue::core::modern {
namespace {

constexpr int kCostBits = 6;  // Below the point.

template <class T>
float Difference(T a, T b) {
  return static_cast<float>(static_cast<T>(static_cast<uint32_t>(a) - static_cast<uint32_t>(b)));
}

// About log2(1 + |value|), from the bits of a float.
int32_t LogSize(float value) {
  return (std::bit_cast<int32_t>(std::abs(value) + 1) - std::bit_cast<int32_t>(1.0F)) >>
         (23 - kCostBits);
}

// Near what the entropy coder will spend.
template <class T>
size_t Cost(const T* residuals, size_t count) {
  constexpr int32_t kNonzeroCost = 3 << (kCostBits - 1);
  uint32_t cost = 0;
  for (size_t i = 0; i < count; ++i) {
    const int32_t size = LogSize(static_cast<float>(residuals[i]));
    cost += static_cast<uint32_t>(size + (size != 0 ? kNonzeroCost : 0));
  }
  return cost;
}

int64_t Dot(const int16_t* a, const int16_t* b, size_t count) {
  constexpr size_t kChunk = 4096;  // Of values up to 511, whose products then fit.
  int64_t total = 0;
  for (size_t first = 0; first < count; first += kChunk) {
    int32_t sum = 0;
    for (size_t i = first; i < std::min(count, first + kChunk); ++i) {
      sum += a[i] * b[i];
    }
    total += sum;
  }
  return total;
}

// The normal equations, with the right-hand side as the last column.
using Equations = std::array<std::array<double, kTaps + 1>, kTaps>;

// Each weight is rounded before the next is found, which then makes up for it.
TapWeights Solve(Equations rows, size_t taps) {
  for (size_t i = 0; i < taps; ++i) {
    rows[i][i] += rows[i][i] / 512 + 2048;  // Keeps taps that say the same from cancelling out.
  }
  for (size_t i = 0; i < taps; ++i) {
    for (size_t j = i + 1; j < taps; ++j) {
      const double factor = rows[j][i] / rows[i][i];
      for (size_t k = i; k <= kTaps; ++k) {
        rows[j][k] -= factor * rows[i][k];
      }
    }
  }
  constexpr double kUnitWeight = 1 << kTapFractionBits;
  constexpr double kLargest = kLargestTapWeight;
  TapWeights weights{};
  for (size_t i = taps; i-- > 0;) {
    double rest = rows[i][kTaps] * kUnitWeight;
    for (size_t k = i + 1; k < taps; ++k) {
      rest -= rows[i][k] * weights[k];
    }
    weights[i] =
        static_cast<int8_t>(std::round(std::clamp(rest / rows[i][i], -kLargest, kLargest)));
  }
  return weights;
}

template <class T>
class Fitter {
 public:
  Fitter(EncoderWorkspace& workspace, const Raster& sample)
      : workspace_(workspace),
        sample_(sample),
        count_(sample.width),
        zeros_(NewZeroRow<T>(workspace.arena, count_)),
        spare_(NewPlanes<T>(workspace.arena, 1, count_, 1)[0].origin) {}

  MedianPlan Run(FitOptions options) {
    Candidate best = Prepare(false);
    if (sample_.channels >= 3 && !options.independent) {
      Candidate other = Prepare(true);
      // The weights on the channels before make up for some of a missing subtraction.
      if (other.total() < best.total()) {
        std::swap(best, other);
      }
      if (options.rounds > 1) {
        Fit(other, options.rounds);
      }
      Fit(best, options.rounds);
      best = other.total() < best.total() ? other : best;
    } else {
      Fit(best, options.rounds);
    }
    for (size_t c = 1; c < sample_.channels; ++c) {
      best.plan.planes[c].context_weight = ContextWeight(best, c);
    }
    best.plan.estimated_bits = best.total() >> kCostBits;
    return best.plan;
  }

 private:
  struct Candidate {
    MedianPlan plan;
    Planes<T> planes;  // Their rows are those above, the values, and the residuals.
    std::array<size_t, kMaxGroupChannels> costs{};

    [[nodiscard]] size_t total() const { return costs[0] + costs[1] + costs[2] + costs[3]; }
    [[nodiscard]] T* residuals(size_t c) const { return planes[c].row(2); }
  };

  [[nodiscard]] PredictedRow<T> RowOf(const Candidate& candidate, size_t c) const {
    return {candidate.planes[c].row(1), candidate.planes[c].row(0),
            c > 0 ? candidate.residuals(c - 1) : zeros_,
            c > 1 ? candidate.residuals(c - 2) : zeros_};
  }

  size_t Try(const Candidate& candidate, size_t c, const TapWeights& weights, T* out) const {
    workspace_.kernels<T>().subtract_median(RowOf(candidate, c), weights, count_, out);
    return Cost(out, count_);
  }

  Candidate Prepare(bool subtract_green) {
    Candidate candidate{{subtract_green},
                        NewPlanes<T>(workspace_.arena, sample_.channels, count_, 3)};
    const SampleRowConverter<T, Kernels> converter(workspace_.kernels<T>(), sample_,
                                                   subtract_green);
    for (const size_t y : {0, 1}) {
      converter.ToPlanes(sample_.rows.row(y), count_, RowsAt(candidate.planes, y));
    }
    for (size_t c = 0; c < sample_.channels; ++c) {
      T* above = candidate.planes[c].row(0);
      candidate.planes[c].row(1)[-1] = above[-1] = above[0];
      above[count_] = above[count_ - 1];
      candidate.costs[c] = Try(candidate, c, {}, candidate.residuals(c));
    }
    return candidate;
  }

  void Fit(Candidate& candidate, int rounds) {
    constexpr size_t kWeightsCost = 4 << kCostBits;  // In the sample's share of the tile.
    for (size_t c = 0; c < sample_.channels && rounds > 0; ++c) {
      if (candidate.costs[c] < (count_ << kCostBits) / 16) {
        continue;
      }
      const Arena::Scope scope(workspace_.arena);
      const size_t taps = kPrevious + std::min<size_t>(c, 2);
      float* terms = Terms(candidate, c);
      for (int round = 0; round < rounds; ++round) {
        const TapWeights weights = Solve(Equate(terms, taps, round > 0 ? spare_ : nullptr), taps);
        if (const size_t cost = Try(candidate, c, weights, spare_) + kWeightsCost;
            cost < candidate.costs[c]) {
          candidate.costs[c] = cost;
          candidate.plan.planes[c].weights = weights;
          std::copy_n(spare_, count_, candidate.residuals(c));
        }
      }
    }
  }

  // A row for each tap, and then the median's residuals, which they are to explain.
  float* Terms(const Candidate& candidate, size_t c) {
    auto* terms = workspace_.arena.Take<float>((kTaps + 1) * count_);
    const PredictedRow<T> row = RowOf(candidate, c);
    const size_t count = count_;
    float* targets = terms + kTaps * count;
    std::copy_n(candidate.residuals(c), count, targets);
    const std::array<const T*, kPrevious> neighbours = {row.values - 1, row.above, row.above - 1,
                                                        row.above + 1};
    for (size_t tap = 0; tap < kPrevious; ++tap) {
      const T* neighbour = neighbours[tap];
      float* out = terms + tap * count;
      for (size_t i = 0; i < count; ++i) {
        out[i] = Difference(neighbour[i], row.values[i]) + targets[i];
      }
    }
    std::copy_n(row.previous, count, terms + kPrevious * count);
    std::copy_n(row.second_previous, count, terms + kSecondPrevious * count);
    return terms;
  }

  // Bits grow with the logarithm of an error, so a busy sample must not outvote the calm ones: each
  // is scaled down by the size of its terms, and by that of its last error.
  Equations Equate(const float* terms, size_t taps, const T* errors) {
    constexpr float kLargestTerm = 511;
    const Arena::Scope scope(workspace_.arena);
    const size_t count = count_;
    auto* scales = workspace_.arena.Take<float>(count);
    int32_t log_sizes = 0;
    for (size_t i = 0; i < count; ++i) {
      scales[i] = std::abs(terms[i]) + std::abs(terms[count + i]) + std::abs(terms[2 * count + i]) +
                  std::abs(terms[3 * count + i]) + std::abs(terms[4 * count + i]) +
                  std::abs(terms[kTaps * count + i]);
      log_sizes += LogSize(scales[i]);
    }
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a sample has a pixel.
    const int32_t mean_log = log_sizes / static_cast<int32_t>(count);
    const float typical =
        std::bit_cast<float>(std::bit_cast<int32_t>(1.0F) + (mean_log << (23 - kCostBits)));
    for (size_t i = 0; errors != nullptr && i < count; ++i) {
      scales[i] = scales[i] / 4 + 8 * std::abs(static_cast<float>(errors[i]));
    }
    for (size_t i = 0; i < count; ++i) {
      scales[i] = 255 / (scales[i] + 4 * typical);
    }
    auto* scaled = workspace_.arena.Take<int16_t>((kTaps + 1) * count);
    for (size_t tap = 0; tap <= kTaps; ++tap) {
      const float* in = terms + tap * count;
      int16_t* out = scaled + tap * count;
      for (size_t i = 0; i < count; ++i) {
        const float value = in[i] * scales[i] * 2;
        const float capped = value < kLargestTerm ? value : kLargestTerm;
        out[i] = static_cast<int16_t>(
            static_cast<int32_t>(capped > -kLargestTerm ? capped : -kLargestTerm));
      }
    }
    Equations rows{};
    for (size_t i = 0; i < taps; ++i) {
      for (size_t j = 0; j <= i; ++j) {
        rows[i][j] = rows[j][i] =
            static_cast<double>(Dot(scaled + i * count, scaled + j * count, count));
      }
      rows[i][kTaps] = static_cast<double>(Dot(scaled + i * count, scaled + kTaps * count, count));
    }
    return rows;
  }

  // Larger where the plane before is the quieter of the two.
  static uint16_t ContextWeight(const Candidate& candidate, size_t c) {
    return 4 * candidate.costs[c - 1] > 5 * candidate.costs[c] ? 1 : 2;
  }

  EncoderWorkspace& workspace_;
  const Raster& sample_;
  size_t count_;
  const T* zeros_;
  T* spare_;
};

}  // namespace

MedianPlan FitMedian(EncoderWorkspace& workspace, const Raster& sample, FitOptions options) {
  const Arena::Scope scope(workspace.arena);
  return WithCoefficient(sample.type,
                         [&]<class T>(T) { return Fitter<T>(workspace, sample).Run(options); });
}

}  // namespace bellevue::core::modern
