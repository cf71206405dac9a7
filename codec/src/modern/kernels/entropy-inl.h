// Contexts and the 32-lane rANS coder. Part of vector.cpp, included once for each target.

// Four independent vectors of eight lanes hide the latency of a gather; two of sixteen do not.
using D32 = hn::CappedTag<uint32_t, 8>;
using DI32 = hn::RebindToSigned<D32>;
using D16 = hn::Repartition<uint16_t, D32>;
using DI16 = hn::RebindToSigned<D16>;
using D8 = hn::Repartition<uint8_t, D32>;
using V32 = hn::Vec<D32>;
using V16 = hn::Vec<D16>;
constexpr size_t kWidth = hn::MaxLanes(D32());
constexpr size_t kVectors = kLanes / kWidth;
// Vector v holds the even columns of a span of 2 * kWidth, and vector v + kSpans the odd ones.
constexpr size_t kSpans = kVectors / 2;
using LaneVectors = std::array<V32, kVectors>;

#define BELLEVUE_UNROLL _Pragma("GCC unroll 8")

HWY_INLINE V32 Splat(uint32_t value) { return hn::Set(D32(), value); }

// For values below 2^31: x86 has only signed comparisons before AVX-512.
HWY_INLINE hn::Mask<D32> Less(V32 a, V32 b) {
  return hn::RebindMask(D32(), hn::BitCast(DI32(), a) < hn::BitCast(DI32(), b));
}

HWY_INLINE bool AnySet(V32 value) { return !hn::AllTrue(D32(), value == hn::Zero(D32())); }

HWY_INLINE size_t MaskBits(hn::Mask<D32> mask) {
  std::array<uint8_t, 8> bits{};
  hn::StoreMaskBits(D32(), mask, bits.data());
  return bits[0];
}

template <int kShift, uint32_t kMask>
HWY_INLINE V32 Field(V32 entries) {
  return hn::ShiftRight<kShift>(entries) & Splat(kMask);
}

// `high` above the low `count` bits of `low`.
HWY_INLINE V32 Splice(V32 high, V32 low, V32 count) {
  return low ^ (((low >> count) ^ high) << count);
}

// ---- Contexts ----

template <class D, class T>
HWY_INLINE hn::Vec<D> Activity(D d, const RowContext<T>& context, size_t i, hn::Vec<D> parents) {
  const T* above = context.above + i;
  auto sum = hn::Abs(hn::LoadU(d, above));
  sum += sum + hn::Abs(hn::LoadU(d, above - 1)) + hn::Abs(hn::LoadU(d, above + 1)) +
         hn::Abs(hn::LoadU(d, context.second_above + i));
  sum += sum + hn::Abs(hn::LoadU(d, above - 2)) + hn::Abs(hn::LoadU(d, above + 2));
  return sum + hn::Abs(parents) * hn::Set(d, static_cast<T>(context.parent_weight)) +
         hn::Abs(hn::LoadU(d, context.previous + i)) *
             hn::Set(d, static_cast<T>(context.previous_weight));
}

HWY_INLINE V16 SpanActivity(const RowContext<int16_t>& context, size_t i) {
  const auto* parents = reinterpret_cast<const uint16_t*>(context.parent + i / 2);
  const V32 spread = hn::PromoteTo(D32(), hn::LoadU(hn::Half<D16>(), parents));
  const auto doubled = hn::BitCast(DI16(), spread | hn::ShiftLeft<16>(spread));
  return hn::BitCast(D16(), Activity(DI16(), context, i, doubled));
}

HWY_INLINE hn::Vec<hn::Half<D16>> HalfSpanActivity(const RowContext<int32_t>& context, size_t i) {
  const auto each_twice = hn::IndicesFromVec(DI32(), hn::ShiftRight<1>(hn::Iota(DI32(), 0)));
  const auto parents = hn::TableLookupLanes(hn::LoadU(DI32(), context.parent + i / 2), each_twice);
  const V32 sum = hn::BitCast(D32(), Activity(DI32(), context, i, parents));
  const V32 capped = hn::Min(hn::ShiftRightSame(sum, context.shift), Splat(0x7FFF));
  return hn::DemoteTo(hn::Half<D16>(), hn::BitCast(DI32(), capped));
}

HWY_INLINE V16 SpanActivity(const RowContext<int32_t>& context, size_t i) {
  return hn::Combine(D16(), HalfSpanActivity(context, i + kWidth), HalfSpanActivity(context, i));
}

