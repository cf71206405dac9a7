// The portable kernels, which are also the yardstick for the vector ones.
#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <limits>

#include "modern/entropy/distributions.h"
#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {
namespace {

template <class T>
struct Plain {
  using Sample = SampleOf<T>;
  using Unsigned = std::make_unsigned_t<T>;

  static T Wrap(int64_t value) { return static_cast<T>(value); }
  static int64_t Wide(T value) { return value; }
  static int64_t Magnitude(T value) { return std::abs(Wide(value)); }
  static bool Has(GroupMask mask, size_t group) { return (mask >> group & 1) != 0; }

  static T Scale(T value, int factor) {
    return Wrap(static_cast<int32_t>(Wide(value) * factor + 512) >> 10);
  }

  static void Decorrelate(bool lossy, T& first, T& second, T& third) {
    const T red = first;
    const T green = second;
    const T blue = third;
    if (lossy) {
      const T u = Wrap(blue - green);
      const T v = Wrap(red - green);
      const T blueness = Wrap(u - Scale(v, kRedInBlue));
      first = Wrap(green + Scale(v, kRedInLuma) + Scale(u, kBlueInLuma));
      second = Wrap(blueness >> 1);
      third = Wrap((v - Scale(blueness, kBlueInRed)) >> 1);
    } else {
      second = Wrap(red - blue);
      const T magenta = Wrap(blue + (second >> 1));
      third = Wrap(green - magenta);
      first = Wrap(magenta + (third >> 1));
    }
  }

  static void Correlate(bool lossy, T& first, T& second, T& third) {
    if (lossy) {
      const T blueness = Wrap(2 * Wide(second));
      const T v = Wrap(2 * Wide(third) + Scale(blueness, kBlueInRed));
      const T u = Wrap(Wide(blueness) + Scale(v, kRedInBlue));
      second = Wrap(Wide(first) - Scale(v, kRedInLuma) - Scale(u, kBlueInLuma));
      first = Wrap(Wide(v) + second);
      third = Wrap(Wide(u) + second);
    } else {
      const T orange = second;
      const T magenta = Wrap(Wide(first) - (third >> 1));
      second = Wrap(Wide(third) + magenta);
      third = Wrap(Wide(magenta) - (orange >> 1));
      first = Wrap(Wide(orange) + third);
    }
  }

  static void ToPlanes(const uint8_t* pixels, size_t count, ColourMode mode,
                       const RowSet<T>& planes) {
    for (size_t i = 0; i < count; ++i) {
      for (size_t c = 0; c < mode.channels; ++c, pixels += sizeof(Sample)) {
        Sample sample = 0;
        std::memcpy(&sample, pixels, sizeof(sample));
        planes[c][i] = Wrap(sample << (mode.lossy ? kFractionBits : 0));
      }
      if (mode.decorrelate) {
        Decorrelate(mode.lossy, planes[0][i], planes[1][i], planes[2][i]);
      }
    }
  }

  static void FromPlanes(const RowSet<T>& planes, size_t count, ColourMode mode, uint8_t* pixels) {
    for (size_t i = 0; i < count; ++i) {
      std::array<T, kMaxChannels> values{};
      for (size_t c = 0; c < mode.channels; ++c) {
        values[c] = planes[c][i];
      }
      if (mode.decorrelate) {
        Correlate(mode.lossy, values[0], values[1], values[2]);
      }
      for (size_t c = 0; c < mode.channels; ++c, pixels += sizeof(Sample)) {
        const int whole = mode.lossy ? Wrap(Wide(values[c]) + 8) >> kFractionBits : values[c];
        const auto sample =
            static_cast<Sample>(std::clamp<int>(whole, 0, std::numeric_limits<Sample>::max()));
        std::memcpy(pixels, &sample, sizeof(sample));
      }
    }
  }

