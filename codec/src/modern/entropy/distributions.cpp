#include "modern/entropy/distributions.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace bellevue::core::modern {
namespace {

// A token too rare for a slot is sent whole, behind one of two escapes.
constexpr size_t kShortEscape = kTokens;
constexpr size_t kLongEscape = kTokens + 1;
constexpr size_t kSymbols = kTokens + 2;
constexpr uint32_t kShortEscapeBits = 10;
constexpr uint32_t kLongEscapeBits = 22;

constexpr int kOneBits = 24;
constexpr uint64_t kOne = uint64_t{1} << kOneBits;

using Frequencies = std::array<uint32_t, kSymbols>;

uint32_t DroppedBits(size_t token) { return token < 8 ? 0 : static_cast<uint32_t>(token / 4 - 1); }

uint32_t Prefix(size_t symbol) {
  return symbol >= kTokens ? 0 : static_cast<uint32_t>(symbol < 8 ? symbol : 4 + symbol % 4);
}

uint32_t LeastMagnitude(size_t token) { return Prefix(token) << DroppedBits(token); }

uint32_t RawBits(size_t symbol) {
  if (symbol >= kTokens) {
    return symbol == kShortEscape ? kShortEscapeBits : kLongEscapeBits;
  }
  return symbol == 0 ? 0 : 1 + DroppedBits(symbol);
}

size_t EscapeFor(size_t token) {
  return LeastMagnitude(token) < (1U << (kShortEscapeBits - 1)) ? kShortEscape : kLongEscape;
}

// The chance, of kOne, that a magnitude is at least that of `token`. Shape 0 is a bell; the others
// are (1 + u/a)^-a, from nearly exponential to heavy-tailed.
uint64_t Survival(size_t distribution, size_t token) {
  if (token == 0 || token == kTokens) {
    return token == 0 ? kOne : 0;
  }
  constexpr std::array<uint64_t, 3> kThirdOctaves = {64, 81, 102};
  constexpr std::array<int, kShapes> kSquarings = {2, 3, 2, 1};
  const size_t shape = distribution / kScales;
  const size_t scale = distribution % kScales;
  const uint64_t width = kThirdOctaves[scale % 3] << (scale / 3) << kSquarings[shape];
  uint64_t chance = width * kOne / (width + (2 * uint64_t{LeastMagnitude(token)} - 1) * 1024);
  if (shape == 0) {
    const uint64_t rest = kOne - chance;
    chance = chance * chance / (chance + (2 * rest * rest >> kOneBits));
  }
  for (int i = 0; i < kSquarings[shape]; ++i) {
    chance = chance * chance >> kOneBits;
  }
  return chance;
}

uint32_t ToSlots(uint64_t chance) {
  return static_cast<uint32_t>((chance * kSlots + kOne / 2) >> kOneBits);
}

Frequencies FrequenciesOf(size_t distribution) {
  Frequencies frequencies{};
  if (distribution == 0) {
    frequencies[0] = kSlots;
    return frequencies;
  }
  std::array<uint64_t, 2> escaped{};
  uint64_t at_least = kOne;
  for (size_t token = 0; token < kTokens; ++token) {
    const uint64_t beyond = Survival(distribution, token + 1);
    frequencies[token] = ToSlots(at_least - beyond);
    if (frequencies[token] == 0) {
      escaped[EscapeFor(token) - kTokens] += at_least - beyond;
    }
    at_least = beyond;
  }
  frequencies[kShortEscape] = std::max(1U, ToSlots(escaped[0]));
  frequencies[kLongEscape] = std::max(1U, ToSlots(escaped[1]));
  const uint32_t total = std::accumulate(frequencies.begin(), frequencies.end(), 0U);
  uint32_t& largest = *std::max_element(frequencies.begin(), frequencies.end());
  largest = largest + kSlots - total;
  return frequencies;
}

size_t SymbolFor(const Frequencies& frequencies, size_t token) {
  return frequencies[token] != 0 ? token : EscapeFor(token);
}

uint32_t PackEntry(size_t symbol, uint32_t frequency, uint32_t offset) {
  const uint32_t near = std::min<uint32_t>(RawBits(symbol), entry::kMaxNearBits);
  return offset | near << entry::kNearShift | Prefix(symbol) << entry::kPrefixShift |
         (RawBits(symbol) - near) << entry::kFarShift | frequency << entry::kFrequencyShift;
}

std::vector<uint32_t> BuildDecodingTable() {
  std::vector<uint32_t> table(kDistributions * kSlots);
  auto slot = table.begin();
  for (size_t distribution = 0; distribution < kDistributions; ++distribution) {
    const Frequencies frequencies = FrequenciesOf(distribution);
    for (size_t symbol = 0; symbol < kSymbols; ++symbol) {
      std::iota(slot, slot + frequencies[symbol], PackEntry(symbol, frequencies[symbol], 0));
      slot += frequencies[symbol];
    }
  }
  return table;
}

std::vector<uint64_t> BuildEncodingTable() {
  std::vector<uint64_t> table(kDistributions * kEncodingStride);
  for (size_t distribution = 0; distribution < kDistributions; ++distribution) {
    const Frequencies frequencies = FrequenciesOf(distribution);
    std::array<uint64_t, kSymbols> entries{};
    uint32_t first_slot = 0;
    for (size_t symbol = 0; symbol < kSymbols; ++symbol) {
      if (const uint32_t frequency = frequencies[symbol]; frequency != 0) {
        entries[symbol] =
            uint64_t{PackEntry(symbol, frequency, first_slot)} << 32 | UINT32_MAX / frequency;
        first_slot += frequency;
      }
    }
    for (uint32_t index = 0; index < kDirectMagnitudes + kTokens - kFirstIndirectToken; ++index) {
      const uint32_t token = index < kDirectMagnitudes
                                 ? TokenOf(index)
                                 : index - kDirectMagnitudes + kFirstIndirectToken;
      table[distribution * kEncodingStride + index] = entries[SymbolFor(frequencies, token)];
    }
  }
  return table;
}

std::vector<DistributionCosts> BuildCostTable() {
  std::vector<DistributionCosts> table(kDistributions);
  for (size_t distribution = 1; distribution < kDistributions; ++distribution) {
    const Frequencies frequencies = FrequenciesOf(distribution);
    for (uint32_t token = 0; token < kTokens; ++token) {
      const size_t symbol = SymbolFor(frequencies, token);
      table[distribution].token_bits[token] = static_cast<uint16_t>(
          ((kSlotBits + RawBits(symbol)) << kCostFractionBits) - Log2(frequencies[symbol]));
      table[distribution].mean_token += token * frequencies[token];
    }
  }
  return table;
}

}  // namespace

uint32_t Log2(uint32_t value) {
  auto result = static_cast<uint32_t>(FloorLog2(value));
  uint64_t mantissa = uint64_t{value} << (kOneBits - result);
  for (int i = 0; i < kCostFractionBits; ++i) {
    mantissa = mantissa * mantissa >> kOneBits;
    const auto carry = static_cast<uint32_t>(mantissa >> (kOneBits + 1));
    result = 2 * result + carry;
    mantissa >>= carry;
  }
  return result;
}

// These are constants, computed at first use because they would add 1.5 MB to the library.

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
