#include "modern/choices/lossless/value_map_choice.h"

#include <algorithm>
#include <iterator>
#include <optional>
#include <span>
#include <utility>

#include "common/memory.h"
#include "common/samples.h"
#include "modern/choices/lossless/median_fit.h"
#include "modern/lossless/palette.h"

namespace bellevue::core::modern {
namespace {

using Keys = Vector<uint32_t>;  // Those in use, in order.

size_t ColourChannels(const GroupFormat& format) {
  return format.channels - (format.alpha && format.channels > 1 ? 1 : 0);
}

// Calls visit(channel, sample) for every one.
template <class Sample, class Visit>
void ForEachSample(const Raster& raster, Visit visit) {
  WithChannelCount(raster.channels, [&](auto channels) {
    const Visit local = visit;  // Its stores cannot be taken to change this copy.
    for (size_t y = 0; y < raster.height; ++y) {
      const uint8_t* pixel = raster.rows.row(y);
      for (size_t x = raster.width; x > 0; --x, pixel += channels * sizeof(Sample)) {
        std::array<Sample, channels> samples;
        std::memcpy(samples.data(), pixel, sizeof(samples));
        for (size_t c = 0; c < channels; ++c) {
          local(c, samples[c]);
        }
      }
    }
  });
}

template <class Sample>
Vector<Keys> MarkKeys(Arena& arena, const Raster& raster) {
  constexpr size_t kValues = size_t{1} << (8 * sizeof(Sample));
  constexpr size_t kStretch = 32;
  const Arena::Scope scope(arena);
  auto* used = arena.TakeZeroed<uint8_t>(kValues * raster.channels);
  ForEachSample<Sample>(raster,
                        [used](size_t c, Sample sample) { used[c * kValues + sample] = 1; });
  auto* found = arena.Take<uint32_t>(kValues + 1);
  Vector<Keys> keys;
  for (size_t c = 0; c < raster.channels; ++c, used += kValues) {
    uint32_t* end = found;
    for (uint32_t first = 0; first < kValues; first += kStretch) {
      uint64_t any = 0;
      for (size_t i = 0; i < kStretch; i += sizeof(any)) {
        any |= LoadSample<uint64_t>(used + first + i);
      }
      for (uint32_t i = first; any != 0 && i < first + kStretch; ++i) {
        *end = i;
        end += used[i];
      }
    }
    if (TraitsOf(raster.type).floating) {
      // The negative values lie last and backwards, but for -0.
      uint32_t* negative = std::lower_bound(found, end, kValues / 2);
      std::reverse(std::upper_bound(negative, end, kValues / 2), end);
      std::rotate(found, negative, end);
      std::transform(found, end, found,
                     [](uint32_t bits) { return FloatingToKey(static_cast<Sample>(bits)); });
    }
    keys.emplace_back(found, end);
  }
  return keys;
}

// Nothing if a channel of 32 bits has too many.
Vector<Keys> FindKeys(Arena& arena, const Raster& raster) {
  if (raster.sample_bytes() <= 2) {
    return raster.sample_bytes() == 1 ? MarkKeys<uint8_t>(arena, raster)
                                      : MarkKeys<uint16_t>(arena, raster);
  }
  Vector<Keys> keys;
  for (size_t c = 0; c < raster.channels; ++c) {
    const Arena::Scope scope(arena);
    const auto palette = FindPalette(arena, ExtractChannels(arena, raster, c, 1), kMaxColours);
    if (!palette) {
      return {};
    }
    Keys& list = keys.emplace_back();
    ForEachSample<uint32_t>(palette->colours, [&](size_t /*c*/, uint32_t bits) {
      list.push_back(TraitsOf(raster.type).floating ? FloatingToKey(bits) : bits);
    });
    std::sort(list.begin(), list.end());
  }
  return keys;
}

// Of 16-bit samples: whether in each channel that varies, a fair share have a next-door value.
bool IsSurelyDense(const Raster& sample) {
  constexpr size_t kWords = 65536 / 64;
  std::array<std::array<uint64_t, kWords>, kMaxGroupChannels> used;
  std::fill_n(used.begin(), sample.channels, std::array<uint64_t, kWords>{});
  uint16_t all_bits = 0;
  ForEachSample<uint16_t>(sample, [&](size_t c, uint16_t value) {
    used[c][value / 64] |= uint64_t{1} << value % 64;
    all_bits |= value;
  });
  bool any_dense = false;
  for (size_t c = 0; c < sample.channels; ++c) {
    int values = 0;
    int adjacent = 0;
    for (const uint64_t word : used[c]) {
      if (word != 0) {
        values += std::popcount(word);
        adjacent += std::popcount(word & word >> 1);
      }
    }
    if (values > 2 && adjacent * 6 < values) {
      return false;
    }
    any_dense = any_dense || values > 2;
  }
  return any_dense && all_bits > UINT8_MAX;
}

// Near what WriteValueMap takes.
size_t TableBits(const Keys& table) {
  size_t bits = 0;
  for (size_t i = 2; i < table.size(); ++i) {
    bits += table[i] - table[i - 1] == table[i - 1] - table[i - 2] ? 1 : 7;
  }
  return bits;
}

Keys Union(std::span<const Keys> lists) {
  Keys all = lists[0];
  for (const Keys& list : lists.subspan(1)) {
    Keys merged;
    merged.reserve(all.size() + list.size());
    std::set_union(all.begin(), all.end(), list.begin(), list.end(), std::back_inserter(merged));
    all = std::move(merged);
  }
  return all;
}

// The ways in which programs widen a sample to 16 bits: filled with a constant, with its own bits
// repeated, or scaled and then rounded one way or another.
ChannelMap FindWidening(std::span<const Keys> lists) {
  for (const int bits : {8, 9, 10, 11, 12, 13, 14, 15}) {
    const int shift = 16 - bits;
    const uint32_t top = (1U << bits) - 1;
    for (const ChannelMap& map : {ChannelMap{1U << shift, lists[0][0] % (1U << shift), 1},
                                  ChannelMap{65536, 0, top}, ChannelMap{65535, top / 2, top},
                                  ChannelMap{65535, 0, top}, ChannelMap{65535, top - 1, top}}) {
      const auto fits = [&](uint32_t key) { return map.Key(key >> shift, UINT16_MAX) == key; };
      if (std::ranges::all_of(lists,
                              [&](const Keys& keys) { return std::ranges::all_of(keys, fits); })) {
        return map;
      }
    }
  }
  return {};
}

ChannelMap WithoutTrailingZeros(uint32_t all_bits) {
  return {all_bits == 0 ? 1 : 1U << std::countr_zero(all_bits)};
}

SampleType TypeFor(uint32_t largest) {
  return largest <= UINT8_MAX ? SampleType::kUint8
                              : (largest <= UINT16_MAX ? SampleType::kUint16 : SampleType::kUint32);
}

class Chooser {
 public:
  Chooser(EncoderWorkspace& workspace, const Raster& raster, const LosslessOptions& options)
      : workspace_(workspace),
        raster_(raster),
        options_(options),
        colours_(ColourChannels(raster)) {}

