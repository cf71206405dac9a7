// The 32-lane rANS coder. Part of vector.cpp, included once for each target.

alignas(16) constexpr ByteTable kRawMasks = [] {
  ByteTable masks{};
  for (size_t token = 0; token < kTokens; ++token) {
    masks[token] = static_cast<uint8_t>((1U << kRawBits[token]) - 1);
  }
  return masks;
}();

alignas(16) constexpr ByteTable kLeastMagnitudes = [] {
  ByteTable least{};
  std::copy_n(kTokenStarts.begin(), kOpenToken, least.begin());
  return least;
}();

// For values below 2^31: x86 has only signed comparisons before AVX-512.
HWY_INLINE hn::Mask<D32> Less(V32 a, V32 b) {
  return hn::RebindMask(D32(), hn::BitCast(DI32(), a) < hn::BitCast(DI32(), b));
}

HWY_INLINE size_t MaskBits(hn::Mask<D32> mask) {
  std::array<uint8_t, 8> bits{};
  hn::StoreMaskBits(D32(), mask, bits.data());
  return bits[0];
}

HWY_INLINE V32 LowBits(V32 value, V32 count) { return value ^ (value >> count << count); }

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

// Bit i is set if lane i of the group has `flag`.
HWY_INLINE uint32_t LanesWith(const LaneVectors& entries, uint32_t flag) {
  uint32_t lanes = 0;
  BELLEVUE_UNROLL
  for (size_t v = 0; v < kVectors; ++v) {
    lanes |= static_cast<uint32_t>(MaskBits(hn::TestBit(entries[v], Splat(flag))) << (v * kWidth));
  }
  return lanes;
}

// Lookups are broadcast loads and blends. A gather instruction is three times as slow on the many
// processors whose microcode guards it. This fills each 64-bit lane i from `load(i)`.
template <class Load>
HWY_INLINE V32 Blend(Load load) {
  const auto block = [&](size_t i) HWY_ATTR {
    return hn::OddEven(hn::BitCast(D64(), load(i + 1)), hn::BitCast(D64(), load(i)));
  };
#if HWY_MAX_BYTES >= 32
  return As32(hn::OddEvenBlocks(block(2), block(0)));
#else
  return As32(block(0));
#endif
}

// Keeps the compiler from pulling stored indices back out of their vector, one shuffle each.
template <class Array>
HWY_INLINE void KeepInMemory([[maybe_unused]] Array& indices) {
#if defined(__GNUC__)
  asm("" : "+m"(indices));
#endif
}

// ---- Encoding ----

// Writes the low word of the lanes outside `keep`, and drops it from their states.
HWY_INLINE V32 Emit(V32 state, hn::Mask<D32> keep, uint16_t*& words) {
  const size_t kept = MaskBits(keep);
  const auto order = hn::SetTableIndices(D32(), kPackOthersHigh<kWidth>[kept].data());
  const hn::Half<D16> half;
  words -= kWidth;
  hn::StoreU(hn::TruncateTo(half, hn::TableLookupLanes(state, order)), half, words);
  words += hwy::PopCount(kept);
  return state >> hn::IfThenZeroElse(keep, Splat(kWordBits));
}

HWY_INLINE V32 PushBits(V32 state, V32 bits, V32 count, uint16_t*& words) {
  const V32 overflow = hn::ShiftRight<kWordBits>(state) >> (Splat(kWordBits) - count);
  return (Emit(state, overflow == hn::Zero(D32()), words) << count) | bits;
}

struct RawBits {
  V32 bits;
  V32 count;
};

HWY_INLINE RawBits RawBitsOf(VI16 values, V16 tokens) {
  const VI16 magnitudes = hn::Abs(values);
  const V16 bits =
      As16(magnitudes + magnitudes - hn::BroadcastSignBit(values)) & Shuffle(kRawMasks, tokens);
  const V16 counts = Shuffle(kRawBits, tokens);
  return {LowHalves(bits) | (HighHalves(bits) << LowHalves(counts)),
          LowHalves(counts) + HighHalves(counts)};
}

