#include "modern/base/distributions.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace bellevue::core::modern {
namespace {

// The pair of open tokens can never be coded, which leaves its number to the escape.
constexpr size_t kEscapeSymbol = kPairs - 1;

constexpr int kOneBits = 24;
constexpr int64_t kOne = int64_t{1} << kOneBits;

using Frequencies = std::array<uint32_t, kPairs>;

// Two magnitudes both reach given sizes with chance (1 + h(first) + h(second))^-a: they share a
// spread that is itself uncertain. A small a makes heavy tails, and a square in h a rounded peak.
struct Shape {
  int squarings;  // a is 2 to this power.
  int64_t bell;
  // Flat areas put a spike at zero: the chance that either magnitude is not is halved so many
  // times, and that both are not is so many quarters of that.
  int spike = 0;
  int64_t both = 4;
};

// Chances of kOne, for the starts of two tokens.
using Survival = std::array<std::array<int64_t, kTokens>, kTokens>;

Survival SurvivalOf(size_t distribution) {
  constexpr std::array<int64_t, 3> kThirdOctaves = {64, 81, 102};
  constexpr std::array<Shape, kShapes> kShapeList = {
      {{3, 6}, {2, 1}, {2, 0}, {1, 0}, {1, 0, 1, 3}, {0, 0, 2, 2}}};
  const Shape shape = kShapeList[distribution / kScales];
  const size_t scale = distribution % kScales;
  const int64_t width = kThirdOctaves[scale % 3] << (scale / 3) << shape.squarings;
  std::array<int64_t, kTokens> hazards{};
  for (size_t token = 1; token < kTokens; ++token) {
    const int64_t ratio = ((2 * int64_t{kTokenStarts[token]} - 1) << 26) / width;
    hazards[token] = ratio + (shape.bell * ratio * ratio >> 16);
  }
  Survival survival;
  for (size_t a = 0; a < kTokens; ++a) {
    for (size_t b = 0; b <= a; ++b) {
      int64_t chance = (kOne << 16) / ((1 << 16) + hazards[a] + hazards[b]);
      for (int i = 0; i < shape.squarings; ++i) {
        chance = chance * chance >> kOneBits;
      }
      chance >>= a > 0 ? shape.spike : 0;
      chance = b > 0 ? chance * shape.both / 4 : chance;
      survival[a][b] = survival[b][a] = chance;
    }
  }
  return survival;
}

uint32_t ToSlots(int64_t chance) {
  return std::max(1U, static_cast<uint32_t>((chance * kSlots + kOne / 2) >> kOneBits));
}

Frequencies FrequenciesOf(size_t distribution) {
  constexpr int64_t kLeastChance = kOne >> 13;
  Frequencies frequencies{};
  if (distribution == 0) {
    frequencies[0] = kSlots;
    return frequencies;
  }
  const Survival survival = SurvivalOf(distribution);
  int64_t escaped = kOne;
  for (size_t b = 0; b < kOpenToken; ++b) {
    for (size_t a = 0; a < kOpenToken; ++a) {
      const int64_t chance =
          survival[b][a] - survival[b][a + 1] - survival[b + 1][a] + survival[b + 1][a + 1];
      if (chance >= kLeastChance) {
        frequencies[a + b * kTokens] = ToSlots(chance);
        escaped -= chance;
      }
    }
  }
  frequencies[kEscapeSymbol] = ToSlots(escaped);
  // Rounding leaves the total a little off: every symbol gives or takes its share.
  const uint32_t total = std::accumulate(frequencies.begin(), frequencies.end(), 0U);
  const auto symbols = static_cast<uint32_t>(kPairs) -
                       static_cast<uint32_t>(std::count(frequencies.begin(), frequencies.end(), 0));
  uint32_t seen = 0;
  uint32_t given = 0;
  for (uint32_t& frequency : frequencies) {
    if (frequency > 1) {
      seen += frequency - 1;
      const uint32_t due = seen * (kSlots - symbols) / (total - symbols);
      frequency = 1 + due - given;
      given = due;
    }
  }
  return frequencies;
}

std::vector<uint32_t> BuildDecodingTable() {
  std::vector<uint32_t> table(kDistributions * kSlots);
  uint32_t* slots = table.data();
  for (size_t distribution = 0; distribution < kDistributions; ++distribution) {
    const Frequencies frequencies = FrequenciesOf(distribution);
    for (uint32_t symbol = 0; symbol < kPairs; ++symbol) {
      const uint32_t frequency = frequencies[symbol];
      const uint32_t meaning =
          symbol == kEscapeSymbol ? decoding::kEscape : symbol % kTokens | symbol / kTokens << 16;
      for (uint32_t offset = 0; offset < frequency; ++offset) {
        *slots++ =
            meaning | offset << decoding::kOffsetShift | frequency << decoding::kFrequencyShift;
      }
    }
  }
  return table;
}

uint64_t EncodingEntry(uint32_t frequency, uint32_t first_slot) {
  return uint64_t{first_slot | frequency << encoding::kFrequencyShift} << 32 |
         UINT32_MAX / frequency;
}

std::vector<uint64_t> BuildEncodingTable() {
  std::vector<uint64_t> table(kDistributions * kPairs, EncodingEntry(kSlots, 0));
  for (size_t distribution = 1; distribution < kDistributions; ++distribution) {
    const Frequencies frequencies = FrequenciesOf(distribution);
    const uint64_t escape = EncodingEntry(
        frequencies[kEscapeSymbol], (kSlots - frequencies[kEscapeSymbol]) | encoding::kEscape);
    uint32_t first_slot = 0;
    for (size_t symbol = 0; symbol < kPairs; ++symbol) {
      const uint32_t frequency = symbol == kEscapeSymbol ? 0 : frequencies[symbol];
      table[distribution * kPairs + symbol] =
          frequency != 0 ? EncodingEntry(frequency, first_slot) : escape;
      first_slot += frequency;
    }
  }
  return table;
}

std::vector<DistributionCosts> BuildCostTable() {
  // An escape spends about this much more than the value's own code in the list.
  constexpr int kEscapeBits = 13;
  std::vector<DistributionCosts> table(kDistributions);
  for (size_t distribution = 1; distribution < kDistributions; ++distribution) {
    const Frequencies frequencies = FrequenciesOf(distribution);
    for (uint32_t token = 0; token < kTokens; ++token) {
      const auto* row = &frequencies[token * kTokens];
      const uint32_t slots = std::accumulate(row, row + kOpenToken, 0U);
      table[distribution].token_bits[token] = static_cast<int16_t>(
          slots != 0 ? ((kSlotBits + kRawBits[token]) << kCostFractionBits) - Log2(slots)
                     : (kEscapeBits + 2 * BitLength(kTokenStarts[token])) << kCostFractionBits);
      table[distribution].mean_token += token * slots;
    }
  }
  return table;
}

}  // namespace

uint32_t Log2(uint32_t value) {
  auto result = static_cast<uint32_t>(FloorLog2(value));
  uint64_t mantissa = uint64_t{value} << kOneBits >> result;
  for (int i = 0; i < kCostFractionBits; ++i) {
    mantissa = mantissa * mantissa >> kOneBits;
    const auto carry = static_cast<uint32_t>(mantissa >> (kOneBits + 1));
    result = 2 * result + carry;
    mantissa >>= carry;
  }
  return result;
}

// These are constants, computed at first use because they would add a megabyte to the library.

const uint32_t* DecodingTable() {
  static const std::vector<uint32_t> table = BuildDecodingTable();
  return table.data();
}

const uint64_t* EncodingTable() {
  static const std::vector<uint64_t> table = BuildEncodingTable();
  return table.data();
}

const DistributionCosts* CostTable() {
  static const std::vector<DistributionCosts> table = BuildCostTable();
  return table.data();
}

}  // namespace bellevue::core::modern
