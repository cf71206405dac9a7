// The scalar kernels of the median predictor, a sample at a time.
#ifndef BELLEVUE_MODERN_KERNELS_SCALAR_MEDIAN_H_
#define BELLEVUE_MODERN_KERNELS_SCALAR_MEDIAN_H_

#include <algorithm>

#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {

template <class T>
class ScalarMedian {
 public:
  static void Subtract(const PredictedRow<T>& row, const TapWeights& weights, size_t count,
                       T* out) {
    for (size_t i = 0; i < count; ++i) {
      out[i] = static_cast<T>(row.values[i] - Predict(row, weights, i));
    }
  }

  static void Add(const Wavefront<T>& wavefront) {
    for (size_t y = 0; y < wavefront.rows; ++y) {
      for (size_t c = 0; c < wavefront.channels; ++c) {
        TapWeights weights = wavefront.weights[c];
        if (wavefront.top && y == 0) {
          std::fill_n(weights.begin(), kPrevious, 0);
        }
        std::fill(weights.begin() + kPrevious + std::min<size_t>(c, 2), weights.end(), 0);
        T* values = wavefront.values[c].row(y);
        const PredictedRow<T> row{
            values, wavefront.values[c].row((y + kWavefrontRows - 1) % kWavefrontRows),
            wavefront.residuals[c - std::min<size_t>(c, 1)].row(y),
            wavefront.residuals[c - std::min<size_t>(c, 2)].row(y)};
        const T* residuals = wavefront.residuals[c].row(y);
        values[-1] = row.above[0];
        for (size_t i = 0; i < wavefront.width; ++i) {
          values[i] = static_cast<T>(residuals[i] + Predict(row, weights, i));
        }
        values[wavefront.width] = values[wavefront.width - 1];
      }
    }
  }

 private:
  static int64_t Predict(const PredictedRow<T>& row, const TapWeights& weights, size_t i) {
    const T left = (row.values + i)[-1];
    const T* above = row.above + i;
    const auto plane = static_cast<T>(int64_t{left} + above[0] - above[-1]);
    const int64_t median = std::clamp(plane, std::min(left, above[0]), std::max(left, above[0]));
    const auto sum = static_cast<T>(
        weights[kLeft] * (left - median) + weights[kAbove] * (above[0] - median) +
        weights[kAboveLeft] * (above[-1] - median) + weights[kAboveRight] * (above[1] - median) +
        weights[kPrevious] * int64_t{row.previous[i]} +
        weights[kSecondPrevious] * int64_t{row.second_previous[i]} + (1 << (kTapFractionBits - 1)));
    return median + (sum >> kTapFractionBits);
  }
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_KERNELS_SCALAR_MEDIAN_H_
