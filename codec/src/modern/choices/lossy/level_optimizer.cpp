#include "modern/choices/lossy/level_optimizer.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <span>

#include "modern/choices/lossy/rate_model.h"
#include "modern/lossy/quantizer.h"

namespace bellevue::core::modern {
namespace {

// Sizes are measured in these parts of a step, and their squares in kStep * kStep.
constexpr int kStep = 256;

// The squared error that a bit is worth, in 256ths of a squared step.
constexpr int kBitPrice = 29;

template <class T>
class LevelOptimizer {
 public:
  LevelOptimizer(EncoderWorkspace& workspace, const Tuning& tuning, const BlockScales& scales,
                 const QuantizedLevel<T>& level)
      : workspace_(workspace),
        tuning_(tuning),
        level_(level),
        shape_(level.coefficients.shape),
        steps_(workspace.arena, shape_, level.level, tuning.table, scales,
               [](uint32_t step) { return static_cast<T>(step); }),
        errors_(NewPlanes<T>(workspace.arena, 1, shape_.width(), shape_.rows + 2)[0]),
        targets_(NewZeroRow<T>(workspace.arena, shape_.width())) {
    for (const size_t y : {size_t{0}, shape_.rows + 1}) {
      std::fill_n(errors_.row(y), shape_.width(), T{0});
    }
  }

  void Run() {
    const CoefficientPlanes<T>& coefficients = level_.coefficients;
    for (int pass = 1; pass <= tuning_.passes; ++pass) {
      const Arena::Scope scope(workspace_.arena);
      RateModel<T> rates(workspace_, coefficients, level_.parents);
      std::optional<RateModel<T>> children;
      if (level_.children != nullptr) {
        rates.SetChildren(&children.emplace(workspace_, *level_.children, &coefficients));
      }
      for (size_t c = 0; c < coefficients.channels; ++c) {
        if (rates.Has(c)) {
          FindErrors(c);
          for (size_t y = 0; y < shape_.rows; ++y) {
            ImproveRow(rates, c, y);
          }
        }
      }
    }
    for (size_t c = 0; c < coefficients.channels; ++c) {
      FindErrors(c);
      CorrectLowBand(c);
    }
  }

 private:
  // What was decoded, less what was meant. There is a row of zeros above and below.
  [[nodiscard]] T* Errors(size_t y, size_t band) const {
    return errors_.row(y + 1) + band * shape_.band_stride;
  }

  void FindErrors(size_t channel) {
    const size_t width = shape_.width();
    for (size_t y = 0; y < shape_.rows; ++y) {
      const T* steps = steps_.ForRow(y)[channel];
      const T* values = level_.coefficients.Values(channel, y);
      const T* meant = level_.bands[channel].row(y);
      T* errors = Errors(y, 0);
      for (size_t x = 0; x < width; ++x) {
        errors[x] = static_cast<T>(values[x] * steps[x] - meant[x]);
      }
    }
  }

  // Adds factor / 16 of the slope of the errors, as the block filter measures slopes.
  template <int kFactor>
  static void AddSlope(const T* before, const T* after, size_t count, T* out) {
    for (size_t x = 0; x < count; ++x) {
      out[x] = static_cast<T>(out[x] + (static_cast<T>(kFactor * (before[x] - after[x]) + 8) >> 4));
    }
  }
  template <int kFactor>
  void AddDown(size_t y, size_t band, T* out) const {
    const T* errors = Errors(y, band);
    if (y > 0 && y + 1 < shape_.rows) {
      AddSlope<kFactor>(errors - errors_.stride, errors + errors_.stride, shape_.band_width, out);
    }
  }
  template <int kFactor>
  void AddAcross(size_t y, size_t band, T* out) const {
    const T* errors = Errors(y, band);
    AddSlope<kFactor>(errors, errors + 2, std::max<size_t>(shape_.band_width, 2) - 2, out + 1);
  }

  // The least squares answer to an error in a band is a sixteenth of its slope in the band that
  // predicts it.
  void CorrectLowBand(size_t channel) const {
    for (size_t y = 0; y < shape_.rows; ++y) {
      AddAcross<1>(y, 0, level_.low[channel].row(y));
      AddDown<1>(y, 1, level_.low[channel].row(y));
    }
  }