// Every class starts at a multiple of 1, 8 or 64 that is at most 15 of them, so three byte
// shuffles find it.
template <int kShift>
HWY_INLINE V16 ClassAtLeast(V16 activity) {
  alignas(16) static constexpr ClassMap kTable = [] {
    ClassMap table{};
    for (uint32_t i = 0; i < kClasses; ++i) {
      table[i] = ClassOf(i << kShift);
    }
    return table;
  }();
  const V16 index = hn::Min(hn::ShiftRight<kShift>(activity), hn::Set(D16(), 15));
  return hn::TableLookupBytes(hn::LoadDup128(D8(), kTable.data()), index);
}

template <class T>
HWY_INLINE V16 MappedClasses(const RowContext<T>& context, size_t i) {
  const V16 activity = SpanActivity(context, i);
  const V16 classes = hn::Max(hn::Max(ClassAtLeast<0>(activity), ClassAtLeast<3>(activity)),
                              ClassAtLeast<6>(activity));
  return hn::TableLookupBytes(hn::LoadDup128(D8(), context.map->data()), classes) &
         hn::LoadU(D16(), context.live + i);
}

template <class T>
void Classify(const RowContext<T>& row_context, GroupMask awake, uint16_t* out) {
  const RowContext<T> context = row_context;
  for (; awake != 0; awake &= awake - 1) {
    const size_t first = static_cast<size_t>(std::countr_zero(awake)) * kLanes;
    for (size_t i = first; i < first + kLanes; i += 2 * kWidth) {
      hn::StoreU(MappedClasses(context, i), D16(), out + i);
    }
  }
}

// ---- Values, folded into magnitude and sign ----

HWY_INLINE void SplitColumns(V16 span, V32& even, V32& odd) {
  even = hn::BitCast(D32(), span) & Splat(0xFFFF);
  odd = hn::ShiftRight<16>(hn::BitCast(D32(), span));
}

template <class D>
HWY_INLINE auto Fold(D /*signed_tag*/, hn::Vec<D> value) {
  const auto magnitude = hn::Abs(value);
  return hn::BitCast(hn::RebindToUnsigned<D>(),
                     magnitude + magnitude - hn::BroadcastSignBit(value));
}

template <class D, class V>
HWY_INLINE hn::Vec<D> Unfold(D d, V folded) {
  const auto sign = hn::Neg(hn::BitCast(d, folded) & hn::Set(d, 1));
  return (hn::BitCast(d, hn::ShiftRight<1>(folded)) ^ sign) - sign;
}

HWY_INLINE void LoadFolded(const int16_t* values, V32& even, V32& odd) {
  SplitColumns(Fold(DI16(), hn::LoadU(DI16(), values)), even, odd);
}

HWY_INLINE void LoadFolded(const int32_t* values, V32& even, V32& odd) {
  const V32 low = Fold(DI32(), hn::LoadU(DI32(), values));
  const V32 high = Fold(DI32(), hn::LoadU(DI32(), values + kWidth));
  even = hn::ConcatEven(D32(), high, low);
  odd = hn::ConcatOdd(D32(), high, low);
}

// Returns something that is nonzero if any value is.
HWY_INLINE V32 StoreUnfolded(V32 even, V32 odd, int16_t* out) {
  const V16 span = hn::OddEven(hn::BitCast(D16(), hn::ShiftLeft<16>(odd)), hn::BitCast(D16(), even));
  const auto values = Unfold(DI16(), span);
  hn::StoreU(values, DI16(), out);
  return hn::BitCast(D32(), values);
}

HWY_INLINE V32 StoreUnfolded(V32 even, V32 odd, int32_t* out) {
  hn::StoreInterleaved2(Unfold(DI32(), even), Unfold(DI32(), odd), DI32(), out);
  return hn::ShiftRight<1>(even | odd);
}

HWY_INLINE LaneVectors LoadLanes(const Lanes& lanes) {
  LaneVectors states;
  BELLEVUE_UNROLL
  for (size_t v = 0; v < kVectors; ++v) {
    states[v] = hn::LoadU(D32(), lanes.data() + v * kWidth);
  }
  return states;
}

HWY_INLINE void StoreLanes(const LaneVectors& states, Lanes& lanes) {
  BELLEVUE_UNROLL
  for (size_t v = 0; v < kVectors; ++v) {
    hn::StoreU(states[v], D32(), lanes.data() + v * kWidth);
  }
}

// ---- Encoding ----

HWY_INLINE V32 EncodingIndices(V32 magnitudes) {
  V32 top = hn::ShiftRight<5>(magnitudes);
  V32 index = Splat(kDirectMagnitudes - 4);
  for (const int step : {8, 4, 2, 1}) {
    const auto larger = Less(Splat((4U << step) - 1), top);
    top = hn::IfThenElse(larger, hn::ShiftRightSame(top, step), top);
    index += hn::IfThenElseZero(larger, Splat(4U * static_cast<uint32_t>(step)));
  }
  return hn::IfThenElse(Less(magnitudes, Splat(kDirectMagnitudes)), magnitudes, index + top);
}