  // Means round down across and up along columns, so that reduced sizes do not darken.
  static void Split(const T* top, const T* bottom, size_t count, T* m, T* x, T* y, T* t) {
    for (size_t i = 0; i < count; ++i) {
      const T top_contrast = Wrap(Wide(top[2 * i]) - top[2 * i + 1]);
      const T bottom_contrast = Wrap(Wide(bottom[2 * i]) - bottom[2 * i + 1]);
      const T top_mean = Wrap(Wide(top[2 * i + 1]) + (top_contrast >> 1));
      const T bottom_mean = Wrap(Wide(bottom[2 * i + 1]) + (bottom_contrast >> 1));
      y[i] = Wrap(Wide(top_mean) - bottom_mean);
      m[i] = Wrap(Wide(top_mean) - (y[i] >> 1));
      t[i] = Wrap(Wide(top_contrast) - bottom_contrast);
      x[i] = Wrap(Wide(top_contrast) - (t[i] >> 1));
    }
  }

  static int64_t Across(const T* row, size_t i) { return Wide(*(row + i - 1)) - row[i + 1]; }
  static int64_t Down(const RowAndNeighbours<T>& rows, size_t i) {
    return (Wide(rows.above[i]) - rows.below[i]) << rows.edge;
  }
  static int64_t Quarter(int64_t slope) { return Wrap(slope + 2) >> 2; }

  static void FilterX(const T* x, const T* m, size_t count, T* out) {
    for (size_t i = 0; i < count; ++i) {
      out[i] = Wrap(x[i] - Quarter(Across(m, i)));
    }
  }

  template <int kSign>
  static void FilterY(const T* y, const RowAndNeighbours<T>& m, size_t count, T* out) {
    for (size_t i = 0; i < count; ++i) {
      out[i] = Wrap(y[i] + kSign * Quarter(Down(m, i)));
    }
  }

  static void FilterT(const T* t, const RowAndNeighbours<T>& filtered_x, const T* y, size_t count,
                      T* out) {
    for (size_t i = 0; i < count; ++i) {
      out[i] = Wrap(t[i] - Quarter(Down(filtered_x, i) + Across(y, i)));
    }
  }

  static void Merge(const T* m, const RowAndNeighbours<T>& filtered_x, const T* y,
                    const T* filtered_t, size_t count, T* top, T* bottom) {
    for (size_t i = 0; i < count; ++i) {
      const T x = Wrap(filtered_x.centre[i] + Quarter(Across(m, i)));
      const T t = Wrap(filtered_t[i] + Quarter(Down(filtered_x, i) + Across(y, i)));
      const T top_mean = Wrap(Wide(m[i]) + (y[i] >> 1));
      const T bottom_mean = Wrap(Wide(top_mean) - y[i]);
      const T top_contrast = Wrap(Wide(x) + (t >> 1));
      const T bottom_contrast = Wrap(Wide(top_contrast) - t);
      top[2 * i + 1] = Wrap(Wide(top_mean) - (top_contrast >> 1));
      top[2 * i] = Wrap(Wide(top[2 * i + 1]) + top_contrast);
      bottom[2 * i + 1] = Wrap(Wide(bottom_mean) - (bottom_contrast >> 1));
      bottom[2 * i] = Wrap(Wide(bottom[2 * i + 1]) + bottom_contrast);
    }
  }

  static GroupMask NonzeroGroups(const T* values, size_t groups) {
    GroupMask mask = 0;
    for (size_t i = 0; i < groups * kLanes; ++i) {
      mask |= GroupMask{values[i] != 0} << (i / kLanes);
    }
    return mask;
  }

  static int NeighboursReaching(const RowAndNeighbours<T>& values, size_t i, int64_t threshold) {
    int count = -1;
    for (const T* row : {values.above + i, values.centre + i, values.below + i}) {
      for (int offset = -1; offset <= 1; ++offset) {
        count += Magnitude(row[offset]) >= threshold ? 1 : 0;
      }
    }
    return count;
  }

