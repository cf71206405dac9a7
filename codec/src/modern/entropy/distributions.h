// The format's 256 fixed distributions, as lookup tables. A file picks among them, so it carries
// no histograms and a decoder builds nothing for it.
#ifndef BELLEVUE_MODERN_ENTROPY_DISTRIBUTIONS_H_
#define BELLEVUE_MODERN_ENTROPY_DISTRIBUTIONS_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "modern/entropy/bits.h"

namespace bellevue::core::modern {

// A distribution is numbered shape * kScales + scale. Number 0 holds only zero, and costs no bits.
inline constexpr int kShapes = 4;
inline constexpr int kScales = 64;
inline constexpr size_t kDistributions = size_t{kShapes} * kScales;

inline constexpr int kSlotBits = 10;
inline constexpr uint32_t kSlots = 1U << kSlotBits;

// A token is a magnitude below 8, or a quarter of an octave up to 2^21.
inline constexpr size_t kTokens = 80;

inline uint32_t TokenOf(uint32_t magnitude) {
  if (magnitude < 8) {
    return magnitude;
  }
  const int dropped = FloorLog2(magnitude) - 2;
  return 4 * static_cast<uint32_t>(dropped) + (magnitude >> dropped);
}

// One 32-bit table entry. The value is `prefix` followed by raw bits, the last being the sign.
// The near bits leave the state together with the symbol; the rare far ones need a second step.
namespace entry {
inline constexpr uint32_t kOffsetMask = kSlots - 1;
inline constexpr int kNearShift = 10;
inline constexpr uint32_t kNearMask = 7;
inline constexpr int kPrefixShift = 13;
inline constexpr uint32_t kPrefixMask = 7;
inline constexpr int kFarShift = 16;
inline constexpr uint32_t kFarMask = 31;
inline constexpr int kFrequencyShift = 21;
inline constexpr int kMaxNearBits = 6;
}  // namespace entry

// Indexed by distribution * kSlots + slot. The offset is the slot's place within its symbol.
const uint32_t* DecodingTable();

// Magnitudes below this have an entry each, which saves computing their token.
inline constexpr uint32_t kDirectMagnitudes = 128;
inline constexpr uint32_t kFirstIndirectToken = 24;
// An odd number of cache lines, so that the busy first entries do not share a cache set.
inline constexpr uint32_t kEncodingStride = 200;

inline uint32_t EncodingIndex(uint32_t magnitude) {
  return magnitude < kDirectMagnitudes
             ? magnitude
             : kDirectMagnitudes + TokenOf(magnitude) - kFirstIndirectToken;
}

// Indexed by distribution * kEncodingStride + EncodingIndex. The high half is an entry whose
// offset is the symbol's first slot; the low half is (2^32 - 1) / frequency.
const uint64_t* EncodingTable();

inline constexpr int kCostFractionBits = 8;

// With kCostFractionBits. Integer, as costs steer the encoder and so decide its bytes.
uint32_t Log2(uint32_t value);

struct DistributionCosts {
  std::array<uint16_t, kTokens> token_bits;  // With kCostFractionBits.
  uint32_t mean_token;                       // Times kSlots.
};

const DistributionCosts* CostTable();

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_ENTROPY_DISTRIBUTIONS_H_
