// The median predictor and its fitted corrections. Part of vector.cpp, included once for each
// target.

template <class V>
struct Neighbours {
  V left;
  V above;
  V above_left;
  V above_right;
};

// The weights as vectors. The median's own is minus the sum of the neighbours'.
template <class D>
struct TapVectors {
  using T = hn::TFromD<D>;
  using V = hn::Vec<D>;

  // The neighbours count only in the lanes where `mask` is all ones.
  HWY_INLINE void Set(const TapWeights& weights, V mask) {
    median = hn::Zero(D());
    for (size_t tap = 0; tap < kPrevious; ++tap) {
      taps[tap] = hn::Set(D(), weights[tap]) & mask;
      median -= taps[tap];
    }
    taps[kPrevious] = hn::Set(D(), weights[kPrevious]);
    taps[kSecondPrevious] = hn::Set(D(), weights[kSecondPrevious]);
  }

  // The prediction plus `addend`. `early` holds the channels' terms. What a wavefront has last
  // comes last.
  [[nodiscard]] HWY_INLINE V Predict(const Neighbours<V>& n, V early, V addend) const {
    const V middle = Median(n);
    const V known = early + hn::Set(D(), 1 << (kTapFractionBits - 1)) + n.above * taps[kAbove] +
                    n.above_left * taps[kAboveLeft] + n.left * taps[kLeft];
    const V sum = known + n.above_right * taps[kAboveRight] + middle * median;
    return hn::ShiftRight<kTapFractionBits>(sum) + (middle + addend);
  }

  static HWY_INLINE V Median(const Neighbours<V>& n) {
    return hn::Max(hn::Min(n.left + (n.above - n.above_left), hn::Max(n.left, n.above)),
                   hn::Min(n.left, n.above));
  }

  V taps[kTaps];
  V median;
};

template <class T>
void SubtractMedian(const PredictedRow<T>& rows, const TapWeights& weights, size_t count, T* out) {
  using D = hn::ScalableTag<T>;
  const D d;
  const PredictedRow<T> row = rows;
  const auto neighbours = [&](size_t i) HWY_ATTR {
    return Neighbours<hn::Vec<D>>{hn::LoadU(d, row.values + i - 1), hn::LoadU(d, row.above + i),
                                  hn::LoadU(d, row.above + i - 1), hn::LoadU(d, row.above + i + 1)};
  };
  if (weights == TapWeights{}) {
    for (size_t i = 0; i < count; i += hn::Lanes(d)) {
      hn::StoreU(hn::LoadU(d, row.values + i) - TapVectors<D>::Median(neighbours(i)), d, out + i);
    }
    return;
  }
  TapVectors<D> vectors;
  vectors.Set(weights, hn::Set(d, -1));
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto early = hn::LoadU(d, row.previous + i) * vectors.taps[kPrevious] +
                       hn::LoadU(d, row.second_previous + i) * vectors.taps[kSecondPrevious];
    hn::StoreU(hn::LoadU(d, row.values + i) - vectors.Predict(neighbours(i), early, hn::Zero(d)), d,
               out + i);
  }
}

// A lane is a row, and a step takes each one column on. Squares of 128 bits a side are transposed
// on the way in and out.
template <class T, size_t kChannels>
class WavefrontPass {
 public:
  using D = hn::CappedTag<T, 32 / sizeof(T)>;
  using V = hn::Vec<D>;
  static constexpr size_t kRows = hn::MaxLanes(D());

  HWY_INLINE WavefrontPass(const Wavefront<T>& wavefront, size_t first_row)
      : nonzero_(wavefront.nonzero),
        width_(wavefront.width),
        residual_step_(wavefront.residuals[0].stride - kLag),
        value_step_(wavefront.values[0].stride - kLag) {
    const V lanes = hn::Iota(D(), 0);
    const bool top = wavefront.top && first_row == 0;
#pragma GCC unroll 1
    for (size_t c = 0; c < kChannels; ++c) {
      residuals_[c] = wavefront.residuals[c].row(first_row);
      values_[c] = wavefront.values[c].row(first_row);
      above_[c] = wavefront.values[c].row((first_row + kWavefrontRows - 1) % kWavefrontRows);
      weights_[c].Set(wavefront.weights[c],
                      hn::VecFromMask(D(), lanes > hn::Set(D(), top ? 0 : -1)));
      weighted_[c] = wavefront.weights[c] != TapWeights{};
    }
  }

