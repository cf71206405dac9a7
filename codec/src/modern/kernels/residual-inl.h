// Between coefficients and the values that are coded: quantization, prediction and differences.
// Part of vector.cpp, included once for each target.

template <class T>
using GroupTag = hn::CappedTag<T, kLanes>;

template <class D>
HWY_INLINE GroupMask MaskIfAny(D d, hn::Vec<D> value, size_t group) {
  return GroupMask{!hn::AllTrue(d, value == hn::Zero(d))} << group;
}

// The high half of the product of the lanes, taken as unsigned.
template <class D>
HWY_INLINE hn::Vec<D> MulHighUnsigned(D d, hn::Vec<D> a, hn::Vec<D> b) {
  const hn::RebindToUnsigned<D> du;
  const auto ua = hn::BitCast(du, a);
  const auto ub = hn::BitCast(du, b);
  if constexpr (sizeof(hn::TFromD<D>) == 2) {
    return hn::BitCast(d, hn::MulHigh(ua, ub));
  } else {
    const auto even = hn::ShiftRight<32>(hn::MulEven(ua, ub));
    const auto odd = hn::MulEven(hn::DupOdd(ua), hn::DupOdd(ub));
    return hn::OddEven(hn::BitCast(d, odd), hn::BitCast(d, even));
  }
}

template <class D>
HWY_INLINE hn::Vec<D> FractionOf(D d, hn::Vec<D> steps, uint32_t fraction) {
  using T = hn::TFromD<D>;
  return MulHighUnsigned(d, steps, hn::Set(d, static_cast<T>(fraction << (8 * sizeof(T) - 16))));
}

template <class D, class T>
HWY_INLINE hn::Vec<D> MissingNeighbours(D d, const RowAndNeighbours<T>& rows, size_t i,
                                        hn::Vec<D> largest_zero) {
  auto missing = hn::Set(d, kCrowd);
  const std::array neighbours = {rows.above + i - 1,  rows.above + i,      rows.above + i + 1,
                                 rows.centre + i - 1, rows.centre + i + 1, rows.below + i - 1,
                                 rows.below + i,      rows.below + i + 1};
  for (const T* neighbour : neighbours) {
    missing += hn::VecFromMask(d, hn::Abs(hn::LoadU(d, neighbour)) > largest_zero);
  }
  return hn::Max(missing, hn::Zero(d));
}

template <class T>
GroupMask Quantize(const RowAndNeighbours<T>& values, const T* steps,
                   const std::make_unsigned_t<T>* reciprocals, DeadZone zone, size_t groups,
                   T* out) {
  const GroupTag<T> d;
  const hn::RebindToUnsigned<decltype(d)> du;
  const RowAndNeighbours<T> rows = values;
  const auto one = hn::Set(d, 1);
  GroupMask mask = 0;
  for (size_t group = 0; group < groups; ++group) {
    const size_t first = group * kLanes;
    auto any = hn::Zero(d);
    for (size_t i = first; i < first + kLanes; i += hn::Lanes(d)) {
      const auto step = hn::LoadU(d, steps + i);
      const auto largest_zero = step - FractionOf(d, step, zone.rounding) - one;
      any |= hn::VecFromMask(d, hn::Abs(hn::LoadU(d, rows.centre + i)) > largest_zero);
      hn::StoreU(hn::Zero(d), d, out + i);
    }
    if (MaskIfAny(d, any, 0) == 0) {
      continue;
    }
    any = hn::Zero(d);
    for (size_t i = first; i < first + kLanes; i += hn::Lanes(d)) {
      const auto step = hn::LoadU(d, steps + i);
      const auto rounding = FractionOf(d, step, zone.rounding);
      const auto largest_zero = step - rounding - one;
      const auto value = hn::LoadU(d, rows.centre + i);
      const auto rounded = hn::Abs(value) + rounding;
      auto quotient = MulHighUnsigned(d, rounded, hn::BitCast(d, hn::LoadU(du, reciprocals + i)));
      quotient -= hn::VecFromMask(d, rounded - quotient * step > step - one);
      const auto widening =
          MissingNeighbours(d, rows, i, largest_zero) * FractionOf(d, step, zone.isolation);
      quotient = hn::IfThenElseZero(hn::Abs(value) > largest_zero + widening, quotient);
      const auto sign = hn::BroadcastSignBit(value);
      hn::StoreU((quotient ^ sign) - sign, d, out + i);
      any |= quotient;
    }
    mask |= MaskIfAny(d, any, group);
  }
  return mask;
}

