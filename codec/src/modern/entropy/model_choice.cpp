#include "modern/entropy/model_choice.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <numeric>
#include <span>

#include "modern/entropy/distributions.h"

namespace bellevue::core::modern {
namespace {

using TokenCounts = std::array<uint32_t, kTokens>;
using Histogram = std::array<TokenCounts, kClasses>;

constexpr ClassMap kIdentityMap = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

// Returns the number of groups that are coded.
template <class T>
size_t FindGaps(const Sheets<T>& sheets, size_t channel, std::vector<uint32_t>& gaps) {
  size_t coded = 0;
  uint32_t passed = 0;
  for (size_t y = 0; y < sheets.shape.rows; ++y) {
    const GroupMask awake = sheets.Awake(channel, y);
    coded += static_cast<size_t>(std::popcount(awake));
    GroupMask quiet = sheets.shape.all_groups() & ~sheets.Inherited(channel, y);
    for (GroupMask woken = quiet & awake; woken != 0; woken &= woken - 1) {
      const GroupMask through = woken ^ (woken - 1);
      gaps.push_back(passed + static_cast<uint32_t>(std::popcount(quiet & through)) - 1);
      passed = 0;
      quiet &= ~through;
    }
    passed += static_cast<uint32_t>(std::popcount(quiet));
  }
  return coded;
}

// Visits every `interval`th group that is coded. The interval is a prime, or 1, so that it does
// not keep to the same columns.
template <class T, class Visit>
void ForSampledGroups(const Sheets<T>& sheets, size_t channel, size_t interval, Visit visit) {
  size_t countdown = interval / 2;
  for (size_t y = 0; y < sheets.shape.rows; ++y) {
    for (GroupMask awake = sheets.Awake(channel, y); awake != 0; awake &= awake - 1) {
      if (countdown-- == 0) {
        countdown = interval - 1;
        visit(y, static_cast<size_t>(std::countr_zero(awake)));
      }
    }
  }
}

size_t SamplingInterval(size_t coded_groups, int effort) {
  constexpr std::array<size_t, 9> kIntervals = {1, 2, 3, 5, 7, 11, 13, 19, 29};
  const size_t wanted_groups = size_t{24} << effort;
  return *(std::upper_bound(kIntervals.begin() + 1, kIntervals.end(),
                            coded_groups / wanted_groups) -
           1);
}

// Brings the typical activity of a 16-bit sheet into the middle of the classes.
template <class T>
int ChooseShift(const Sheets<T>& sheets, size_t channel, size_t interval) {
  constexpr int kTypicalMagnitudeBits = 3;
  uint64_t total_bits = 0;
  uint64_t count = 1;
  ForSampledGroups(sheets, channel, interval, [&](size_t y, size_t group) {
    const T* values = sheets.planes[channel].row(y) + group * kLanes;
    const uint64_t sum = std::accumulate(values, values + kLanes, uint64_t{0},
                                         [](uint64_t s, T value) { return s + std::abs(value); });
    total_bits += static_cast<uint64_t>(FloorLog2(sum / kLanes + 1));
    ++count;
  });
  return std::clamp(static_cast<int>((total_bits + count / 2) / count) + 1 - kTypicalMagnitudeBits,
                    0, 15);
}

template <class T>
Histogram CountTokens(Workspace& workspace, const Sheets<T>& sheets,
                      const Neighbourhood<T>& neighbourhood, size_t channel, size_t interval,
                      int shift) {
  static const auto small_tokens = [] {
    std::array<uint8_t, 256> tokens{};
    for (uint32_t i = 0; i < tokens.size(); ++i) {
      tokens[i] = static_cast<uint8_t>(TokenOf(i));
    }
    return tokens;
  }();
  const Arena::Scope scope(workspace.arena);
  auto* classes = workspace.arena.Take<uint16_t>(sheets.shape.width());
  Histogram histogram{};
  ForSampledGroups(sheets, channel, interval, [&](size_t y, size_t group) {
    workspace.kernels<T>().classify(neighbourhood.At(channel, y, kIdentityMap, shift),
                                    GroupMask{1} << group, classes);
    const T* values = sheets.planes[channel].row(y);
    for (size_t i = group * kLanes; i < (group + 1) * kLanes; ++i) {
      const auto magnitude = static_cast<uint32_t>(std::abs(values[i]));
      histogram[classes[i]][magnitude < small_tokens.size() ? small_tokens[magnitude]
                                                            : TokenOf(magnitude)] +=
          neighbourhood.live()[i] & 1U;
    }
  });
  return histogram;
}

// Starts each shape at the scale with the sample's mean, and walks downhill from there.
uint8_t ChooseDistribution(const TokenCounts& all_counts, size_t interval, uint8_t expected) {
  std::span<const uint32_t> counts = all_counts;
  while (!counts.empty() && counts.back() == 0) {
    counts = counts.first(counts.size() - 1);
  }
  if (counts.empty()) {
    return expected;
  }
  uint64_t total = 0;
  uint64_t token_sum = 0;
  for (size_t token = 0; token < counts.size(); ++token) {
    total += counts[token];
    token_sum += token * counts[token];
  }
  const uint64_t mean_token = token_sum * kSlots / total;
  const DistributionCosts* table = CostTable();
  // A small sample flatters whatever fits it, so a departure pays its bits in full.
  const uint64_t departure_weight = interval > 1 ? 1 : 2;
  const auto cost_of = [&](int distribution) {
    const uint64_t bits = std::inner_product(counts.begin(), counts.end(),
                                             table[distribution].token_bits.begin(), uint64_t{0});
    const auto departure = DistributionBits(static_cast<uint8_t>(distribution), expected);
    return 2 * bits + (departure_weight * static_cast<uint64_t>(departure) << kCostFractionBits);
  };
  int best = expected;
  uint64_t best_cost = cost_of(best);
  for (int shape = 0; shape < kShapes; ++shape) {
    const int first = shape * kScales + 1;
    const int last = first + kScales - 2;
    auto at = static_cast<int>(
        std::partition_point(table + first, table + last,
                             [&](const auto& costs) { return costs.mean_token < mean_token; }) -
        table);
    uint64_t cost = cost_of(at);
    for (const int direction : {-1, 1}) {
      for (int next = at + direction; next >= first && next <= last; next += direction) {
        const uint64_t next_cost = cost_of(next);
        if (next_cost >= cost) {
          break;
        }
        at = next;
        cost = next_cost;
      }
    }
    if (cost < best_cost) {
      best = at;
      best_cost = cost;
    }
  }
  return static_cast<uint8_t>(best);
}

}  // namespace

template <class T>
SheetModel ChooseModel(Workspace& workspace, const Sheets<T>& sheets,
                       const Neighbourhood<T>& neighbourhood, size_t channel) {
  SheetModel model;
  const size_t coded_groups = FindGaps(sheets, channel, model.gaps);
  if (coded_groups == 0) {
    return model;
  }
  const size_t interval = SamplingInterval(coded_groups, workspace.effort);
  if constexpr (sizeof(T) > 2) {
    model.shift = ChooseShift(sheets, channel, interval);
  }
  const Histogram histogram =
      CountTokens(workspace, sheets, neighbourhood, channel, interval, model.shift);
  for (size_t i = 0; i < kClasses; ++i) {
    model.map[i] = ChooseDistribution(histogram[i], interval, ExpectedDistribution(model.map, i));
  }
  return model;
}

template SheetModel ChooseModel(Workspace&, const Sheets<int16_t>&, const Neighbourhood<int16_t>&,
                                size_t);
template SheetModel ChooseModel(Workspace&, const Sheets<int32_t>&, const Neighbourhood<int32_t>&,
                                size_t);

}  // namespace bellevue::core::modern