  HWY_INLINE void Run() {
    Neighbours<V> state[kChannels];
    BELLEVUE_UNROLL
    for (size_t c = 0; c < kChannels; ++c) {
      const V first = hn::Set(D(), above_[c][0]);
      state[c] = {first, first, hn::Set(D(), above_[c][-1]), first};
    }
    constexpr size_t kSpread = kLag * (kRows - 1);
    for (size_t column = 0; column <= width_ + kSpread; column += kSide) {
      if (column >= kSpread && StaysFlat(column, state)) {
        for (size_t c = 0; c < kChannels; ++c) {
          StoreRows([&](size_t /*row*/) HWY_ATTR { return state[c].left; }, values_[c] + column);
        }
        continue;
      }
      V steps[kChannels][kSide];
#pragma GCC unroll 1
      for (size_t c = 0; c < kChannels; ++c) {
        LoadSteps(residuals_[c] + column, steps[c]);
      }
      if (column >= kSpread && column + kSide <= width_) {
        Advance<false>(column, state, steps);
      } else {
        Advance<true>(column, state, steps);
      }
#pragma GCC unroll 1
      for (size_t c = 0; c < kChannels; ++c) {
        StoreSteps(steps[c], values_[c] + column);
      }
    }
  }

 private:
  static constexpr size_t kSide = 16 / sizeof(T);
  static constexpr size_t kLag = 2;
  using Block = hn::Full128<T>;

  static HWY_INLINE void Transpose(V* square) {
    BELLEVUE_UNROLL
    for (size_t round = 1; round < kSide; round *= 2) {
      V mixed[kSide];
      BELLEVUE_UNROLL
      for (size_t i = 0; i < kSide / 2; ++i) {
        mixed[2 * i] = hn::InterleaveLower(D(), square[i], square[i + kSide / 2]);
        mixed[2 * i + 1] = hn::InterleaveUpper(D(), square[i], square[i + kSide / 2]);
      }
      BELLEVUE_UNROLL
      for (size_t i = 0; i < kSide; ++i) {
        square[i] = mixed[i];
      }
    }
  }

  HWY_INLINE void LoadSteps(const T* first, V* steps) const {
    V square[kSide];
    BELLEVUE_UNROLL
    for (size_t i = 0; i < kSide; ++i, first += residual_step_) {
      if constexpr (kRows == kSide) {
        square[i] = hn::LoadU(D(), first);
      } else {
        square[i] = hn::Combine(D(), hn::LoadU(Block(), first + kSide * residual_step_),
                                hn::LoadU(Block(), first));
      }
    }
    Transpose(square);
    BELLEVUE_UNROLL
    for (size_t i = 0; i < kSide; ++i) {
      steps[i] = square[i];
    }
  }

  HWY_INLINE void StoreSteps(const V* steps, T* first) const {
    V square[kSide];
    BELLEVUE_UNROLL
    for (size_t i = 0; i < kSide; ++i) {
      square[i] = steps[i];
    }
    Transpose(square);
    StoreRows([&](size_t i) HWY_ATTR { return square[i]; }, first);
  }

  template <class Rows>
  HWY_INLINE void StoreRows(Rows rows, T* first) const {
    BELLEVUE_UNROLL
    for (size_t i = 0; i < kSide; ++i, first += value_step_) {
      if constexpr (kRows == kSide) {
        hn::StoreU(rows(i), D(), first);
      } else {
        hn::StoreU(hn::LowerHalf(Block(), rows(i)), Block(), first);
        hn::StoreU(hn::UpperHalf(Block(), rows(i)), Block(), first + kSide * value_step_);
      }
    }
  }