  ValueMap Run() {
    const bool bounded = options_.max_error != 0;
    if (raster_.sample_bytes() == 1 && !bounded && !SampleIsSparse()) {
      return ValueMap::Identity(raster_);
    }
    if (raster_.sample_bytes() == 2 && !bounded && IsSurelyDense(Sample())) {
      return ValueMap::Identity(raster_);
    }
    if (raster_.sample_bytes() == 4 && FindKeys(workspace_.arena, Sample()).empty()) {
      return DeepGrid();
    }
    keys_ = FindKeys(workspace_.arena, raster_);
    if (keys_.empty()) {
      return DeepGrid();
    }
    ValueMap best = Grid();
    if (!bounded) {
      TryTables(best);
    }
    return best;
  }

 private:
  const Raster& Sample() {
    if (!sample_) {
      sample_ = SampleRows(workspace_.arena, raster_, std::max<size_t>(2, raster_.height / 64));
    }
    return *sample_;
  }

  // The share of the neighbouring keys that are further apart than `step`, among the middle ones.
  static bool IsSparse(const Keys& keys, uint32_t step) {
    const size_t first = keys.size() / 8;
    const size_t last = keys.size() - 1 - first;
    size_t apart = 0;
    for (size_t i = first; i < last; ++i) {
      apart += keys[i + 1] - keys[i] > step + step / 16 + (step > 2 ? 1 : 0) ? 1 : 0;
    }
    return apart * 4 > last - first;
  }

  // For 8-bit samples, which seldom repay a look at all of them. A palette serves few colours.
  bool SampleIsSparse() {
    return workspace_.effort >= 4 && raster_.area() >= 1024 && !SampleColours(raster_).recur() &&
           std::ranges::any_of(FindKeys(workspace_.arena, Sample()), [](const Keys& keys) {
             return keys.size() > 8 && IsSparse(keys, 1);
           });
  }