// Writes the low word of the lanes outside `keep`, and drops it from their states.
HWY_INLINE V32 Emit(V32 state, hn::Mask<D32> keep, uint16_t*& words) {
  const size_t full = MaskBits(keep) ^ ((1U << kWidth) - 1);
  const auto order = hn::SetTableIndices(D32(), kPackLanesHigh<kWidth>[full].data());
  const hn::Half<D16> half;
  hn::StoreU(hn::TruncateTo(half, hn::TableLookupLanes(state, order)), half, words - kWidth);
  words -= hwy::PopCount(full);
  return state >> hn::IfThenZeroElse(keep, Splat(kWordBits));
}

// Gathering 64 bits leaves each reciprocal where a widening multiplication wants it.
struct Symbols {
  V32 entries;
  V32 even;
  V32 odd;
};

HWY_INLINE Symbols LookUp(const uint64_t* table, V32 indices) {
  const hn::Repartition<uint64_t, D32> d64;
  const hn::RebindToSigned<decltype(d64)> di64;
  const auto pairs = hn::BitCast(d64, indices);
  const auto even =
      hn::GatherIndex(d64, table, hn::BitCast(di64, pairs & hn::Set(d64, UINT32_MAX)));
  const auto odd = hn::GatherIndex(d64, table, hn::BitCast(di64, hn::ShiftRight<32>(pairs)));
  return {hn::OddEven(hn::BitCast(D32(), odd), hn::BitCast(D32(), hn::ShiftRight<32>(even))),
          hn::BitCast(D32(), even), hn::BitCast(D32(), odd)};
}

HWY_INLINE V32 PushSymbols(V32 state, const Symbols& symbols, V32 folded, uint16_t*& words) {
  const V32 near = Field<entry::kNearShift, entry::kNearMask>(symbols.entries);
  const V32 frequency = hn::ShiftRight<entry::kFrequencyShift>(symbols.entries);
  state = Emit(state, Less(state >> (Splat(32 - kSlotBits) - near), frequency), words);
  state = Splice(state, folded, near);
  const hn::Repartition<uint64_t, D32> d64;
  const V32 odd_states = hn::BitCast(D32(), hn::ShiftRight<32>(hn::BitCast(d64, state)));
  const V32 quotient =
      hn::OddEven(hn::BitCast(D32(), hn::MulEven(odd_states, symbols.odd)),
                  hn::BitCast(D32(), hn::ShiftRight<32>(hn::MulEven(state, symbols.even))));
  // The quotient is exact or one short.
  const V32 remainder = state - quotient * frequency;
  return hn::ShiftLeft<kSlotBits>(quotient) + (symbols.entries & Splat(entry::kOffsetMask)) +
         remainder + hn::IfThenZeroElse(Less(remainder, frequency), Splat(kSlots) - frequency);
}

HWY_INLINE V32 PushFarBits(V32 state, V32 entries, V32 folded, uint16_t*& words) {
  const V32 far = Field<entry::kFarShift, entry::kFarMask>(entries);
  const V32 overflow = hn::ShiftRight<kWordBits>(state) >> (Splat(kWordBits) - far);
  state = Emit(state, overflow == hn::Zero(D32()), words);
  return Splice(state, hn::ShiftRight<entry::kMaxNearBits>(folded), far);
}

template <class T>
void Encode(const RowContext<T>& row_context, GroupMask awake, const T* values, Lanes& lanes,
            uint16_t*& words_end) {
  const RowContext<T> context = row_context;
  const uint64_t* table = EncodingTable();
  uint16_t* words = words_end;
  LaneVectors states = LoadLanes(lanes);
  while (awake != 0) {
    const int group = FloorLog2(awake);
    awake ^= GroupMask{1} << group;
    LaneVectors starts;
    LaneVectors folded;
    V32 any = hn::Zero(D32());
    BELLEVUE_UNROLL
    for (size_t s = 0; s < kSpans; ++s) {
      const size_t i = static_cast<size_t>(group) * kLanes + s * 2 * kWidth;
      SplitColumns(MappedClasses(context, i) * hn::Set(D16(), kEncodingStride), starts[s],
                   starts[s + kSpans]);
      LoadFolded(values + i, folded[s], folded[s + kSpans]);
      any |= folded[s] | folded[s + kSpans];
    }
    const bool large = AnySet(any & Splat(~(2 * kDirectMagnitudes - 1)));
    std::array<Symbols, kVectors> symbols;
    any = hn::Zero(D32());
    BELLEVUE_UNROLL
    for (size_t v = 0; v < kVectors; ++v) {
      const V32 magnitudes = hn::ShiftRight<1>(folded[v]);
      symbols[v] = LookUp(
          table, starts[v] + (HWY_UNLIKELY(large) ? EncodingIndices(magnitudes) : magnitudes));
      any |= symbols[v].entries;
    }
    if (HWY_UNLIKELY(AnySet(any & Splat(entry::kFarMask << entry::kFarShift)))) {
      BELLEVUE_UNROLL
      for (size_t k = 1; k <= kVectors; ++k) {
        const size_t v = kVectors - k;
        states[v] = PushFarBits(states[v], symbols[v].entries, folded[v], words);
      }
    }
    BELLEVUE_UNROLL
    for (size_t k = 1; k <= kVectors; ++k) {
      const size_t v = kVectors - k;
      states[v] = PushSymbols(states[v], symbols[v], folded[v], words);
    }
  }
  StoreLanes(states, lanes);
  words_end = words;
}