  // Whether the next steps meet one value in each channel, and no residual.
  HWY_INLINE bool StaysFlat(size_t column, const Neighbours<V>* state) const {
    const size_t first = (column - kLag * (kRows - 1)) / kGroupColumns;
    const size_t last = (column + kSide - 1) / kGroupColumns;
    if (((nonzero_ >> first | nonzero_ >> last) & 1) != 0) {
      return false;
    }
    V differences = hn::Zero(D());
    for (size_t c = 0; c < kChannels; ++c) {
      // Past the row's end, the row above holds anything; a miss there only takes longer.
      const V value = hn::Set(D(), above_[c][column]);
      differences |= (state[c].left ^ value) | (state[c].above ^ value) |
                     (state[c].above_left ^ value) |
                     (hn::LoadDup128(D(), above_[c] + column + 1) ^ value);
    }
    return hn::AllTrue(D(), differences == hn::Zero(D()));
  }

  // Each lane takes the value of the lane before it, and the first takes `first`.
  static HWY_INLINE V PassDown(V values, T first) {
    V before = hn::Set(D(), first);
    if constexpr (kRows != kSide) {
      before = hn::ConcatLowerLower(D(), values, before);
    }
    return hn::CombineShiftRightBytes<16 - sizeof(T)>(D(), values, before);
  }

  // Turns residuals into values. At an edge, lanes outside their row make its missing neighbours.
  template <bool kEdge>
  HWY_INLINE void Advance(size_t column, Neighbours<V>* state, V (*steps)[kSide]) const {
    const V lags = hn::Iota(D(), 0) * hn::Set(D(), kLag);
    _Pragma("GCC unroll 1") for (size_t i = 0; i < kSide; ++i) {
      const V x = hn::Set(D(), static_cast<T>(column + i)) - lags;
      V residuals[kChannels];
      BELLEVUE_UNROLL
      for (size_t c = 0; c < kChannels; ++c) {
        Neighbours<V>& n = state[c];
        n.above_right = PassDown(n.left, above_[c][column + i + 1]);
        residuals[c] = steps[c][i];
        V value;
        if (weighted_[c]) {
          V early = hn::Zero(D());
          for (size_t back = 1; back <= std::min<size_t>(c, 2); ++back) {
            early += residuals[c - back] * weights_[c].taps[kPrevious + back - 1];
          }
          value = weights_[c].Predict(n, early, residuals[c]);
        } else {
          value = TapVectors<D>::Median(n) + residuals[c];
        }
        if constexpr (kEdge) {
          const V outside = hn::IfThenElse(x < hn::Zero(D()), n.above_right, n.left);
          const auto inside =
              hn::And(x > hn::Set(D(), -1), x < hn::Set(D(), static_cast<T>(width_)));
          value = hn::IfThenElse(inside, value, outside);
        }
        steps[c][i] = value;
        n = {value, n.above_right, n.above, n.above_right};
      }
    }
  }

  TapVectors<D> weights_[kChannels];
  GroupMask nonzero_;
  size_t width_;
  size_t residual_step_;
  size_t value_step_;
  const T* residuals_[kChannels];
  T* values_[kChannels];
  const T* above_[kChannels];
  bool weighted_[kChannels];
};

template <class T, size_t kChannels>
void AddMedianTo(const Wavefront<T>& wavefront) {
  using Pass = WavefrontPass<T, kChannels>;
  for (size_t row = 0; row < wavefront.rows; row += Pass::kRows) {
    std::array<T, kChannels> before_first;
    for (size_t c = 0; c < kChannels; ++c) {
      before_first[c] = wavefront.values[c].row((row + kWavefrontRows - 1) % kWavefrontRows)[0];
    }
    Pass(wavefront, row).Run();
    for (size_t c = 0; c < kChannels; ++c) {
      wavefront.values[c].row(row)[-1] = before_first[c];
    }
  }
}

template <class T>
void AddMedian(const Wavefront<T>& wavefront) {
  constexpr std::array kByChannels = {AddMedianTo<T, 1>, AddMedianTo<T, 2>, AddMedianTo<T, 3>,
                                      AddMedianTo<T, 4>};
  kByChannels.at(wavefront.channels - 1)(wavefront);
}
