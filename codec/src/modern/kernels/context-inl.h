// The class of each pair, and what the entropy kernels share. Part of vector.cpp, included once
// for each target.

// A 32-bit lane holds one pair. Four independent vectors of eight lanes hide each other's latency;
// two of sixteen do not.
using D32 = hn::CappedTag<uint32_t, 8>;
using DI32 = hn::RebindToSigned<D32>;
using D64 = hn::Repartition<uint64_t, D32>;
using D16 = hn::Repartition<uint16_t, D32>;
using DI16 = hn::RebindToSigned<D16>;
using D8 = hn::Repartition<uint8_t, D32>;
using V32 = hn::Vec<D32>;
using V16 = hn::Vec<D16>;
using VI16 = hn::Vec<DI16>;
constexpr size_t kWidth = hn::MaxLanes(D32());
constexpr size_t kVectors = kLanes / kWidth;
constexpr size_t kVectorColumns = 2 * kWidth;
using LaneVectors = std::array<V32, kVectors>;

template <class V>
HWY_INLINE V32 As32(V value) {
  return hn::BitCast(D32(), value);
}

template <class V>
HWY_INLINE V16 As16(V value) {
  return hn::BitCast(D16(), value);
}

HWY_INLINE V32 Splat(uint32_t value) { return hn::Set(D32(), value); }
HWY_INLINE V32 LowHalves(V16 value) { return As32(value) & Splat(0xFFFF); }
HWY_INLINE V32 HighHalves(V16 value) { return hn::ShiftRight<16>(As32(value)); }

// The low halves of the lanes of both, side by side.
HWY_INLINE V16 JoinHalves(V32 low, V32 high) {
  return hn::OddEven(As16(hn::ShiftLeft<16>(high)), As16(low));
}

HWY_INLINE bool AnySet(V32 value) { return !hn::AllTrue(D32(), value == hn::Zero(D32())); }

// The high byte of each result is table[0].
HWY_INLINE V16 Shuffle(const ByteTable& table, V16 indices) {
  return hn::TableLookupBytes(hn::LoadDup128(D8(), table.data()), indices);
}

template <const auto& kStarts, int kShift>
alignas(16) constexpr ByteTable kRangeTable = [] {
  ByteTable table{};
  for (uint32_t i = 0; i < table.size(); ++i) {
    table[i] = RangeOf(kStarts, i << kShift);
  }
  return table;
}();

template <const auto& kStarts, int kShift>
HWY_INLINE V16 RangeAtLeast(V16 values) {
  return Shuffle(kRangeTable<kStarts, kShift>,
                 hn::Min(hn::ShiftRight<kShift>(values), hn::Set(D16(), 15)));
}

// RangeOf in three shuffles: every start is a multiple of 1, 8 or 64, and at most 15 of them.
template <const auto& kStarts>
HWY_INLINE V16 Ranges(V16 values) {
  return hn::Max(hn::Max(RangeAtLeast<kStarts, 0>(values), RangeAtLeast<kStarts, 3>(values)),
                 RangeAtLeast<kStarts, 6>(values));
}

// Each column's share of its pair's activity.
template <class D, class T>
HWY_INLINE hn::Vec<D> ColumnActivity(D d, const RowContext<T>& context, size_t i) {
  const T* above = context.above + i;
  const auto straight = hn::Abs(hn::LoadU(d, above));
  return straight + straight + hn::Abs(hn::LoadU(d, above - 1)) + hn::Abs(hn::LoadU(d, above + 1)) +
         hn::Abs(hn::LoadU(d, context.second_above + i)) +
         hn::Abs(hn::LoadU(d, context.previous + i)) *
             hn::Set(d, static_cast<T>(context.previous_weight));
}

// For two vectors of pairs, joined as by JoinHalves.
HWY_INLINE V16 Activity(const RowContext<int16_t>& context, size_t i) {
  const V16 first = As16(ColumnActivity(DI16(), context, i));
  const V16 second = As16(ColumnActivity(DI16(), context, i + kVectorColumns));
  const V16 sum =
      hn::OddEven(second, first) + As16(HighHalves(first) | hn::ShiftLeft<16>(As32(second)));
  if (context.parent == nullptr) {
    return sum;
  }
  const auto* parents = reinterpret_cast<const uint16_t*>(context.parent + i / 2);
  const hn::Half<D16> half;
  const V16 joined = JoinHalves(hn::PromoteTo(D32(), hn::LoadU(half, parents)),
                                hn::PromoteTo(D32(), hn::LoadU(half, parents + kWidth)));
  return sum + As16(hn::Abs(hn::BitCast(DI16(), joined))) * hn::Set(D16(), context.parent_weight);
}

HWY_INLINE V32 WideActivity(const RowContext<int32_t>& context, size_t i) {
  const V32 low = As32(ColumnActivity(DI32(), context, i));
  const V32 high = As32(ColumnActivity(DI32(), context, i + kWidth));
  V32 sum = hn::ConcatEven(D32(), high, low) + hn::ConcatOdd(D32(), high, low);
  if (context.parent != nullptr) {
    sum += As32(hn::Abs(hn::LoadU(DI32(), context.parent + i / 2))) * Splat(context.parent_weight);
  }
  return hn::Min(hn::ShiftRightSame(sum, context.coding->activity_shift), Splat(0xFFFF));
}

HWY_INLINE V16 Activity(const RowContext<int32_t>& context, size_t i) {
  return JoinHalves(WideActivity(context, i), WideActivity(context, i + kVectorColumns));
}

// What a ByteTable gives for each pair of a group, or zero for padding.
class GroupClasses {
 public:
  template <class T>
  HWY_INLINE GroupClasses(const RowContext<T>& context, size_t first)
      : live_(context.live + first / 2) {
    BELLEVUE_UNROLL
    for (size_t v = 0; v < kVectors; v += 2) {
      classes_[v / 2] = Ranges<kClassStarts>(Activity(context, first + v * kVectorColumns));
    }
  }

  [[nodiscard]] HWY_INLINE V32 Map(const ByteTable& table, size_t v) const {
    const V16 mapped = Shuffle(table, classes_[v / 2]);
    return (v % 2 == 0 ? As32(mapped) : HighHalves(mapped)) & hn::LoadU(D32(), live_ + v * kWidth);
  }

  // Returns whether any is not zero.
  HWY_INLINE bool MapAll(const ByteTable& table, LaneVectors& mapped) const {
    V32 any = hn::Zero(D32());
    BELLEVUE_UNROLL
    for (size_t v = 0; v < kVectors; ++v) {
      mapped[v] = Map(table, v);
      any |= mapped[v];
    }
    return AnySet(any);
  }

 private:
  const uint32_t* live_;
  std::array<V16, kVectors / 2> classes_;
};
