#include "modern/entropy/plane_model.h"

#include <algorithm>

#include "common/memory.h"
#include "modern/base/distributions.h"

namespace bellevue::core::modern {
namespace {

constexpr uint8_t kFirstExpected = 2 * kScales + 5;
constexpr int kOrderBits = 3;
constexpr int kClassCountBits = 4;
constexpr int kLaneCountBits = 5;
constexpr int kStateLengthBits = 4;

// A count and then, unless it is zero, the numbers in the Golomb code that suits them.
void WriteList(BitWriter& bits, std::span<const uint32_t> numbers) {
  bits.WriteGolomb(static_cast<uint32_t>(numbers.size()));
  if (numbers.empty()) {
    return;
  }
  // The code is shortest when its order is near the median's length.
  std::array<size_t, 1 << kOrderBits> lengths{};
  for (const uint32_t number : numbers) {
    ++lengths[std::min<size_t>(BitLength(number), lengths.size() - 1)];
  }
  int order = 0;
  for (size_t shorter = lengths[0]; shorter < numbers.size() * 40 / 100;) {
    shorter += lengths[++order];
  }
  bits.Write(static_cast<uint32_t>(order), kOrderBits);
  for (const uint32_t number : numbers) {
    bits.WriteGolomb(number, order);
  }
}

uint32_t ReadCount(BitReader& bits, size_t most) {
  const uint32_t count = bits.ReadGolomb();
  if (count > most) {
    FailDamaged("a tile lists more values than it has room for");
  }
  return count;
}

Vector<uint32_t> ReadList(BitReader& bits, size_t most) {
  const uint32_t count = ReadCount(bits, most);
  Vector<uint32_t> numbers(count);
  const int order = count != 0 ? static_cast<int>(bits.Read(kOrderBits)) : 0;
  for (uint32_t& number : numbers) {
    number = bits.ReadGolomb(order);
  }
  return numbers;
}

void WriteMap(BitWriter& bits, const ByteTable& map, ModelSyntax syntax) {
  size_t listed = kClasses;
  while (listed > 1 && map[listed - 1] == ExpectedDistribution(map, listed - 1)) {
    --listed;
  }
  bits.Write(static_cast<uint32_t>(listed - 1), kClassCountBits);
  for (size_t i = 0; i < listed; ++i) {
    const uint8_t expected = ExpectedDistribution(map, i);
    bits.WriteSigned(map[i] % kScales - expected % kScales);
    const bool new_shape = map[i] / kScales != expected / kScales;
    bits.Write(new_shape ? 1 : 0, 1);
    if (new_shape) {
      bits.Write(map[i] / kScales, syntax.shape_bits());
    }
  }
}

ByteTable ReadMap(BitReader& bits, ModelSyntax syntax) {
  ByteTable map{};
  const size_t listed = bits.Read(kClassCountBits) + 1;
  for (size_t i = 0; i < kClasses; ++i) {
    map[i] = ExpectedDistribution(map, i);
    if (i < listed) {
      const int scale = map[i] % kScales + bits.ReadSigned();
      const int shape =
          bits.Read(1) != 0 ? static_cast<int>(bits.Read(syntax.shape_bits())) : map[i] / kScales;
      if (scale < 0 || scale >= kScales || shape >= syntax.shapes) {
        FailDamaged("a tile names a distribution that does not exist");
      }
      map[i] = static_cast<uint8_t>(shape * kScales + scale);
    }
  }
  return map;
}

}  // namespace

uint8_t ExpectedDistribution(const ByteTable& map, size_t class_index) {
  if (class_index == 0) {
    return kFirstExpected;
  }
  const uint8_t before = map[class_index - 1];
  return before % kScales == kScales - 1 ? before : before + 1;
}

void WriteModel(BitWriter& bits, const PlaneModel& model, ModelSyntax syntax) {
  const Depth depth = syntax.depth;
  WriteList(bits, model.gaps);
  if (model.gaps.empty()) {
    return;
  }
  if (depth != Depth::kNarrow) {
    bits.Write(static_cast<uint32_t>(model.coding.activity_shift), ShiftBits(depth));
    for (const uint8_t count : model.coding.low_bits) {
      bits.Write(count, ShiftBits(depth));
    }
  }
  WriteMap(bits, model.coding.distributions, syntax);
}

PlaneModel ReadModel(BitReader& bits, const PlaneShape& shape, ModelSyntax syntax) {
  const Depth depth = syntax.depth;
  PlaneModel model;
  model.gaps = ReadList(bits, shape.rows * shape.groups());
  if (model.gaps.empty()) {
    return model;
  }
  if (depth != Depth::kNarrow) {
    model.coding.activity_shift = static_cast<int>(bits.Read(ShiftBits(depth)));
    for (uint8_t& count : model.coding.low_bits) {
      count = static_cast<uint8_t>(bits.Read(ShiftBits(depth)));
      model.coding.most_low_bits = std::max<int>(model.coding.most_low_bits, count);
    }
  }
  model.coding.distributions = ReadMap(bits, syntax);
  return model;
}

void WriteEscapes(BitWriter& bits, Depth depth, std::span<const int32_t> values) {
  if (depth == Depth::kDeep) {
    bits.WriteGolomb(static_cast<uint32_t>(values.size()));
    for (const int32_t value : values) {
      bits.WriteLong(static_cast<uint32_t>(value) << 1 ^ static_cast<uint32_t>(value >> 31));
    }
    return;
  }
  Vector<uint32_t> numbers(values.size());
  std::transform(values.begin(), values.end(), numbers.begin(), Zigzag);
  WriteList(bits, numbers);
}

std::span<const int32_t> ReadEscapes(BitReader& bits, Depth depth, Arena& arena, size_t most,
                                     size_t spare) {
  const uint32_t count = ReadCount(bits, most);
  auto* values = arena.Take<int32_t>(count + spare);
  if (depth == Depth::kDeep) {
    std::generate_n(values, count, [&] {
      const uint32_t folded = bits.ReadLong();
      return static_cast<int32_t>(folded >> 1 ^ (0 - (folded & 1)));
    });
  } else if (count != 0) {
    const auto order = static_cast<int>(bits.Read(kOrderBits));
    std::generate_n(values, count, [&] { return Unzigzag(bits.ReadGolomb(order)); });
  }
  std::fill_n(values + count, spare, 0);
  return {values, count};
}

Lanes FreshLanes() {
  Lanes lanes;
  lanes.fill(kLeastState);
  return lanes;
}

void PrependLanes(const Lanes& lanes, Bytes& segment) {
  BitWriter bits;
  size_t used = kLanes;
  while (used > 1 && lanes[used - 1] == kLeastState) {
    --used;
  }
  bits.Write(static_cast<uint32_t>(used - 1), kLaneCountBits);
  for (const uint32_t state : std::span(lanes).first(used)) {
    const int length = FloorLog2(state);
    bits.Write(static_cast<uint32_t>(length - kWordBits), kStateLengthBits);
    bits.Write(state - (1U << length), length);
  }
  segment = std::move(bits).Finish(segment);
}

Lanes TakeLanes(ByteSpan& segment) {
  BitReader bits(segment);
  Lanes lanes = FreshLanes();
  for (uint32_t& state : std::span(lanes).first(bits.Read(kLaneCountBits) + 1)) {
    const int length = kWordBits + static_cast<int>(bits.Read(kStateLengthBits));
    state = (1U << length) + bits.Read(length);
  }
  segment = bits.rest();
  return lanes;
}

}  // namespace bellevue::core::modern
