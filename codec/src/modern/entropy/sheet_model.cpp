#include "modern/entropy/sheet_model.h"

#include <algorithm>

#include "modern/entropy/distributions.h"

namespace bellevue::core::modern {
namespace {

constexpr uint8_t kFirstExpected = 2 * kScales + 5;
constexpr int kShapeBits = 2;
constexpr int kOrderBits = 3;
constexpr int kShiftBits = 4;
constexpr int kClassCountBits = 4;
constexpr int kStateLengthBits = 4;

int BestOrder(const std::vector<uint32_t>& gaps) {
  int best_bits = INT32_MAX;
  int order = 0;
  for (; order < (1 << kOrderBits); ++order) {
    int bits = 0;
    for (const uint32_t gap : gaps) {
      bits += GolombBits(gap, order);
    }
    if (bits >= best_bits) {
      break;
    }
    best_bits = bits;
  }
  return order - 1;
}

void WriteMap(BitWriter& bits, const ClassMap& map) {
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
      bits.Write(map[i] / kScales, kShapeBits);
    }
  }
}

ClassMap ReadMap(BitReader& bits) {
  ClassMap map{};
  const size_t listed = bits.Read(kClassCountBits) + 1;
  for (size_t i = 0; i < kClasses; ++i) {
    map[i] = ExpectedDistribution(map, i);
    if (i < listed) {
      const int scale = map[i] % kScales + bits.ReadSigned();
      if (scale < 0 || scale >= kScales) {
        FailDamaged("a tile names a distribution that does not exist");
      }
      const int shape =
          bits.Read(1) != 0 ? static_cast<int>(bits.Read(kShapeBits)) : map[i] / kScales;
      map[i] = static_cast<uint8_t>(shape * kScales + scale);
    }
  }
  return map;
}

}  // namespace

uint8_t ExpectedDistribution(const ClassMap& map, size_t class_index) {
  if (class_index == 0) {
    return kFirstExpected;
  }
  const uint8_t before = map[class_index - 1];
  return before % kScales == kScales - 1 ? before : before + 1;
}

int DistributionBits(uint8_t distribution, uint8_t expected) {
  return GolombBits(Zigzag(distribution % kScales - expected % kScales)) + 1 +
         (distribution / kScales != expected / kScales ? kShapeBits : 0);
}

void WriteModel(BitWriter& bits, const SheetModel& model, bool has_shift) {
  bits.WriteGolomb(static_cast<uint32_t>(model.gaps.size()));
  if (model.gaps.empty()) {
    return;
  }
  const int order = BestOrder(model.gaps);
  bits.Write(static_cast<uint32_t>(order), kOrderBits);
  for (const uint32_t gap : model.gaps) {
    bits.WriteGolomb(gap, order);
  }
  if (has_shift) {
    bits.Write(static_cast<uint32_t>(model.shift), kShiftBits);
  }
  WriteMap(bits, model.map);
}

SheetModel ReadModel(BitReader& bits, const SheetShape& shape, bool has_shift) {
  SheetModel model;
  const uint32_t count = bits.ReadGolomb();
  if (count > shape.rows * shape.groups()) {
    FailDamaged("a tile codes more groups than it has");
  }
  if (count == 0) {
    return model;
  }
  const auto order = static_cast<int>(bits.Read(kOrderBits));
  model.gaps.resize(count);
  for (uint32_t& gap : model.gaps) {
    gap = bits.ReadGolomb(order);
  }
  if (has_shift) {
    model.shift = static_cast<int>(bits.Read(kShiftBits));
  }
  model.map = ReadMap(bits);
  return model;
}

Lanes FreshLanes() {
  Lanes lanes;
  lanes.fill(kLeastState);
  return lanes;
}

void PrependLanes(const Lanes& lanes, Bytes& segment) {
  BitWriter bits;
  for (const uint32_t state : lanes) {
    const int length = FloorLog2(state);
    bits.Write(static_cast<uint32_t>(length - kWordBits), kStateLengthBits);
    bits.Write(state - (1U << length), length);
  }
  const Bytes bytes = std::move(bits).Finish();
  segment.insert(segment.begin(), bytes.begin(), bytes.end());
}

Lanes TakeLanes(ByteSpan& segment) {
  BitReader bits(segment);
  Lanes lanes;
  for (uint32_t& state : lanes) {
    const int length = kWordBits + static_cast<int>(bits.Read(kStateLengthBits));
    state = (1U << length) + bits.Read(length);
  }
  segment = bits.rest();
  return lanes;
}

}  // namespace bellevue::core::modern
