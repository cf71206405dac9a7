// What a decoder must know of a coefficient plane before its words, and the lanes' starting states.
#ifndef BELLEVUE_MODERN_ENTROPY_PLANE_MODEL_H_
#define BELLEVUE_MODERN_ENTROPY_PLANE_MODEL_H_

#include <cstddef>
#include <cstdint>
#include <span>

#include "common/memory.h"
#include "modern/base/bits.h"
#include "modern/entropy/coefficient_planes.h"

namespace bellevue::core::modern {

struct PlaneModel {
  // Among the groups under an all-zero one: how many to pass over before each that is coded.
  Vector<uint32_t> gaps;
  ClassCoding coding;
};

// What a class has if the file does not say: a little wider than the class before it.
uint8_t ExpectedDistribution(const ByteTable& map, size_t class_index);

// Of the activity's shift, and of each count of low bits.
constexpr int ShiftBits(Depth depth) { return depth == Depth::kDeep ? 5 : 4; }

void WriteModel(BitWriter& bits, const PlaneModel& model, ModelSyntax syntax);
PlaneModel ReadModel(BitReader& bits, const PlaneShape& shape, ModelSyntax syntax);

void WriteEscapes(BitWriter& bits, Depth depth, std::span<const int32_t> values);
// `spare` zeros follow them.
std::span<const int32_t> ReadEscapes(BitReader& bits, Depth depth, Arena& arena, size_t most,
                                     size_t spare);

Lanes FreshLanes();
void PrependLanes(const Lanes& lanes, Bytes& segment);
// Moves `segment` past them.
Lanes TakeLanes(ByteSpan& segment);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_ENTROPY_PLANE_MODEL_H_