template <class T>
void Dequantize(const T* values, const T* steps, size_t groups, T* out) {
  const GroupTag<T> d;
  for (size_t first = 0; first < groups * kLanes; first += kLanes) {
    for (size_t i = first; i < first + kLanes; i += hn::Lanes(d)) {
      hn::StoreU(hn::LoadU(d, values + i) * hn::LoadU(d, steps + i), d, out + i);
    }
  }
}

template <class D, class T>
HWY_INLINE hn::Vec<D> Guess(D d, const T* above, const T* above_weights, const T* previous,
                            T previous_weight) {
  return hn::ShiftRight<4>(hn::LoadU(d, above) * hn::LoadU(d, above_weights) +
                           hn::LoadU(d, previous) * hn::Set(d, previous_weight) + hn::Set(d, 8));
}

template <class T>
GroupMask Predict(const T* values, const T* above, const T* above_weights, const T* previous,
                  T previous_weight, size_t groups, T* out) {
  const GroupTag<T> d;
  GroupMask mask = 0;
  for (size_t group = 0; group < groups; ++group) {
    auto any = hn::Zero(d);
    for (size_t k = 0; k < kLanes; k += hn::Lanes(d)) {
      const size_t i = group * kLanes + k;
      const auto residual = hn::LoadU(d, values + i) -
                            Guess(d, above + i, above_weights + i, previous + i, previous_weight);
      hn::StoreU(residual, d, out + i);
      any |= residual;
    }
    mask |= MaskIfAny(d, any, group);
  }
  return mask;
}

template <class T>
void Unpredict(const T* residuals, const T* above, const T* above_weights, const T* previous,
               T previous_weight, size_t groups, T* out) {
  const GroupTag<T> d;
  for (size_t i = 0; i < groups * kLanes; i += hn::Lanes(d)) {
    const auto guess = Guess(d, above + i, above_weights + i, previous + i, previous_weight);
    hn::StoreU(hn::LoadU(d, residuals + i) + guess, d, out + i);
  }
}

template <class T>
void Difference(const T* values, const T* above, bool across, size_t count, T* out) {
  const GroupTag<T> d;
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    auto residual = hn::LoadU(d, values + i) - hn::LoadU(d, above + i);
    if (across) {
      residual -= hn::LoadU(d, values + i - 1) - hn::LoadU(d, above + i - 1);
    }
    hn::StoreU(residual, d, out + i);
  }
}

template <class T>
void Undifference(const T* residuals, const T* above, bool across, size_t count, T* out) {
  // A running sum gains nothing from vectors wider than one shuffle block.
  const hn::Full128<T> d;
  constexpr int kWidth = 16 / sizeof(T);
  auto left = hn::Zero(d);
  for (size_t i = 0; i < count; i += kWidth) {
    auto down = hn::LoadU(d, residuals + i);
    if (across) {
      down += hn::ShiftLeftLanes<1>(d, down);
      down += hn::ShiftLeftLanes<2>(d, down);
      if constexpr (kWidth == 8) {
        down += hn::ShiftLeftLanes<4>(d, down);
      }
      const auto total = hn::Broadcast<kWidth - 1>(down);
      down += left;
      left += total;
    }
    hn::StoreU(down + hn::LoadU(d, above + i), d, out + i);
  }
}

template <class T>
GroupMask NonzeroGroups(const T* values, size_t groups) {
  const GroupTag<T> d;
  GroupMask mask = 0;
  for (size_t group = 0; group < groups; ++group) {
    auto any = hn::Zero(d);
    for (size_t k = 0; k < kLanes; k += hn::Lanes(d)) {
      any |= hn::LoadU(d, values + group * kLanes + k);
    }
    mask |= MaskIfAny(d, any, group);
  }
  return mask;
}