// `even` and `odd` are the table's entries, whose reciprocals lie where MulEven wants them.
template <bool kWithRawBits>
HWY_INLINE V32 PushSymbols(V32 state, V32 entries, V32 even, V32 odd, RawBits raw,
                           uint16_t*& words) {
  const V32 frequency = hn::ShiftRight<encoding::kFrequencyShift>(entries);
  if constexpr (kWithRawBits) {
    state = Emit(state, Less(state >> (Splat(32 - kSlotBits) - raw.count), frequency), words);
    state = (state << raw.count) | raw.bits;
  } else {
    state = Emit(state, Less(hn::ShiftRight<32 - kSlotBits>(state), frequency), words);
  }
  const V32 quotient = hn::OddEven(As32(hn::MulEven(hn::DupOdd(state), odd)),
                                   hn::DupOdd(As32(hn::MulEven(state, even))));
  // The quotient is exact or one short.
  const V32 remainder = state - quotient * frequency;
  return hn::ShiftLeft<kSlotBits>(quotient) + (entries & Splat(encoding::kFirstSlotMask)) +
         remainder + hn::IfThenZeroElse(Less(remainder, frequency), Splat(kSlots) - frequency);
}

// A group as the symbols see it: for 16-bit images, without the low bits.
template <class T>
struct PreparedGroup {
  std::array<V16, kVectors> tokens;
  alignas(32) Lanes indices;
  alignas(32) std::array<T, sizeof(T) == 2 ? 0 : kGroupColumns> high_parts;
  std::array<V32, sizeof(T) == 2 ? 0 : kVectors> low_counts;
  const T* values;
  bool has_low_bits;
  bool is_long;

  [[nodiscard]] HWY_INLINE VI16 Narrow(size_t v) const {
    if constexpr (sizeof(T) == 2) {
      return hn::LoadU(DI16(), values + v * kVectorColumns);
    } else {
      // Whatever is clipped here is an escape.
      const hn::Half<DI16> half;
      const auto clipped = [&](size_t i) HWY_ATTR {
        return hn::DemoteTo(half, hn::Max(hn::LoadU(DI32(), values + i), hn::Set(DI32(), -32767)));
      };
      return hn::Combine(DI16(), clipped(v * kVectorColumns + kWidth), clipped(v * kVectorColumns));
    }
  }
};

HWY_INLINE V32 HalfOfLowRange(V32 count) { return hn::ShiftRight<1>(Splat(1) << count); }

template <class T>
HWY_INLINE void Prepare(const RowContext<T>& context, size_t first, const T* row,
                        PreparedGroup<T>& group) {
  const GroupClasses classes(context, first);
  group.values = row + first;
  if constexpr (sizeof(T) > 2) {
    group.has_low_bits = context.coding->most_low_bits != 0 &&
                         classes.MapAll(context.coding->low_bits, group.low_counts);
    if (group.has_low_bits) {
      for (size_t v = 0; v < kVectors; ++v) {
        const auto count = hn::BitCast(DI32(), group.low_counts[v]);
        const auto half = hn::BitCast(DI32(), HalfOfLowRange(group.low_counts[v]));
        hn::Vec<DI32> a;
        hn::Vec<DI32> b;
        hn::LoadInterleaved2(DI32(), group.values + v * kVectorColumns, a, b);
        hn::StoreInterleaved2((a + half) >> count, (b + half) >> count, DI32(),
                              &group.high_parts[v * kVectorColumns]);
      }
      group.values = group.high_parts.data();
    }
  }
  std::array<V16, kVectors> tokens;
  V16 any = hn::Zero(D16());
  BELLEVUE_UNROLL
  for (size_t v = 0; v < kVectors; ++v) {
    tokens[v] = As16(hn::Abs(group.Narrow(v)));
    any |= tokens[v];
  }
  group.is_long = AnySet(As32(hn::ShiftRight<4>(any)));
  static_assert(kTokenStarts[kFirstLongToken] == 1 << 4);
  BELLEVUE_UNROLL
  for (size_t v = 0; v < kVectors; ++v) {
    tokens[v] = group.is_long ? Ranges<kTokenStarts>(tokens[v])
                              : Shuffle(kRangeTable<kTokenStarts, 0>, tokens[v]);
  }
  BELLEVUE_UNROLL
  for (size_t v = 0; v < kVectors; ++v) {
    const V32 pair = (As32(tokens[v]) | hn::ShiftRight<12>(As32(tokens[v]))) & Splat(kPairs - 1);
    group.tokens[v] = tokens[v];
    hn::Store(hn::ShiftLeft<8>(classes.Map(context.coding->distributions, v)) | pair, D32(),
              &group.indices[v * kWidth]);
  }
}

