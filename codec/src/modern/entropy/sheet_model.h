// What a decoder must know of a sheet before its words, and the lanes' starting states.
#ifndef BELLEVUE_MODERN_ENTROPY_SHEET_MODEL_H_
#define BELLEVUE_MODERN_ENTROPY_SHEET_MODEL_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "modern/entropy/bits.h"
#include "modern/entropy/sheet.h"

namespace bellevue::core::modern {

struct SheetModel {
  // Among the groups under an all-zero one: how many to pass over before each that is coded.
  std::vector<uint32_t> gaps;
  ClassMap map{};
  int shift = 0;
};

// What a class has if the file does not say: a little wider than the class before it.
uint8_t ExpectedDistribution(const ClassMap& map, size_t class_index);
int DistributionBits(uint8_t distribution, uint8_t expected);

void WriteModel(BitWriter& bits, const SheetModel& model, bool has_shift);
SheetModel ReadModel(BitReader& bits, const SheetShape& shape, bool has_shift);

Lanes FreshLanes();
void PrependLanes(const Lanes& lanes, Bytes& segment);
// Moves `segment` past them.
Lanes TakeLanes(ByteSpan& segment);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_ENTROPY_SHEET_MODEL_H_
