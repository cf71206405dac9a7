#include "modern/lossless/value_map.h"

#include <algorithm>
#include <span>
#include <utility>

#include "common/memory.h"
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

Vector<uint32_t> ReadTable(BitReader& bits, uint32_t largest_key) {
  const uint32_t count = bits.ReadLong();
  if (count == 0 || count > kLongestTable) {
    FailDamaged("a tile has a table of ", count, " values");
  }
  Vector<uint32_t> table(count);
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

// Sets channel `c` of `out` to what `convert` makes of that of `in`. Without `kVectors`, vectors
// would gain nothing.
template <class From, class To, bool kVectors = true, class Convert>
void MapChannel(const Raster& in, size_t c, Rows out, Convert convert) {
  const size_t width = in.width;
  const size_t channels = in.channels;
  const Convert local = convert;
  for (size_t y = 0; y < in.height; ++y) {
    const uint8_t* __restrict from = in.rows.row(y) + c * sizeof(From);
    uint8_t* __restrict to = out.row(y) + c * sizeof(To);
    const auto map = [&](size_t i) {
      StoreSample(static_cast<To>(local(LoadSample<From>(from + i * sizeof(From)))),
                  to + i * sizeof(To));
    };
    // Only samples that lie side by side can be stored in vectors.
    if (kVectors && channels == 1) {
      for (size_t i = 0; i < width; ++i) {
        map(i);
      }
      continue;
    }
#pragma GCC unroll 4
    for (size_t x = 0; x < width; ++x) {
      map(x * channels);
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

// By the bits of a sample. Those that the table lacks do not occur.
template <class Sample>
const uint16_t* RanksOf(Arena& arena, const Vector<uint32_t>& table, bool floating) {
  auto* ranks = arena.Take<uint16_t>(size_t{1} << (8 * sizeof(Sample)));
  for (size_t rank = 0; rank < table.size(); ++rank) {
    const auto key = static_cast<Sample>(table[rank]);
    ranks[floating ? KeyToFloating(key) : key] = static_cast<uint16_t>(rank);
  }
  return ranks;
}

template <class Sample, class Number, class ToKey>
void ApplyChannel(Arena& arena, const ChannelMap& map, const Raster& in, size_t c, Rows out,
                  ToKey key) {
  const Arena::Scope scope(arena);
  const Vector<uint32_t>& table = map.table;
  if (!table.empty() && sizeof(Sample) <= 2) {
    MapChannel<Sample, Number, false>(
        in, c, out,
        [ranks = RanksOf<Sample>(arena, table, TraitsOf(in.type).floating)](Sample sample) {
          return ranks[sample];
        });
  } else if (!table.empty()) {
    size_t rank = 0;
    MapChannel<Sample, Number, false>(in, c, out, [&](Sample sample) {
      if (table[rank] != key(sample)) {
        rank = std::lower_bound(table.begin(), table.end(), key(sample)) - table.begin();
      }
      return rank;
    });
  } else if (map == ChannelMap()) {
    MapChannel<Sample, Number>(in, c, out, key);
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

template <class Sample, class Number>
void UndoChannel(const ChannelMap& map, const Raster& in, size_t c, bool floating, Rows out) {
  if constexpr (sizeof(Number) == sizeof(Sample) && sizeof(Sample) > 1) {
    if (floating && map == ChannelMap()) {
      MapChannel<Number, Sample>(in, c, out, [](Number key) { return KeyToFloating(key); });
      return;
    }
    // Without their trailing zeros.
    if (floating && map.table.empty() && map.divisor == 1 && map.offset == 0) {
      MapChannel<Number, Sample, false>(in, c, out, [factor = uint64_t{map.factor}](Number number) {
        return KeyToFloating(static_cast<Sample>(
            std::min<uint64_t>(number * factor, std::numeric_limits<Sample>::max())));
      });
      return;
    }
  }
  // Tables do the rest, unless the numbers are large or the tile is small.
  const size_t step = in.channels;
  const size_t count = in.width * step;
  for (size_t y = 0; y < in.height; ++y) {
    const auto* numbers = reinterpret_cast<const Number*>(in.rows.row(y));
    uint8_t* __restrict row = out.row(y);
    for (size_t i = c; i < count; i += step) {
      const auto key = static_cast<Sample>(map.Key(numbers[i], std::numeric_limits<Sample>::max()));
      StoreSample(sizeof(Sample) > 1 && floating ? KeyToFloating(key) : key,
                  row + i * sizeof(Sample));
    }
  }
}

// Of 16-bit numbers.
uint32_t LargestNumber(const Raster& in) {
  // Signed, which any processor can compare in vectors.
  constexpr int kBias = 0x8000;
  int16_t biased = INT16_MIN;
  for (size_t y = 0; y < in.height; ++y) {
    const auto* numbers = reinterpret_cast<const uint16_t*>(in.rows.row(y));
    for (size_t i = 0, count = in.width * in.channels; i < count; ++i) {
      biased = std::max(biased, static_cast<int16_t>(numbers[i] - kBias));
    }
  }
  return static_cast<uint32_t>(biased + kBias);
}

// As UndoChannel for all channels at once, through tables of the samples. False if those would take
// longer to make than they save.
template <class Sample, class Number>
bool UndoByTables(Arena& arena, const ValueMap& map, const Raster& in, bool floating, Rows out) {
  const Arena::Scope scope(arena);
  const uint32_t largest = sizeof(Number) == 1 ? UINT8_MAX : LargestNumber(in);
  if (largest > in.area()) {
    return false;
  }
  auto* samples = arena.Take<Sample>(largest + 1);
  ForEachMap(map, in, [&](const ChannelMap& channel, const Raster& numbers, size_t c) {
    if (c == 0 || channel != map.channels[c - 1]) {
      const uint32_t last =
          channel.table.empty()
              ? largest
              : std::min(largest, static_cast<uint32_t>(channel.table.size() - 1));
      for (uint32_t number = 0; number <= last; ++number) {
        const auto key =
            static_cast<Sample>(channel.Key(number, std::numeric_limits<Sample>::max()));
        samples[number] = floating ? KeyToFloating(key) : key;
      }
      std::fill(samples + last + 1, samples + largest + 1, samples[last]);
    }
    MapChannel<Number, Sample, false>(numbers, c, out,
                                      [samples](Number number) { return samples[number]; });
  });
  return true;
}

}  // namespace

ValueMap ValueMap::Identity(const GroupFormat& format) {
  return {kCodedTypes[format.sample_bytes() / 2]};
}

uint32_t LargestKey(const GroupFormat& format) {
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

ValueMap ReadValueMap(ByteSpan& segment, const GroupFormat& format) {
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
  if (!floating && map == ValueMap::Identity(raster)) {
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

void UndoValueMap(Arena& arena, const ValueMap& map, const Raster& coded, const GroupFormat& format,
                  Rows out) {
  WithTypes(format.type, map.coded_type, [&]<class Sample, class Number>(Sample, Number) {
    if constexpr (sizeof(Number) <= 2) {
      if ((sizeof(Number) < sizeof(Sample) || map.channels != ValueMap().channels) &&
          UndoByTables<Sample, Number>(arena, map, coded, TraitsOf(format.type).floating, out)) {
        return;
      }
    }
    ForEachMap(map, coded, [&](const ChannelMap& channel, const Raster& in, size_t c) {
      UndoChannel<Sample, Number>(channel, in, c, TraitsOf(format.type).floating, out);
    });
  });
}

}  // namespace bellevue::core::modern