  static GroupMask Quantize(const RowAndNeighbours<T>& values, const T* steps,
                            const Unsigned* /*reciprocals*/, DeadZone zone, size_t groups, T* out) {
    for (size_t i = 0; i < groups * kLanes; ++i) {
      const int64_t step = steps[i];
      const int64_t rounding = step * zone.rounding >> 16;
      const int64_t magnitude = Magnitude(values.centre[i]);
      out[i] = 0;
      if (magnitude < step - rounding) {
        continue;
      }
      const int missing = std::max(0, kCrowd - NeighboursReaching(values, i, step - rounding));
      if (magnitude >= step - rounding + missing * (step * zone.isolation >> 16)) {
        const int64_t quotient = (magnitude + rounding) / step;
        out[i] = Wrap(values.centre[i] < 0 ? -quotient : quotient);
      }
    }
    return NonzeroGroups(out, groups);
  }

  static void Dequantize(const T* values, const T* steps, size_t groups, T* out) {
    for (size_t i = 0; i < groups * kLanes; ++i) {
      out[i] = Wrap(Wide(values[i]) * steps[i]);
    }
  }

  template <int kSign>
  static void AddGuess(const T* values, const T* above, const T* above_weights, const T* previous,
                       T previous_weight, size_t groups, T* out) {
    for (size_t i = 0; i < groups * kLanes; ++i) {
      const T sum =
          Wrap(Wide(above[i]) * above_weights[i] + Wide(previous[i]) * previous_weight + 8);
      out[i] = Wrap(values[i] + kSign * (Wide(sum) >> 4));
    }
  }

  static GroupMask Predict(const T* values, const T* above, const T* above_weights,
                           const T* previous, T previous_weight, size_t groups, T* out) {
    AddGuess<-1>(values, above, above_weights, previous, previous_weight, groups, out);
    return NonzeroGroups(out, groups);
  }

  static void Difference(const T* values, const T* above, bool across, size_t count, T* out) {
    int64_t left = 0;
    for (size_t i = 0; i < count; ++i) {
      const int64_t down = Wide(values[i]) - above[i];
      out[i] = Wrap(down - left);
      left = across ? down : 0;
    }
  }

  static void Undifference(const T* residuals, const T* above, bool across, size_t count, T* out) {
    int64_t left = 0;
    for (size_t i = 0; i < count; ++i) {
      const int64_t down = residuals[i] + left;
      out[i] = Wrap(down + above[i]);
      left = across ? down : 0;
    }
  }

  static uint32_t MappedClass(const RowContext<T>& context, size_t i) {
    const T* above = context.above + i;
    const auto activity = static_cast<Unsigned>(
        4 * Magnitude(above[0]) +
        2 * (Magnitude(above[-1]) + Magnitude(above[1]) + Magnitude(context.second_above[i])) +
        Magnitude(above[-2]) + Magnitude(above[2]) +
        context.parent_weight * Magnitude(context.parent[i / 2]) +
        context.previous_weight * Magnitude(context.previous[i]));
    return (*context.map)[ClassOf(activity >> context.shift)] & context.live[i];
  }

  static void Classify(const RowContext<T>& context, GroupMask awake, uint16_t* out) {
    for (; awake != 0; awake &= awake - 1) {
      const size_t first = static_cast<size_t>(std::countr_zero(awake)) * kLanes;
      for (size_t i = first; i < first + kLanes; ++i) {
        out[i] = static_cast<uint16_t>(MappedClass(context, i));
      }
    }
  }

  static uint32_t LowBits(uint32_t value, uint32_t count) { return value & ((1U << count) - 1); }

  static void Emit(uint32_t& state, uint16_t*& words) {
    *--words = static_cast<uint16_t>(state);
    state >>= kWordBits;
  }