// Moves the pairs that have no symbol to the list, and leaves them no raw bits.
template <class T>
HWY_INLINE void ListEscapes(const LaneVectors& entries, PreparedGroup<T>& group, int32_t*& list) {
  for (uint32_t lanes = LanesWith(entries, encoding::kEscape); lanes != 0;) {
    const auto lane = static_cast<size_t>(FloorLog2(lanes));
    lanes ^= 1U << lane;
    *--list = group.values[2 * lane + 1];
    *--list = group.values[2 * lane];
  }
  V32 any = hn::Zero(D32());
  BELLEVUE_UNROLL
  for (size_t v = 0; v < kVectors; ++v) {
    const auto escaped = hn::TestBit(entries[v], Splat(encoding::kEscape));
    group.tokens[v] = As16(hn::IfThenZeroElse(escaped, As32(group.tokens[v])));
    any |= As32(group.tokens[v]);
  }
  group.is_long = AnySet(any & Splat(kLongTokenBits));
}

template <class T>
void Classify(const RowContext<T>& context, size_t group, const T* values, uint16_t* out) {
  PreparedGroup<T> prepared;
  Prepare(context, group * kGroupColumns, values, prepared);
  BELLEVUE_UNROLL
  for (size_t v = 0; v < kVectors; ++v) {
    const V32 distributions = hn::ShiftRight<8>(hn::Load(D32(), &prepared.indices[v * kWidth]));
    hn::StoreU(hn::ShiftLeft<4>(JoinHalves(distributions, distributions)) | prepared.tokens[v],
               D16(), out + v * kVectorColumns);
  }
}

HWY_INLINE V32 FirstTake(V32 count) { return hn::Min(count, Splat(kWordBits)); }

HWY_INLINE void PushLowBits(LaneVectors& states, const int32_t* values, const LaneVectors& counts,
                            bool two_takes, uint16_t*& words) {
  std::array<LaneVectors, 2> bits;
  BELLEVUE_UNROLL
  for (size_t v = 0; v < kVectors; ++v) {
    hn::LoadInterleaved2(D32(), reinterpret_cast<const uint32_t*>(values) + v * kVectorColumns,
                         bits[0][v], bits[1][v]);
    bits[0][v] = LowBits(bits[0][v] + HalfOfLowRange(counts[v]), counts[v]);
    bits[1][v] = LowBits(bits[1][v] + HalfOfLowRange(counts[v]), counts[v]);
  }
  for (const size_t column : {1, 0}) {
    for (size_t v = kVectors; two_takes && v-- > 0;) {
      states[v] = PushBits(states[v], hn::ShiftRight<kWordBits>(bits[column][v]),
                           counts[v] - FirstTake(counts[v]), words);
    }
    BELLEVUE_UNROLL
    for (size_t k = 1; k <= kVectors; ++k) {
      const size_t v = kVectors - k;
      states[v] =
          PushBits(states[v], LowHalves(As16(bits[column][v])), FirstTake(counts[v]), words);
    }
  }
}

template <class T>
void Encode(const RowContext<T>& row_context, GroupMask coded, const T* values,
            EncoderStream& stream) {
  // Two passes, as the registers do not hold the constants of both.
  std::array<PreparedGroup<T>, kMaxGroups> groups;
  const RowContext<T> context = row_context;
  for (GroupMask rest = coded; rest != 0; rest &= rest - 1) {
    const auto group = static_cast<size_t>(std::countr_zero(rest));
    for (size_t i = 0; i < kGroupColumns; i += kCacheLine / sizeof(T)) {
      Prefetch(values + stream.ahead + group * kGroupColumns + i);
    }
    Prepare(context, group * kGroupColumns, values, groups[group]);
  }
  const uint64_t* table = stream.table;
  uint16_t* words = stream.words;
  LaneVectors states = LoadLanes(stream.lanes);
  while (coded != 0) {
    const auto number = static_cast<size_t>(FloorLog2(coded));
    coded ^= GroupMask{1} << number;
    PreparedGroup<T>& group = groups[number];
    LaneVectors even;
    LaneVectors odd;
    LaneVectors entries;
    V32 any = hn::Zero(D32());
    BELLEVUE_UNROLL
    for (size_t v = 0; v < kVectors; ++v) {
      const uint32_t* indices = &group.indices[v * kWidth];
      even[v] = Blend([&](size_t i) HWY_ATTR { return hn::Set(D64(), table[indices[2 * i]]); });
      odd[v] = Blend([&](size_t i) HWY_ATTR { return hn::Set(D64(), table[indices[2 * i + 1]]); });
      entries[v] = hn::OddEven(odd[v], hn::DupOdd(even[v]));
      any |= entries[v];
    }
    if (HWY_UNLIKELY(AnySet(any & Splat(encoding::kEscape)))) {
      ListEscapes(entries, group, stream.escapes);
    }
    if constexpr (sizeof(T) > 2) {
      if (group.has_low_bits) {
        PushLowBits(states, values + number * kGroupColumns, group.low_counts,
                    context.coding->most_low_bits > kWordBits, words);
      }
    }
    if (!group.is_long) {
      BELLEVUE_UNROLL
      for (size_t k = 1; k <= kVectors; ++k) {
        const size_t v = kVectors - k;
        states[v] = PushSymbols<true>(states[v], entries[v], even[v], odd[v],
                                      RawBitsOf(group.Narrow(v), group.tokens[v]), words);
      }
      continue;
    }
    BELLEVUE_UNROLL
    for (size_t k = 1; k <= kVectors; ++k) {
      const size_t v = kVectors - k;
      const RawBits raw = RawBitsOf(group.Narrow(v), group.tokens[v]);
      states[v] = PushBits(states[v], raw.bits, raw.count, words);
    }
    BELLEVUE_UNROLL
    for (size_t k = 1; k <= kVectors; ++k) {
      const size_t v = kVectors - k;
      states[v] =
          PushSymbols<false>(states[v], entries[v], even[v], odd[v], {Splat(0), Splat(0)}, words);
    }
  }
  StoreLanes(states, stream.lanes);
  stream.words = words;
}