  [[nodiscard]] ValueMap DeepGrid() const {
    std::array<uint32_t, kMaxGroupChannels> bits{};
    // A sample and its key have the same trailing zeros, or else one of them is 0.
    ForEachSample<uint32_t>(raster_, [&bits](size_t c, uint32_t sample) { bits[c] |= sample; });
    uint32_t colour_bits = 0;
    for (size_t c = 0; c < colours_; ++c) {
      colour_bits |= bits[c];
    }
    ValueMap map = ValueMap::Identity(raster_);
    for (size_t c = 0; c < raster_.channels; ++c) {
      map.channels[c] = WithoutTrailingZeros(c < colours_ ? colour_bits : bits[c]);
    }
    return map;
  }

  [[nodiscard]] ChannelMap GridOf(std::span<const Keys> lists, bool exact) const {
    ChannelMap map;
    if (raster_.type == SampleType::kUint16) {
      map = FindWidening(lists);
    } else if (raster_.sample_bytes() > 1) {
      uint32_t bits = 0;
      for (const Keys& keys : lists) {
        for (const uint32_t key : keys) {
          bits |= key;
        }
      }
      map = WithoutTrailingZeros(bits);
    }
    const uint32_t step = 2 * std::min(options_.max_error, LargestKey(raster_)) + 1;
    return exact || step <= map.factor / map.divisor ? map : ChannelMap{step};
  }

  // The colours share one, which keeps their differences small.
  [[nodiscard]] ValueMap Grid() const {
    ValueMap map;
    std::fill_n(map.channels.begin(), colours_,
                GridOf(std::span(keys_).first(colours_),
                       raster_.alpha && raster_.channels == 1 && options_.exact_alpha));
    if (colours_ < raster_.channels) {
      map.channels[colours_] = GridOf(std::span(keys_).last(1), options_.exact_alpha);
    }
    map.coded_type = CodedType(map);
    return map;
  }

  [[nodiscard]] SampleType CodedType(const ValueMap& map) const {
    uint32_t largest = 0;
    for (size_t c = 0; c < raster_.channels; ++c) {
      const ChannelMap& channel = map.channels[c];
      const uint32_t step = channel.factor / channel.divisor;
      const bool by_shift = channel.divisor != 1 || std::has_single_bit(step);
      const uint32_t key = keys_[c].back();
      largest =
          std::max(largest, !channel.table.empty() ? static_cast<uint32_t>(channel.table.size() - 1)
                            : by_shift             ? key >> FloorLog2(step)
                                                   : (key + step - 1) / step);
    }
    return TypeFor(largest);
  }

  size_t EstimateBits(const ValueMap& map) {
    const Raster& sample = Sample();
    const Arena::Scope scope(workspace_.arena);
    const MedianPlan plan = FitMedian(workspace_, ApplyValueMap(workspace_.arena, map, sample),
                                      {options_.independent, 0});
    size_t bits = plan.estimated_bits * raster_.area() / sample.width;
    for (size_t c = 0; c < raster_.channels; ++c) {
      bits +=
          c > 0 && map.channels[c] == map.channels[c - 1] ? 0 : TableBits(map.channels[c].table);
    }
    return bits;
  }

  void TryTables(ValueMap& best) {
    ValueMap separate = best;
    bool any_sparse = false;
    for (size_t c = 0; c < raster_.channels; ++c) {
      const ChannelMap& grid = best.channels[c];
      // A channel that would keep the numbers wide for a few values goes along.
      const bool sparse = IsSparse(keys_[c], grid.factor / grid.divisor);
      any_sparse = any_sparse || sparse;
      if (sparse || raster_.sample_bytes() > 1) {
        separate.channels[c] = {1, 0, 1, keys_[c]};
      }
    }
    if (!any_sparse) {
      return;
    }
    ValueMap shared = separate;
    std::fill_n(shared.channels.begin(), colours_,
                ChannelMap{1, 0, 1, Union(std::span(keys_).first(colours_))});
    // Tables take time to undo, and the estimate is rough.
    size_t least = EstimateBits(best) * 31 / 32;
    for (ValueMap* candidate : {&separate, colours_ > 1 ? &shared : nullptr}) {
      if (candidate != nullptr) {
        candidate->coded_type = CodedType(*candidate);
        if (const size_t bits = EstimateBits(*candidate); bits < least) {
          least = bits;
          best = *candidate;
        }
      }
    }
  }

  EncoderWorkspace& workspace_;
  const Raster& raster_;
  const LosslessOptions& options_;
  size_t colours_;
  std::optional<Raster> sample_;
  Vector<Keys> keys_;
};

}  // namespace

ValueMap ChooseValueMap(EncoderWorkspace& workspace, const Raster& raster,
                        const LosslessOptions& options) {
  const Arena::Scope scope(workspace.arena);
  return Chooser(workspace, raster, options).Run();
}

}  // namespace bellevue::core::modern
