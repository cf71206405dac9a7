// Between coefficients and the values that are coded: quantization, prediction and differences.
// Part of vector.cpp, included once for each target.

template <class T>
using GroupTag = hn::CappedTag<T, kGroupColumns>;

template <class D>
HWY_INLINE GroupMask MaskIfAny(D d, hn::Vec<D> value, size_t group) {
  return GroupMask{!hn::AllTrue(d, value == hn::Zero(d))} << group;
}

template <class T>
HWY_INLINE void ZeroOtherGroups(GroupMask mask, size_t groups, T* out) {
  const GroupTag<T> d;
  for (GroupMask rest = ~mask & ((GroupMask{1} << groups) - 1); rest != 0; rest &= rest - 1) {
    T* first = out + static_cast<size_t>(std::countr_zero(rest)) * kGroupColumns;
    BELLEVUE_UNROLL
    for (size_t i = 0; i < kGroupColumns; i += hn::Lanes(d)) {
      hn::StoreU(hn::Zero(d), d, first + i);
    }
  }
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

template <class D>
HWY_INLINE hn::Vec<D> Excess(D d, hn::Vec<D> a, hn::Vec<D> b) {
  const hn::RebindToUnsigned<D> du;
  if constexpr (sizeof(hn::TFromD<D>) == 2) {
    return hn::BitCast(d, hn::SaturatedSub(hn::BitCast(du, a), hn::BitCast(du, b)));
  } else {
    return hn::Max(a - b, hn::Zero(d));
  }
}

template <class T>
GroupMask Quantize(const RowAndNeighbours<T>& values, const T* steps,
                   const std::make_unsigned_t<T>* reciprocals, DeadZone zone, size_t groups,
                   T* out) {
  const GroupTag<T> d;
  const hn::RebindToUnsigned<decltype(d)> du;
  const RowAndNeighbours<T> rows = values;
  const auto magnitude = [d](const T* at) HWY_ATTR { return hn::Abs(hn::LoadU(d, at)); };
  // Most groups are dropped. Finding the others first saves a branch on each.
  GroupMask candidates = 0;
  for (size_t group = 0; group < groups; ++group) {
    auto any = hn::Zero(d);
    BELLEVUE_UNROLL
    for (size_t k = 0; k < kGroupColumns; k += hn::Lanes(d)) {
      const size_t i = group * kGroupColumns + k;
      const auto threshold = FractionOf(d, hn::LoadU(d, steps + i), zone.group_threshold);
      any |= Excess(d, magnitude(rows.centre + i), threshold);
    }
    candidates |= MaskIfAny(d, any, group);
  }
  if (candidates == 0) {
    return 0;
  }
  ZeroOtherGroups(candidates, groups, out);
  GroupMask mask = 0;
  for (; candidates != 0; candidates &= candidates - 1) {
    const auto group = static_cast<size_t>(std::countr_zero(candidates));
    auto any = hn::Zero(d);
    BELLEVUE_UNROLL
    for (size_t k = 0; k < kGroupColumns; k += hn::Lanes(d)) {
      const size_t i = group * kGroupColumns + k;
      const auto around = magnitude(rows.above + i) + magnitude(rows.below + i) +
                          magnitude(rows.centre + i - 1) + magnitude(rows.centre + i + 1);
      const auto step = hn::LoadU(d, steps + i);
      const auto rounded =
          magnitude(rows.centre + i) + hn::Set(d, 1) + FractionOf(d, step, zone.rounding);
      const auto isolation = Excess(d, FractionOf(d, step, zone.isolation),
                                    hn::BitCast(d, hn::ShiftRight<3>(hn::BitCast(du, around))));
      const auto quotient = MulHighUnsigned(d, Excess(d, rounded, isolation),
                                            hn::BitCast(d, hn::LoadU(du, reciprocals + i)));
      const auto sign = hn::BroadcastSignBit(hn::LoadU(d, rows.centre + i));
      hn::StoreU((quotient ^ sign) - sign, d, out + i);
      any |= quotient;
    }
    mask |= MaskIfAny(d, any, group);
  }
  return mask;
}

template <class T>
void Dequantize(const T* values, const T* steps, GroupMask groups, T* out) {
  const GroupTag<T> d;
  for (; groups != 0; groups &= groups - 1) {
    const size_t first = static_cast<size_t>(std::countr_zero(groups)) * kGroupColumns;
    BELLEVUE_UNROLL
    for (size_t k = 0; k < kGroupColumns; k += hn::Lanes(d)) {
      const size_t i = first + k;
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
    for (size_t k = 0; k < kGroupColumns; k += hn::Lanes(d)) {
      const size_t i = group * kGroupColumns + k;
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
  for (size_t i = 0; i < groups * kGroupColumns; i += hn::Lanes(d)) {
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
    for (size_t k = 0; k < kGroupColumns; k += hn::Lanes(d)) {
      any |= hn::LoadU(d, values + group * kGroupColumns + k);
    }
    mask |= MaskIfAny(d, any, group);
  }
  return mask;
}
