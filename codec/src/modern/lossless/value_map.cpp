#include "modern/lossless/value_map.h"

#include <algorithm>
#include <span>
#include <utility>

#include "common/samples.h"

namespace bellevue::core::modern {
namespace {

constexpr std::array kCodedTypes = {SampleType::kUint8, SampleType::kUint16, SampleType::kUint32};
constexpr uint32_t kLongestTable = 1 << 16;

enum Form : uint8_t { kAsBefore, kKeys, kLinear, kTable };

void WriteGap(BitWriter& bits, uint32_t gap) {
  const int length = FloorLog2(gap);
  bits.Write(1U << length, length + 1);
  bits.Write(gap ^ 1U << length, length);
}

uint32_t ReadGap(BitReader& bits) {
  int length = 0;
  while (bits.Read(1) == 0) {
    if (++length == 32) {
      FailDamaged("a tile's table of values has a gap that is too long");
    }
  }
  return 1U << length | bits.Read(length);
}

// Sparse values mostly lie on a grid, so a gap is often one of the last two.
void WriteTable(BitWriter& bits, std::span<const uint32_t> table) {
  bits.WriteLong(static_cast<uint32_t>(table.size()));
  bits.WriteLong(table[0]);
  std::array<uint32_t, 2> recent = {1, 2};
  for (size_t i = 1; i < table.size(); ++i) {
    const uint32_t gap = table[i] - table[i - 1];
    bits.Write(gap == recent[0] ? 1 : 0, 1);
    if (gap != recent[0]) {
      bits.Write(gap == recent[1] ? 1 : 0, 1);
      if (gap != recent[1]) {
        WriteGap(bits, gap);
      }
      recent = {gap, recent[0]};
    }
  }
}

std::vector<uint32_t> ReadTable(BitReader& bits, uint32_t largest_key) {
  const uint32_t count = bits.ReadLong();
  if (count == 0 || count > kLongestTable) {
    FailDamaged("a tile has a table of " + std::to_string(count) + " values");
  }
  std::vector<uint32_t> table(count);
  uint64_t key = table[0] = bits.ReadLong();
  std::array<uint32_t, 2> recent = {1, 2};
  for (size_t i = 1; i < count; ++i) {
    if (bits.Read(1) == 0) {
      recent = {bits.Read(1) != 0 ? recent[1] : ReadGap(bits), recent[0]};
    }
    key += recent[0];
    table[i] = static_cast<uint32_t>(key);
  }
  if (key > largest_key) {
    FailDamaged("a tile's table of values goes past the largest sample");
  }
  return table;
}

// Sets channel `c` of `out` to what `convert` makes of that of `in`.
template <class From, class To, class Convert>
void MapChannel(const Raster& in, size_t c, Rows out, Convert convert) {
  const size_t channels = in.channels;
  const size_t samples = in.width * channels;
  for (size_t y = 0; y < in.height; ++y) {
    const uint8_t* from = in.rows.row(y);
    uint8_t* to = out.row(y);
#pragma GCC unroll 4
    for (size_t i = c; i < samples; i += channels) {
      StoreSample(static_cast<To>(convert(LoadSample<From>(from + i * sizeof(From)))),
                  to + i * sizeof(To));
    }
  }
}

// Channels that share a map are taken as one, whose samples lie side by side.
template <class Visit>
void ForEachMap(const ValueMap& map, const Raster& raster, Visit visit) {
  const auto maps = std::span(map.channels).first(raster.channels);
  if (std::count(maps.begin(), maps.end(), maps[0]) == std::ssize(maps)) {
    visit(maps[0],
          Raster{{{raster.type, 1}, raster.width * raster.channels, raster.height}, raster.rows},
          0);
    return;
  }
  for (size_t c = 0; c < maps.size(); ++c) {
    visit(maps[c], raster, c);
  }
}

// Calls `function` with the types of the samples and of the coded numbers.
template <class Function>
void WithTypes(SampleType samples, SampleType coded, Function function) {
  WithSample(samples, [&]<class Sample>(Sample sample) {
    WithSample(coded, [&]<class Number>(Number number) {
      if constexpr (sizeof(Number) <= sizeof(Sample)) {
        function(sample, number);
      }
    });
  });
}

// For every key from the table's first to its last. Those that it lacks do not occur.
const uint16_t* RanksOf(Arena& arena, const std::vector<uint32_t>& table) {
  auto* ranks = arena.Take<uint16_t>(table.back() - table.front() + 1);
  for (size_t rank = 0; rank < table.size(); ++rank) {
    ranks[table[rank] - table.front()] = static_cast<uint16_t>(rank);
  }
  return ranks;
}

template <class Sample, class Number, class ToKey>
void ApplyChannel(Arena& arena, const ChannelMap& map, const Raster& in, size_t c, Rows out,
                  ToKey key) {
  const Arena::Scope scope(arena);
  const std::vector<uint32_t>& table = map.table;
  if (!table.empty() && table.back() - table.front() < 16 * kLongestTable) {
    MapChannel<Sample, Number>(
        in, c, out, [key, first = table.front(), ranks = RanksOf(arena, table)](Sample sample) {
          return ranks[key(sample) - first];
        });
  } else if (!table.empty()) {
    MapChannel<Sample, Number>(in, c, out, [&, rank = size_t{0}](Sample sample) mutable {
      if (table[rank] != key(sample)) {
        rank = std::lower_bound(table.begin(), table.end(), key(sample)) - table.begin();
      }
      return rank;
    });
  } else if (map.divisor != 1 || std::has_single_bit(map.factor)) {
    // Widened samples have their number in their top bits.
    MapChannel<Sample, Number>(in, c, out,
                               [key, shift = FloorLog2(map.factor / map.divisor)](Sample sample) {
                                 return key(sample) >> shift;
                               });
  } else if constexpr (sizeof(Sample) <= 2) {
    // Steps for a bounded error. Full scale goes to the first number that reaches it.
    const uint64_t reciprocal = (uint64_t{1} << 40) / map.factor + 1;
    MapChannel<Sample, Number>(in, c, out, [reciprocal, step = map.factor](Sample sample) {
      return (sample + (sample == std::numeric_limits<Sample>::max() ? step - 1 : step / 2)) *
                 reciprocal >>
             40;
    });
  } else {
    FailUnplanned("value map");
  }
}

template <class Sample, class Number, class FromKey>
void UndoChannel(Arena& arena, const ChannelMap& map, const Raster& in, size_t c, Rows out,
                 FromKey from_key) {
  constexpr uint32_t kLargest = std::numeric_limits<Sample>::max();
  const Arena::Scope scope(arena);
  if (map == ChannelMap()) {
    MapChannel<Number, Sample>(
        in, c, out, [from_key](Number number) { return from_key(static_cast<Sample>(number)); });
    return;
  }
  // The numbers from this one on all have the same key.
  const uint64_t last =
      std::min<uint64_t>(!map.table.empty() ? map.table.size() - 1
                                            : (uint64_t{kLargest} * map.divisor) / map.factor + 1,
                         std::numeric_limits<Number>::max());
  if (last > std::max<size_t>(in.area(), 256)) {
    MapChannel<Number, Sample>(in, c, out, [&](Number number) {
      return from_key(static_cast<Sample>(map.Key(number, kLargest)));
    });
    return;
  }
  auto* samples = arena.Take<Sample>(last + 1);
  for (uint32_t number = 0; number <= last; ++number) {
    samples[number] = from_key(static_cast<Sample>(map.Key(number, kLargest)));
  }
  MapChannel<Number, Sample>(in, c, out, [samples, top = static_cast<Number>(last)](Number number) {
    return samples[std::min(number, top)];
  });
}

}  // namespace

ValueMap ValueMap::Plain(const LayerFormat& format) {
  return {kCodedTypes[format.sample_bytes() / 2]};
}

uint32_t LargestKey(const LayerFormat& format) {
  return UINT32_MAX >> (32 - 8 * format.sample_bytes());
}

Bytes WriteValueMap(const ValueMap& map, size_t channels) {
  BitWriter bits;
  bits.Write(static_cast<uint32_t>(TraitsOf(map.coded_type).bytes / 2), 2);
  for (size_t c = 0; c < channels; ++c) {
    const ChannelMap& channel = map.channels[c];
    if (channel == ChannelMap()) {
      bits.Write(kKeys, 2);
    } else if (c > 0 && channel == map.channels[c - 1]) {
      bits.Write(kAsBefore, 2);
    } else if (channel.table.empty()) {
      bits.Write(kLinear, 2);
      for (const uint32_t number : {channel.factor, channel.offset, channel.divisor}) {
        bits.WriteLong(number);
      }
    } else {
      bits.Write(kTable, 2);
      WriteTable(bits, channel.table);
    }
  }
  return std::move(bits).Finish({});
}

ValueMap ReadValueMap(ByteSpan& segment, const LayerFormat& format) {
  BitReader bits(segment);
  const uint32_t size = bits.Read(2);
  if (size > format.sample_bytes() / 2) {
    FailDamaged("a tile's value map has numbers that are wider than its samples");
  }
  ValueMap map{kCodedTypes[size]};
  for (size_t c = 0; c < format.channels; ++c) {
    ChannelMap& channel = map.channels[c];
    const uint32_t form = bits.Read(2);
    if (form == kAsBefore && c > 0) {
      channel = map.channels[c - 1];
    } else if (form == kLinear) {
      channel = {bits.ReadLong(), bits.ReadLong(), bits.ReadLong()};
    } else if (form == kTable) {
      channel.table = ReadTable(bits, LargestKey(format));
    }
    if ((form == kAsBefore && c == 0) || channel.factor == 0 || channel.divisor == 0) {
      FailDamaged("a tile has an impossible value map");
    }
  }
  segment = bits.rest();
  return map;
}

Raster ApplyValueMap(Arena& arena, const ValueMap& map, const Raster& raster) {
  const bool floating = TraitsOf(raster.type).floating;
  if (!floating && map == ValueMap::Plain(raster)) {
    return raster;
  }
  const RasterShape shape{
      {map.coded_type, raster.channels, raster.alpha}, raster.width, raster.height};
  const Rows out = NewRows(arena, shape);
  WithTypes(raster.type, map.coded_type, [&]<class Sample, class Number>(Sample, Number) {
    ForEachMap(map, raster, [&](const ChannelMap& channel, const Raster& in, size_t c) {
      if (sizeof(Sample) > 1 && floating) {
        ApplyChannel<Sample, Number>(arena, channel, in, c, out,
                                     [](Sample bits) { return FloatingToKey(bits); });
      } else {
        ApplyChannel<Sample, Number>(arena, channel, in, c, out,
                                     [](Sample sample) { return sample; });
      }
    });
  });
  return {shape, AsConst(out)};
}

void UndoValueMap(Arena& arena, const ValueMap& map, const Raster& coded, const LayerFormat& format,
                  Rows out) {
  WithTypes(format.type, map.coded_type, [&]<class Sample, class Number>(Sample, Number) {
    ForEachMap(map, coded, [&](const ChannelMap& channel, const Raster& in, size_t c) {
      if (sizeof(Sample) > 1 && TraitsOf(format.type).floating) {
        UndoChannel<Sample, Number>(arena, channel, in, c, out,
                                    [](Sample key) { return KeyToFloating(key); });
      } else {
        UndoChannel<Sample, Number>(arena, channel, in, c, out, [](Sample key) { return key; });
      }
    });
  });
}

}  // namespace bellevue::core::modern
