// "Value maps" and "Chunks with a base".
#include <utility>

#include "conformance/reference/chunks.h"

namespace reference {
namespace {

// As it is made, a number is its key.
struct Map {
  uint64_t factor = 1;
  uint64_t offset = 0;
  uint64_t divisor = 1;
  std::vector<int64_t> table;
};

std::vector<int64_t> ReadTable(Reader& reader, int64_t largest_key) {
  const int64_t count = reader.Long();
  Require(count >= 1 && count <= 65536, "the size of a table");
  std::vector<int64_t> table = {reader.Long()};
  int64_t last = 1;
  int64_t before = 2;
  while (std::ssize(table) < count) {
    if (reader.Bits(1) == 0) {
      int64_t gap = before;
      if (reader.Bits(1) == 0) {
        int z = 0;
        while (reader.Bits(1) == 0) {
          Require(++z <= 31, "a table's gap");
        }
        gap = (int64_t{1} << z) + reader.Bits(z);
      }
      before = std::exchange(last, gap);
    }
    table.push_back(table.back() + last);
  }
  Require(table.back() <= largest_key, "a table's entry");
  return table;
}

// Returns the size of a number.
int ReadMaps(Reader& reader, int type, std::vector<Map>& maps, Features& features) {
  const int bits = 8 << reader.Bits(2);
  Require(bits <= BitsOf(type), "the size of a number");
  features.insert(NameOf(type) + std::string(" value map"));
  features.insert("numbers of " + std::to_string(bits) + " in " + std::to_string(BitsOf(type)));
  for (size_t c = 0; c < maps.size(); ++c) {
    const int form = reader.Bits(2);
    features.insert("map form " + std::to_string(form));
    Map& map = maps[c];
    if (form == 0) {
      Require(c > 0, "no map before the first");
      map = maps[c - 1];
    } else if (form == 2) {
      map.factor = reader.Long();
      map.offset = reader.Long();
      map.divisor = reader.Long();
      Require(map.factor != 0 && map.divisor != 0, "a map's factor or divisor");
    } else if (form == 3) {
      map.table = ReadTable(reader, Wrap{BitsOf(type)}.max_sample());
    }
  }
  reader.EndBitString();
  return bits;
}

void ApplyMap(const Map& map, int type, Plane& plane, Features& features) {
  const uint64_t largest =
      map.table.empty() ? Wrap{BitsOf(type)}.max_sample() : map.table.size() - 1;
  const int64_t sign = int64_t{1} << (BitsOf(type) - 1);
  bool past = false;
  for (int64_t& value : plane.values) {
    const uint64_t n = (value * map.factor + map.offset) / map.divisor;
    past = past || n > largest;
    value = std::min(n, largest);
    value = map.table.empty() ? value : map.table[value];
    if (IsFloating(type)) {
      value = value > 0 && value < sign ? 2 * sign - value : value ^ sign;
    }
  }
  NoteIf(past, map.table.empty() ? "key past the largest" : "number past the table", features);
}

Planes DecodeWithoutBase(const Chunk& chunk, int type, Features& features) {
  Reader segment(chunk.segments[0]);
  std::vector<Map> maps(chunk.channels);
  const int bits = chunk.value_map ? ReadMaps(segment, type, maps, features) : BitsOf(type);
  NoteIf(chunk.value_map && chunk.palette, "value map and palette", features);
  Coder coder(Wrap{bits}, chunk.channels, features);
  coder.Note(chunk.tool == kMedian ? "median decorrelated" : "zstandard decorrelated",
             bits == 32 && chunk.decorrelated && !chunk.palette);
  Planes planes = ReadNumbers(segment.Rest(), chunk, coder);
  for (int c = 0; c < chunk.channels; ++c) {
    ApplyMap(maps[c], type, planes[c], features);
  }
  return planes;
}

}  // namespace

Planes DecodeSamples(const Chunk& chunk, int type, Features& features) {
  if (!chunk.base) {
    return DecodeWithoutBase(chunk, type, features);
  }
  features.insert(NameOf(type) + std::string(" base"));
  Chunk base = chunk;
  static_cast<Entry&>(base) = *chunk.base;
  Planes planes = DecodeWithoutBase(base, type, features);
  const int as_integer = type == kHalf ? kU16 : (type == kFloat ? kU32 : type);
  const Planes differences = DecodeWithoutBase(chunk, as_integer, features);
  const int64_t range = int64_t{1} << BitsOf(type);
  for (int c = 0; c < chunk.channels; ++c) {
    planes[c].ForEach([&](int i, int j) {
      planes[c].At(i, j) = (planes[c](i, j) + differences[c](i, j) + range / 2) % range;
    });
  }
  return planes;
}

}  // namespace reference
