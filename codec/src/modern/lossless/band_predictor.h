// The lossless chunks' counterpart of the quantizer: it subtracts from each coefficient a share of
// the one above and of the one in the channel before.
#ifndef BELLEVUE_MODERN_LOSSLESS_BAND_PREDICTOR_H_
#define BELLEVUE_MODERN_LOSSLESS_BAND_PREDICTOR_H_

#include <algorithm>
#include <array>
#include <cstddef>

#include "modern/base/bits.h"
#include "modern/entropy/coefficient_planes.h"
#include "modern/index/index.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

// With DecodingKernels it can only undo.
template <class T, template <class> class Table>
class BandPredictor {
 public:
  BandPredictor(Arena& arena, const Table<T>& kernels, const PlaneShape& shape, size_t channels)
      : kernels_(kernels),
        shape_(shape),
        channels_(channels),
        zeros_(NewZeroRow<T>(arena, shape.width())) {
    for (size_t c = 0; c < channels; ++c) {
      above_weights_[c] = NewZeroRow<T>(arena, shape.width());
    }
  }

  // Fits the weights to the first rows that it sees.
  void Apply(const Planes<T>& bands, size_t first, size_t end, CoefficientPlanes<T>& coefficients) {
    for (size_t c = 0; c < channels_; ++c) {
      if (first == 0) {
        Fit(bands, c, end);
      }
      for (size_t y = first; y < end; ++y) {
        T* out = coefficients.planes[c].row(y);
        ClearMargins(shape_, out);
        coefficients.nonzero[c][y] =
            kernels_.predict(bands[c].row(y), Above(bands, c, y), above_weights_[c],
                             Previous(bands, c, y), previous_weights_[c], shape_.groups(), out);
      }
    }
  }

  void Undo(const CoefficientPlanes<T>& coefficients, size_t y, const Planes<T>& bands) {
    for (size_t c = 0; c < channels_; ++c) {
      kernels_.unpredict(coefficients.Values(c, y), Above(bands, c, y), above_weights_[c],
                         Previous(bands, c, y), previous_weights_[c], shape_.groups(),
                         bands[c].row(y));
    }
  }

  void Write(BitWriter& bits) const {
    const auto write = [&](T weight) {
      bits.Write(static_cast<uint32_t>(weight - kLeastWeight), kWeightBits);
    };
    for (size_t c = 0; c < channels_; ++c) {
      for (size_t band = 0; band < kBands; ++band) {
        write(above_weights_[c][band * shape_.band_stride]);
      }
      if (c > 0) {
        write(previous_weights_[c]);
      }
    }
  }

  void Read(BitReader& bits) {
    const auto read = [&] {
      return static_cast<T>(static_cast<int>(bits.Read(kWeightBits)) + kLeastWeight);
    };
    for (size_t c = 0; c < channels_; ++c) {
      for (size_t band = 0; band < kBands; ++band) {
        SetAboveWeight(c, band, read());
      }
      if (c > 0) {
        previous_weights_[c] = read();
      }
    }
  }

 private:
  static constexpr int kWeightBits = 4;
  static constexpr int kLeastWeight = -8;

  // Clipping keeps a few strong edges from deciding for the rest.
  struct Regression {
    int64_t product = 0;
    int64_t square = 0;

    void Add(const T* values, const T* inputs, size_t count) {
      constexpr T kClip = sizeof(T) == 2 ? 15 : 1023;
      const auto clip = [](T value) {
        const T capped = value < kClip ? value : kClip;
        return static_cast<int16_t>(capped > -kClip ? capped : static_cast<T>(-kClip));
      };
      int32_t products = 0;
      int32_t squares = 0;
      for (size_t i = 0; i < count; ++i) {
        const int16_t value = clip(values[i]);
        const int16_t input = clip(inputs[i]);
        products += value * input;
        squares += input * input;
      }
      product += products;
      square += squares;
    }

    // Leans towards `usual` where there is little to go on.
    [[nodiscard]] T Weight(int usual) const {
      constexpr int64_t kPrior = 512;
      const int64_t total = square + kPrior;
      const int64_t raised = 16 * product + usual * kPrior - kLeastWeight * total + total / 2;
      return static_cast<T>(std::clamp<int64_t>(raised / total, 0, 15) + kLeastWeight);
    }
  };

  void Fit(const Planes<T>& bands, size_t c, size_t rows) {
    constexpr std::array<int, kBands> kUsualAbove = {2, -4, -1};
    Regression previous;
    for (size_t band = 0; band < kBands; ++band) {
      const size_t x = band * shape_.band_stride;
      Regression above;
      for (size_t y = 3; y < rows; y += 6) {
        above.Add(bands[c].row(y) + x, bands[c].row(y - 1) + x, shape_.band_width);
        if (c > 0) {
          previous.Add(bands[c].row(y) + x, bands[c - 1].row(y) + x, shape_.band_width);
        }
      }
      SetAboveWeight(c, band, above.Weight(kUsualAbove[band]));
    }
    previous_weights_[c] = previous.Weight(0);
  }

  void SetAboveWeight(size_t c, size_t band, T weight) {
    std::fill_n(above_weights_[c] + band * shape_.band_stride, shape_.band_stride, weight);
  }
  const T* Above(const Planes<T>& bands, size_t c, size_t y) const {
    return y > 0 ? bands[c].row(y - 1) : zeros_;
  }
  const T* Previous(const Planes<T>& bands, size_t c, size_t y) const {
    return c > 0 ? bands[c - 1].row(y) : zeros_;
  }

  const Table<T>& kernels_;
  PlaneShape shape_;
  size_t channels_;
  const T* zeros_;
  RowSet<T> above_weights_{};
  std::array<T, kMaxGroupChannels> previous_weights_{};
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_BAND_PREDICTOR_H_