// ---- Decoding ----

HWY_INLINE V32 LookUp(const uint32_t* table, const uint32_t* indices) {
  return Blend([&](size_t i) HWY_ATTR {
    return hn::OddEven(Splat(table[indices[2 * i + 1]]), Splat(table[indices[2 * i]]));
  });
}

HWY_INLINE V32 Refill(V32 state, const uint16_t*& words) {
  const auto hungry = hn::ShiftRight<kWordBits>(state) == hn::Zero(D32());
  const size_t bits = MaskBits(hungry);
  const auto next = hn::BitCast(D8(), hn::LoadDup128(D16(), words));
  const auto spread =
      hn::TableLookupBytesOr0(next, hn::Load(DI32(), kSpreadWords<kWidth>[bits].data()));
  words += hwy::PopCount(bits);
  return (state << hn::IfThenElseZero(hungry, Splat(kWordBits))) | As32(spread);
}

HWY_INLINE VI16 PullValues(V32& state, V32 entries, const uint16_t*& words) {
  const V16 tokens = As16(entries & Splat(decoding::kTokenMask));
  const V16 counts = Shuffle(kRawBits, tokens);
  const V32 rest = state >> LowHalves(counts);
  const V16 bits = JoinHalves(state, rest) & Shuffle(kRawMasks, tokens);
  state = Refill(rest >> HighHalves(counts), words);
  const auto magnitudes =
      hn::BitCast(DI16(), Shuffle(kLeastMagnitudes, tokens) + hn::ShiftRight<1>(bits));
  const auto sign = hn::BroadcastSignBit(hn::BitCast(DI16(), hn::ShiftLeft<15>(bits)));
  return (magnitudes ^ sign) - sign;
}

HWY_INLINE void StoreValues(VI16 values, int16_t* out) { hn::StoreU(values, DI16(), out); }

HWY_INLINE void StoreValues(VI16 values, int32_t* out) {
  const hn::Half<DI16> half;
  hn::StoreU(hn::PromoteTo(DI32(), hn::LowerHalf(half, values)), DI32(), out);
  hn::StoreU(hn::PromoteTo(DI32(), hn::UpperHalf(half, values)), DI32(), out + kWidth);
}

// Returns something that is nonzero if any value is.
HWY_INLINE V32 PullLowBits(LaneVectors& states, const LaneVectors& counts, bool two_takes,
                           const uint16_t*& words, int32_t* out) {
  std::array<LaneVectors, 2> lows;
  for (LaneVectors& low : lows) {
    BELLEVUE_UNROLL
    for (size_t v = 0; v < kVectors; ++v) {
      low[v] = LowBits(states[v], FirstTake(counts[v])) - HalfOfLowRange(counts[v]);
      states[v] = Refill(states[v] >> FirstTake(counts[v]), words);
    }
    if (HWY_UNLIKELY(two_takes)) {
      BELLEVUE_UNROLL
      for (size_t v = 0; v < kVectors; ++v) {
        const V32 rest = counts[v] - FirstTake(counts[v]);
        low[v] += hn::ShiftLeft<kWordBits>(LowBits(states[v], rest));
        states[v] = Refill(states[v] >> rest, words);
      }
    }
  }
  V32 any = hn::Zero(D32());
  BELLEVUE_UNROLL
  for (size_t v = 0; v < kVectors; ++v) {
    auto* pairs = reinterpret_cast<uint32_t*>(out + v * kVectorColumns);
    V32 first;
    V32 second;
    hn::LoadInterleaved2(D32(), pairs, first, second);
    first = (first << counts[v]) + lows[0][v];
    second = (second << counts[v]) + lows[1][v];
    hn::StoreInterleaved2(first, second, D32(), pairs);
    any |= first | second;
  }
  return any;
}