  static void EncodeGroup(const RowContext<T>& context, size_t first, const T* values, Lanes& lanes,
                          uint16_t*& words) {
    const uint64_t* table = EncodingTable();
    Lanes entries;
    Lanes folded;
    for (size_t lane = kLanes; lane-- > 0;) {
      const size_t i = first + ColumnOfLane(lane);
      const auto magnitude = static_cast<uint32_t>(Magnitude(values[i]));
      folded[lane] = 2 * magnitude + (values[i] < 0 ? 1 : 0);
      entries[lane] = static_cast<uint32_t>(
          table[MappedClass(context, i) * kEncodingStride + EncodingIndex(magnitude)] >> 32);
      if (const uint32_t far = entries[lane] >> entry::kFarShift & entry::kFarMask; far != 0) {
        if (lanes[lane] >> (32 - far) != 0) {
          Emit(lanes[lane], words);
        }
        lanes[lane] = lanes[lane] << far | LowBits(folded[lane] >> entry::kMaxNearBits, far);
      }
    }
    for (size_t lane = kLanes; lane-- > 0;) {
      const uint32_t near = entries[lane] >> entry::kNearShift & entry::kNearMask;
      const uint32_t frequency = entries[lane] >> entry::kFrequencyShift;
      if (lanes[lane] >> (32 - kSlotBits - near) >= frequency) {
        Emit(lanes[lane], words);
      }
      const uint32_t state = lanes[lane] << near | LowBits(folded[lane], near);
      lanes[lane] = (state / frequency << kSlotBits) + state % frequency +
                    (entries[lane] & entry::kOffsetMask);
    }
  }

  static void Encode(const RowContext<T>& context, GroupMask awake, const T* values, Lanes& lanes,
                     uint16_t*& words) {
    while (awake != 0) {
      const int group = FloorLog2(awake);
      awake ^= GroupMask{1} << group;
      EncodeGroup(context, static_cast<size_t>(group) * kLanes, values, lanes, words);
    }
  }

  static uint32_t TakeBits(uint32_t& state, uint32_t count, const uint16_t*& words) {
    const uint32_t bits = LowBits(state, count);
    state >>= count;
    if (state < kLeastState) {
      state = state << kWordBits | *words++;
    }
    return bits;
  }

  static void DecodeGroup(const RowContext<T>& context, size_t first, Lanes& lanes,
                          const uint16_t*& words, T* out) {
    const uint32_t* table = DecodingTable();
    Lanes entries;
    Lanes near_bits;
    for (size_t lane = 0; lane < kLanes; ++lane) {
      uint32_t& state = lanes[lane];
      const uint32_t found =
          table[MappedClass(context, first + ColumnOfLane(lane)) * kSlots + state % kSlots];
      state = (found >> entry::kFrequencyShift) * (state / kSlots) + (found & entry::kOffsetMask);
      near_bits[lane] = TakeBits(state, found >> entry::kNearShift & entry::kNearMask, words);
      entries[lane] = found;
    }
    for (size_t lane = 0; lane < kLanes; ++lane) {
      const uint32_t near = entries[lane] >> entry::kNearShift & entry::kNearMask;
      const uint32_t far = entries[lane] >> entry::kFarShift & entry::kFarMask;
      const uint32_t prefix = entries[lane] >> entry::kPrefixShift & entry::kPrefixMask;
      const auto folded = static_cast<Unsigned>(
          (prefix << far | TakeBits(lanes[lane], far, words)) << near | near_bits[lane]);
      const int64_t magnitude = folded / 2;
      out[first + ColumnOfLane(lane)] = Wrap(folded % 2 == 1 ? -magnitude : magnitude);
    }
  }

  static GroupMask Decode(const RowContext<T>& context, GroupMask awake, size_t groups,
                          Lanes& lanes, const uint16_t*& words, T* out) {
    std::fill_n(out, groups * kLanes, T{0});
    for (size_t group = 0; group < groups; ++group) {
      if (Has(awake, group)) {
        DecodeGroup(context, group * kLanes, lanes, words, out);
      }
    }
    return NonzeroGroups(out, groups);
  }

  static constexpr Kernels<T> kTable = {
      ToPlanes,   FromPlanes,   Split,         FilterX,    FilterY<-1>, FilterT,
      FilterY<1>, Merge,        Quantize,      Dequantize, Predict,     AddGuess<1>,
      Difference, Undifference, NonzeroGroups, Classify,   Encode,      Decode};
};

}  // namespace

const KernelSet& PlainKernels() {
  static constexpr KernelSet kSet = {Plain<int16_t>::kTable, Plain<int32_t>::kTable};
  return kSet;
}

}  // namespace bellevue::core::modern