  void ImproveRow(RateModel<T>& rates, size_t channel, size_t y) {
    CoefficientPlanes<T>& coefficients = level_.coefficients;
    T* values = coefficients.planes[channel].row(y);
    if (coefficients.nonzero[channel][y] == 0) {
      std::fill_n(values - kContextReach, shape_.width() + 2 * kContextReach, T{0});
    }
    for (size_t band = 0; band < kBands; ++band) {
      std::copy_n(level_.bands[channel].row(y) + band * shape_.band_stride, shape_.band_width,
                  targets_);
      if (band == 0) {
        AddDown<1>(y, 2, targets_);
      } else if (band == 1) {
        AddAcross<1>(y, 2, targets_);
      } else {
        AddDown<-4>(y, 0, targets_);
        AddAcross<-4>(y, 1, targets_);
      }
      ImproveBand(rates, channel, y, band * shape_.band_stride);
    }
    coefficients.nonzero[channel][y] =
        workspace_.kernels<T>().nonzero_groups(values, shape_.groups());
  }

  // Lists the columns whose value is not zero, or is nearer to a step than to zero.
  size_t FindCandidates(const T* values, const T* steps) {
    const size_t width = shape_.band_width;
    std::array<uint8_t, kMaxTileSide / 2 + sizeof(uint64_t)> marks;
    const T* targets = targets_;
    for (size_t x = 0; x < width; ++x) {
      const T size = std::max(targets[x], static_cast<T>(-targets[x]));
      marks[x] = static_cast<uint8_t>((values[x] != 0) | (size > steps[x] >> 1));
    }
    std::fill_n(&marks[width], sizeof(uint64_t), 0);
    size_t count = 0;
    for (size_t first = 0; first < width; first += sizeof(uint64_t)) {
      uint64_t eight = 0;
      std::memcpy(&eight, &marks[first], sizeof(eight));
      for (size_t x = first; eight != 0 && x < first + sizeof(eight); ++x) {
        candidates_[count] = static_cast<uint16_t>(x);
        count += marks[x];
      }
    }
    return count;
  }

  void ImproveBand(RateModel<T>& rates, size_t channel, size_t y, size_t first) {
    T* values = level_.coefficients.planes[channel].row(y) + first;
    const T* steps = steps_.ForRow(y)[channel] + first;
    T* errors = Errors(y, 0) + first;
    for (const size_t x : std::span(candidates_.data(), FindCandidates(values, steps))) {
      const int sign = targets_[x] < 0 ? -1 : 1;
      const auto meant = static_cast<uint32_t>(std::abs(targets_[x]));
      const auto step = static_cast<uint32_t>(steps[x]);
      const int from = std::abs(values[x]);
      if (from > RateModel<T>::kLargest || meant >= RateModel<T>::kLargest * step) {
        continue;
      }
      const auto size = static_cast<int>(meant * kStep / step);
      const auto squared_error = [&](int value) {
        return (size - value * kStep) * (size - value * kStep);
      };
      int best = sign * values[x];
      int least = squared_error(best);
      const int nearest = (size + kStep / 2) / kStep;
      for (int to = std::max(nearest - 1, 0); to <= nearest; ++to) {
        if (to != sign * values[x]) {
          const int cost =
              squared_error(to) + kBitPrice * rates.CostOfChange(channel, first + x, y, from, to);
          best = cost < least ? to : best;
          least = std::min(cost, least);
        }
      }
      if (best != sign * values[x]) {
        rates.Change(channel, first + x, y, from, std::abs(best));
        errors[x] = static_cast<T>(errors[x] + (sign * best - values[x]) * steps[x]);
        values[x] = static_cast<T>(sign * best);
      }
    }
  }

  EncoderWorkspace& workspace_;
  const Tuning& tuning_;
  const QuantizedLevel<T>& level_;
  PlaneShape shape_;
  ColumnValues<T> steps_;
  Plane<T> errors_;  // Of one channel.
  T* targets_;       // For one band of one row: the values that would leave the least error.
  std::array<uint16_t, kMaxTileSide / 2 + sizeof(uint64_t)> candidates_{};
};

}  // namespace

template <class T>
void OptimizeLevel(EncoderWorkspace& workspace, const Tuning& tuning, const BlockScales& scales,
                   const QuantizedLevel<T>& level) {
  const Arena::Scope scope(workspace.arena);
  LevelOptimizer<T>(workspace, tuning, scales, level).Run();
}

template void OptimizeLevel(EncoderWorkspace&, const Tuning&, const BlockScales&,
                            const QuantizedLevel<int16_t>&);
template void OptimizeLevel(EncoderWorkspace&, const Tuning&, const BlockScales&,
                            const QuantizedLevel<int32_t>&);

}  // namespace bellevue::core::modern