// Of the first group in a mask.
template <class T>
struct GroupCoding {
  HWY_INLINE GroupCoding(const RowContext<T>& context, GroupMask groups)
      : classes(context, static_cast<size_t>(std::countr_zero(groups)) * kGroupColumns) {
    BELLEVUE_UNROLL
    for (size_t v = 0; v < kVectors; ++v) {
      table_starts[v] = hn::ShiftLeft<kSlotBits>(classes.Map(context.coding->distributions, v));
    }
  }

  GroupClasses classes;
  LaneVectors table_starts;
};

template <class T>
GroupMask Decode(const RowContext<T>& row_context, GroupMask coded, size_t groups,
                 DecoderStream& stream, T* out) {
  ZeroOtherGroups(coded, groups, out);
  if (coded == 0) {
    return 0;
  }
  const RowContext<T> context = row_context;
  const uint32_t* table = stream.table;
  const uint16_t* words = stream.words;
  LaneVectors states = LoadLanes(stream.lanes);
  GroupMask nonzero = 0;
  GroupCoding<T> next(context, coded);
  while (coded != 0) {
    const auto group = static_cast<size_t>(std::countr_zero(coded));
    coded &= coded - 1;
    T* values = out + group * kGroupColumns;
    [[maybe_unused]] const GroupClasses classes = next.classes;
    alignas(32) Lanes indices;
    BELLEVUE_UNROLL
    for (size_t v = 0; v < kVectors; ++v) {
      hn::Store(next.table_starts[v] | (states[v] & Splat(kSlots - 1)), D32(),
                &indices[v * kWidth]);
    }
    KeepInMemory(indices);
    // The vector units would be idle until the lookups are in.
    if (coded != 0) {
      next = GroupCoding<T>(context, coded);
    }
    LaneVectors entries;
    V32 any = hn::Zero(D32());
    BELLEVUE_UNROLL
    for (size_t v = 0; v < kVectors; ++v) {
      entries[v] = LookUp(table, &indices[v * kWidth]);
      any |= entries[v];
      const V32 frequency = hn::ShiftRight<decoding::kFrequencyShift>(entries[v]);
      const V32 offset = hn::ShiftRight<decoding::kOffsetShift>(entries[v]) & Splat(kSlots - 1);
      states[v] = frequency * hn::ShiftRight<kSlotBits>(states[v]) + offset;
    }
    if (AnySet(any & Splat(kLongTokenBits))) {
      BELLEVUE_UNROLL
      for (size_t v = 0; v < kVectors; ++v) {
        states[v] = Refill(states[v], words);
      }
    }
    BELLEVUE_UNROLL
    for (size_t v = 0; v < kVectors; ++v) {
      StoreValues(PullValues(states[v], entries[v], words), values + v * kVectorColumns);
    }
    V32 present = any & Splat(decoding::kTokenMask);
    if (HWY_UNLIKELY(AnySet(any & Splat(decoding::kEscape)))) {
      for (uint32_t lanes = LanesWith(entries, decoding::kEscape); lanes != 0; lanes &= lanes - 1) {
        T* pair = values + 2 * std::countr_zero(lanes);
        pair[0] = static_cast<T>(*stream.escapes++);
        pair[1] = static_cast<T>(*stream.escapes++);
        present |= Splat(static_cast<uint32_t>(pair[0] | pair[1]));
      }
    }
    if constexpr (sizeof(T) > 2) {
      if (const int most = context.coding->most_low_bits; most != 0) {
        LaneVectors counts;
        if (classes.MapAll(context.coding->low_bits, counts)) {
          present = PullLowBits(states, counts, most > kWordBits, words, values);
        }
      }
    }
    nonzero |= GroupMask{AnySet(present)} << group;
  }
  StoreLanes(states, stream.lanes);
  stream.words = words;
  return nonzero;
}
