// The scalar entropy kernels, a lane at a time.
#ifndef BELLEVUE_MODERN_KERNELS_SCALAR_ENTROPY_H_
#define BELLEVUE_MODERN_KERNELS_SCALAR_ENTROPY_H_

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {

template <class T>
class ScalarEntropy {
 public:
  static void Classify(const RowContext<T>& context, size_t group, const T* values, uint16_t* out) {
    const LaneCodings codings = Codings(context, group);
    for (size_t i = 0; i < kGroupColumns; ++i) {
      const uint32_t count = codings.low_bits[i / 2];
      const int32_t high_part = Raised(values[group * kGroupColumns + i], count) >> count;
      out[i] = static_cast<uint16_t>(codings.distributions[i / 2] * kTokens +
                                     RangeOf(kTokenStarts, Magnitude(high_part)));
    }
  }

  static void Encode(const RowContext<T>& context, GroupMask coded, const T* values,
                     EncoderStream& stream) {
    for (size_t group = kMaxGroups; group-- > 0;) {
      if ((coded >> group & 1) != 0) {
        EncodeGroup(Codings(context, group), values + group * kGroupColumns, stream);
      }
    }
  }

  static GroupMask Decode(const RowContext<T>& context, GroupMask coded, size_t groups,
                          DecoderStream& stream, T* out) {
    std::fill_n(out, groups * kGroupColumns, T{0});
    GroupMask nonzero = 0;
    for (size_t group = 0; group < groups; ++group, out += kGroupColumns) {
      if ((coded >> group & 1) != 0) {
        DecodeGroup(Codings(context, group), stream, out);
        const bool any = std::any_of(out, out + kGroupColumns, [](T value) { return value != 0; });
        nonzero |= GroupMask{any} << group;
      }
    }
    return nonzero;
  }

 private:
  struct LaneCodings {
    Lanes distributions;
    Lanes low_bits;
  };

  static uint32_t Magnitude(int64_t value) { return static_cast<uint32_t>(std::abs(value)); }
  static uint32_t LowBits(uint32_t value, uint32_t count) { return value & ((1U << count) - 1); }
  static uint32_t HalfRange(uint32_t count) { return 1U << count >> 1; }
  static uint32_t FirstTake(uint32_t count) { return std::min<uint32_t>(count, kWordBits); }
  static int32_t Raised(T value, uint32_t count) {
    return static_cast<int32_t>(static_cast<uint32_t>(value) + HalfRange(count));
  }

  static LaneCodings Codings(const RowContext<T>& context, size_t group) {
    LaneCodings codings;
    for (size_t lane = 0; lane < kLanes; ++lane) {
      const size_t pair = group * kLanes + lane;
      uint32_t activity =
          context.parent != nullptr ? context.parent_weight * Magnitude(context.parent[pair]) : 0;
      for (const size_t i : {2 * pair, 2 * pair + 1}) {
        const T* above = context.above + i;
        activity += 2 * Magnitude(above[0]) + Magnitude(above[-1]) + Magnitude(above[1]) +
                    Magnitude(context.second_above[i]) +
                    context.previous_weight * Magnitude(context.previous[i]);
      }
      const ClassCoding& coding = *context.coding;
      const uint8_t found = RangeOf(
          kClassStarts, static_cast<std::make_unsigned_t<T>>(activity) >> coding.activity_shift);
      codings.distributions[lane] = coding.distributions[found] & context.live[pair];
      codings.low_bits[lane] = coding.low_bits[found] & context.live[pair];
    }
    return codings;
  }

  static void Emit(uint32_t& state, EncoderStream& stream) {
    *--stream.words = static_cast<uint16_t>(state);
    state >>= kWordBits;
  }

  static void PushBits(size_t lane, uint32_t bits, uint32_t count, EncoderStream& stream) {
    uint32_t& state = stream.lanes[lane];
    if (uint64_t{state} >> (32 - count) != 0) {
      Emit(state, stream);
    }
    state = state << count | LowBits(bits, count);
  }

  static void EncodeGroup(const LaneCodings& codings, const T* values, EncoderStream& stream) {
    std::array<int32_t, kGroupColumns> high_parts;
    for (const size_t column : {1, 0}) {
      for (size_t lane = kLanes; lane-- > 0;) {
        const uint32_t count = codings.low_bits[lane];
        PushBits(lane, static_cast<uint32_t>(Raised(values[2 * lane + column], count)) >> kWordBits,
                 count - FirstTake(count), stream);
      }
      for (size_t lane = kLanes; lane-- > 0;) {
        const uint32_t count = codings.low_bits[lane];
        const int32_t raised = Raised(values[2 * lane + column], count);
        high_parts[2 * lane + column] = raised >> count;
        PushBits(lane, static_cast<uint32_t>(raised), FirstTake(count), stream);
      }
    }
    Lanes entries;
    Lanes raw_bits{};
    Lanes raw_counts{};
    bool is_long = false;
    for (size_t lane = kLanes; lane-- > 0;) {
      const int32_t first = high_parts[2 * lane];
      const int32_t second = high_parts[2 * lane + 1];
      const uint8_t first_token = RangeOf(kTokenStarts, Magnitude(first));
      const uint8_t second_token = RangeOf(kTokenStarts, Magnitude(second));
      const size_t pair = first_token + second_token * kTokens;
      entries[lane] =
          static_cast<uint32_t>(stream.table[codings.distributions[lane] * kPairs + pair] >> 32);
      if ((entries[lane] & encoding::kEscape) != 0) {
        *--stream.escapes = second;
        *--stream.escapes = first;
        continue;
      }
      const auto fold = [](int32_t value) { return 2 * Magnitude(value) + (value < 0 ? 1 : 0); };
      const uint32_t count = kRawBits[first_token];
      raw_bits[lane] = LowBits(fold(first), count) | fold(second) << count;
      raw_counts[lane] = count + kRawBits[second_token];
      is_long = is_long || std::max(first_token, second_token) >= kFirstLongToken;
    }
    for (size_t lane = kLanes; is_long && lane-- > 0;) {
      PushBits(lane, raw_bits[lane], std::exchange(raw_counts[lane], 0), stream);
    }
    for (size_t lane = kLanes; lane-- > 0;) {
      uint32_t& state = stream.lanes[lane];
      const uint32_t frequency = entries[lane] >> encoding::kFrequencyShift;
      if (state >> (32 - kSlotBits - raw_counts[lane]) >= frequency) {
        Emit(state, stream);
      }
      state = state << raw_counts[lane] | LowBits(raw_bits[lane], raw_counts[lane]);
      state = (state / frequency << kSlotBits) + state % frequency +
              (entries[lane] & encoding::kFirstSlotMask);
    }
  }

  static uint32_t PullBits(size_t lane, uint32_t count, DecoderStream& stream) {
    uint32_t& state = stream.lanes[lane];
    const uint32_t bits = LowBits(state, count);
    state >>= count;
    if (state < kLeastState) {
      state = state << kWordBits | *stream.words++;
    }
    return bits;
  }

  static T ValueOf(uint32_t token, uint32_t bits) {
    const auto magnitude = static_cast<T>(kTokenStarts[token] + bits / 2);
    return bits % 2 == 1 ? static_cast<T>(-magnitude) : magnitude;
  }

  static void DecodeGroup(const LaneCodings& codings, DecoderStream& stream, T* out) {
    Lanes entries;
    bool is_long = false;
    for (size_t lane = 0; lane < kLanes; ++lane) {
      uint32_t& state = stream.lanes[lane];
      entries[lane] = stream.table[codings.distributions[lane] * kSlots + state % kSlots];
      state = (entries[lane] >> decoding::kFrequencyShift) * (state / kSlots) +
              (entries[lane] >> decoding::kOffsetShift) % kSlots;
      is_long = is_long || (entries[lane] & kLongTokenBits) != 0;
    }
    for (size_t lane = 0; is_long && lane < kLanes; ++lane) {
      PullBits(lane, 0, stream);
    }
    for (size_t lane = 0; lane < kLanes; ++lane) {
      const uint32_t first = entries[lane] % kTokens;
      const uint32_t second = (entries[lane] >> 16) % kTokens;
      const uint32_t bits = PullBits(lane, kRawBits[first] + kRawBits[second], stream);
      out[2 * lane] = ValueOf(first, LowBits(bits, kRawBits[first]));
      out[2 * lane + 1] = ValueOf(second, bits >> kRawBits[first]);
      if ((entries[lane] & decoding::kEscape) != 0) {
        out[2 * lane] = static_cast<T>(*stream.escapes++);
        out[2 * lane + 1] = static_cast<T>(*stream.escapes++);
      }
    }
    for (const size_t column : {0, 1}) {
      for (size_t lane = 0; lane < kLanes; ++lane) {
        const uint32_t count = codings.low_bits[lane];
        T& value = out[2 * lane + column];
        value = static_cast<T>((static_cast<uint32_t>(value) << count) +
                               PullBits(lane, FirstTake(count), stream) - HalfRange(count));
      }
      for (size_t lane = 0; lane < kLanes; ++lane) {
        if (const uint32_t count = codings.low_bits[lane]; count > kWordBits) {
          T& value = out[2 * lane + column];
          value = static_cast<T>(static_cast<uint32_t>(value) +
                                 (PullBits(lane, count - kWordBits, stream) << kWordBits));
        }
      }
    }
  }
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_KERNELS_SCALAR_ENTROPY_H_
