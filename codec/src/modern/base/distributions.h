// The format's fixed distributions, as lookup tables. A file picks among them, so it carries no
// histograms and a decoder builds nothing for it. A symbol stands for two neighbouring values,
// which halves the lookups and learns from the one neighbour that a context cannot see.
#ifndef BELLEVUE_MODERN_BASE_DISTRIBUTIONS_H_
#define BELLEVUE_MODERN_BASE_DISTRIBUTIONS_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "modern/base/bits.h"

namespace bellevue::core::modern {

// A distribution is numbered shape * kScales + scale. Number 0 holds only zeros, and costs no bits.
inline constexpr int kShapes = 6;
// The others have a spike at zero, and only median chunks can name them.
inline constexpr int kSmoothShapes = 4;
inline constexpr int kScales = 40;
inline constexpr size_t kDistributions = size_t{kShapes} * kScales;

inline constexpr int kSlotBits = 10;
inline constexpr uint32_t kSlots = 1U << kSlotBits;

// Sixteen bytes are what one shuffle can look up.
using ByteTable = std::array<uint8_t, 16>;

// A token is a range of magnitudes. Raw bits give the place within it, and the sign.
inline constexpr size_t kTokens = 16;
inline constexpr std::array<uint16_t, kTokens> kTokenStarts = {0,  1,  2,  3,  4,  6,  8,   12,
                                                               16, 24, 32, 48, 64, 96, 128, 256};
inline constexpr ByteTable kRawBits = {0, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 8, 0};
// It has no end, so it never has a symbol.
inline constexpr size_t kOpenToken = kTokens - 1;

// In a group with no token from this one on, a state holds the symbol and its raw bits at once.
inline constexpr uint32_t kFirstLongToken = 8;
inline constexpr uint32_t kLongTokenBits = kFirstLongToken << 16 | kFirstLongToken;

// The index of the last start that is not above `value`.
constexpr uint8_t RangeOf(const std::array<uint16_t, 16>& starts, uint32_t value) {
  uint8_t found = 0;
  for (size_t i = 1; i < starts.size(); ++i) {
    found += value >= starts[i] ? 1 : 0;
  }
  return found;
}

// Indexed by distribution * kSlots + slot. A pair too rare for a slot is an escape: its tokens are
// zero, and its values stand in a list beside the words.
const uint32_t* DecodingTable();

namespace decoding {
inline constexpr uint32_t kTokenMask = 0x000F000F;
inline constexpr int kOffsetShift = 4;  // The slot's place among those of its symbol.
inline constexpr uint32_t kEscape = 1U << 15;
inline constexpr int kFrequencyShift = 20;
}  // namespace decoding

// Indexed by distribution * kPairs + first token + second token * kTokens. The low half is
// (2^32 - 1) / frequency, and the high half is laid out as below.
const uint64_t* EncodingTable();
inline constexpr uint32_t kPairs = kTokens * kTokens;

namespace encoding {
inline constexpr uint32_t kFirstSlotMask = kSlots - 1;
inline constexpr uint32_t kEscape = 1U << 15;
inline constexpr int kFrequencyShift = 16;
}  // namespace encoding

inline constexpr int kCostFractionBits = 8;

// With kCostFractionBits. Integer, as costs steer the encoder and so decide its bytes.
uint32_t Log2(uint32_t value);

// What one value costs, leaving its partner out of account.
struct DistributionCosts {
  std::array<int16_t, kTokens> token_bits;  // With kCostFractionBits.
  uint32_t mean_token;                      // Times kSlots.
};

const DistributionCosts* CostTable();

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_BASE_DISTRIBUTIONS_H_