// ---- Decoding ----

HWY_INLINE V32 Refill(V32 state, const uint16_t*& words) {
  const auto hungry = hn::ShiftRight<kWordBits>(state) == hn::Zero(D32());
  const size_t bits = MaskBits(hungry);
  const auto next = hn::BitCast(D8(), hn::LoadDup128(D16(), words));
  const auto spread =
      hn::TableLookupBytesOr0(next, hn::Load(DI32(), kSpreadWords<kWidth>[bits].data()));
  words += hwy::PopCount(bits);
  return (state << hn::IfThenElseZero(hungry, Splat(kWordBits))) | hn::BitCast(D32(), spread);
}

template <class T>
GroupMask Decode(const RowContext<T>& row_context, GroupMask awake, size_t groups, Lanes& lanes,
                 const uint16_t*& next_word, T* out) {
  const hn::Repartition<T, D32> d;
  for (GroupMask quiet = ~awake & ((GroupMask{1} << groups) - 1); quiet != 0; quiet &= quiet - 1) {
    T* first = out + static_cast<size_t>(std::countr_zero(quiet)) * kLanes;
    for (size_t i = 0; i < kLanes; i += hn::Lanes(d)) {
      hn::StoreU(hn::Zero(d), d, first + i);
    }
  }
  const RowContext<T> context = row_context;
  const uint32_t* table = DecodingTable();
  const uint16_t* words = next_word;
  LaneVectors states = LoadLanes(lanes);
  GroupMask nonzero = 0;
  for (; awake != 0; awake &= awake - 1) {
    const auto group = static_cast<size_t>(std::countr_zero(awake));
    LaneVectors entries;
    BELLEVUE_UNROLL
    for (size_t s = 0; s < kSpans; ++s) {
      SplitColumns(MappedClasses(context, group * kLanes + s * 2 * kWidth), entries[s],
                   entries[s + kSpans]);
    }
    V32 any = hn::Zero(D32());
    BELLEVUE_UNROLL
    for (size_t v = 0; v < kVectors; ++v) {
      const V32 index = hn::ShiftLeft<kSlotBits>(entries[v]) | (states[v] & Splat(kSlots - 1));
      entries[v] = hn::GatherIndex(D32(), table, hn::BitCast(DI32(), index));
      any |= entries[v];
    }
    LaneVectors folded;
    BELLEVUE_UNROLL
    for (size_t v = 0; v < kVectors; ++v) {
      const V32 state = hn::ShiftRight<entry::kFrequencyShift>(entries[v]) *
                            hn::ShiftRight<kSlotBits>(states[v]) +
                        (entries[v] & Splat(entry::kOffsetMask));
      const V32 near = Field<entry::kNearShift, entry::kNearMask>(entries[v]);
      folded[v] = Splice(Field<entry::kPrefixShift, entry::kPrefixMask>(entries[v]), state, near);
      states[v] = Refill(state >> near, words);
    }
    if (HWY_UNLIKELY(AnySet(any & Splat(entry::kFarMask << entry::kFarShift)))) {
      BELLEVUE_UNROLL
      for (size_t v = 0; v < kVectors; ++v) {
        const V32 far = Field<entry::kFarShift, entry::kFarMask>(entries[v]);
        const V32 high = Splice(hn::ShiftRight<entry::kMaxNearBits>(folded[v]), states[v], far);
        folded[v] = Splice(high, folded[v], Splat(entry::kMaxNearBits));
        states[v] = Refill(states[v] >> far, words);
      }
    }
    any = hn::Zero(D32());
    BELLEVUE_UNROLL
    for (size_t s = 0; s < kSpans; ++s) {
      any |= StoreUnfolded(folded[s], folded[s + kSpans], out + group * kLanes + s * 2 * kWidth);
    }
    nonzero |= GroupMask{AnySet(any)} << group;
  }
  StoreLanes(states, lanes);
  next_word = words;
  return nonzero;
}

#undef BELLEVUE_UNROLL
