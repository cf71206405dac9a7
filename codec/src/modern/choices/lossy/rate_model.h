// What the entropy coder would spend on a level, kept up to date as single values change. A value
// costs its own bits, and it is also part of the context of those after it.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSY_RATE_MODEL_H_
#define BELLEVUE_MODERN_CHOICES_LOSSY_RATE_MODEL_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include "modern/entropy/coefficient_planes.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

// Costs are in bits, with kCostFractionBits.
template <class T>
class RateModel {
 public:
  RateModel(EncoderWorkspace& workspace, const CoefficientPlanes<T>& coefficients,
            const CoefficientPlanes<T>* parents);

  // The model of the next finer level, whose parents these are.
  void SetChildren(RateModel* children) { children_ = children; }

  // A channel that is all zero is to stay so.
  [[nodiscard]] bool Has(size_t channel) const { return channels_[channel].pairs != nullptr; }

  // How much more it would cost if a value's magnitude went from `from` to `to`.
  [[nodiscard]] int CostOfChange(size_t channel, size_t x, size_t y, int from, int to) const {
    const Channel& own = channels_[channel];
    const Pair& pair = own.pairs[y * stride_ + x / 2];
    int cost =
        own.Cost(pair.activity, SymbolWith(pair, x, to)) - own.Cost(pair.activity, pair.symbol);
    ForDependants(channel, x, y, [&](const Channel& other, const Pair& dependant, int weight) {
      cost += other.Cost(dependant.activity + weight * (to - from), dependant.symbol) -
              other.Cost(dependant.activity, dependant.symbol);
    });
    const uint8_t* count = own.counts + y * kMaxGroups + x / kGroupColumns;
    if (*count == (from != 0 ? 1 : 0) && (from == 0 || to == 0)) {
      cost += (from == 0 ? 1 : -1) * own.CostOfGroup(count);
    }
    return cost;
  }

  void Change(size_t channel, size_t x, size_t y, int from, int to) {
    const Channel& own = channels_[channel];
    Pair& pair = own.pairs[y * stride_ + x / 2];
    pair.symbol = SymbolWith(pair, x, to);
    ForDependants(channel, x, y, [&](const Channel& /*other*/, Pair& dependant, int weight) {
      dependant.activity = static_cast<int16_t>(dependant.activity + weight * (to - from));
    });
    uint8_t& count = own.counts[y * kMaxGroups + x / kGroupColumns];
    count = static_cast<uint8_t>(count + (to != 0 ? 1 : 0) - (from != 0 ? 1 : 0));
  }

  // Larger values have costs that hardly depend on their last step, and are not to be changed.
  static constexpr int kLargest = 31;

 private:
  static constexpr int kMostActivity = 1023;

  struct Pair {
    int16_t activity;
    uint8_t symbol;
  };

  struct Channel {
    Pair* pairs = nullptr;      // With a margin all round.
    uint8_t* counts = nullptr;  // Of the values that are not zero in each group, likewise.
    const uint16_t* costs = nullptr;
    const uint8_t* distributions = nullptr;  // By activity.

    [[nodiscard]] int Cost(int activity, uint8_t symbol) const {
      return costs[distributions[std::min<unsigned>(activity, kMostActivity)] * kPairs + symbol];
    }

    // A group that is not all zero has the one below it coded, and may have to be announced.
    [[nodiscard]] int CostOfGroup(const uint8_t* count) const {
      constexpr int kAnnouncement = 6 << kCostFractionBits;
      const int zeros = static_cast<int>(kLanes) * Cost(0, 0);
      return (*(count - kMaxGroups) == 0 ? kAnnouncement + zeros : 0) +
             (count[kMaxGroups] == 0 ? zeros : -kAnnouncement);
    }
  };

  static uint8_t TokenOf(int magnitude) {
    static constexpr auto kSmallTokens = [] {
      std::array<uint8_t, kLargest + 2> tokens{};
      for (uint32_t i = 0; i < tokens.size(); ++i) {
        tokens[i] = RangeOf(kTokenStarts, i);
      }
      return tokens;
    }();
    return kSmallTokens[std::min(magnitude, kLargest + 1)];
  }

  static uint8_t SymbolWith(const Pair& pair, size_t x, int magnitude) {
    const size_t shift = x % 2 * 4;
    return static_cast<uint8_t>((pair.symbol & 0xF0 >> shift) | TokenOf(magnitude) << shift);
  }

  // The pairs whose activity counts this value, and how many times.
  template <class Visit>
  void ForDependants(size_t channel, size_t x, size_t y, Visit visit) const {
    const Channel& own = channels_[channel];
    Pair* below = own.pairs + (y + 1) * stride_ + x / 2;
    visit(own, *below, 3);
    visit(own, x % 2 == 0 ? below[-1] : below[1], 1);
    visit(own, below[stride_], 1);
    if (const Channel& next = channels_[channel + 1]; next.pairs != nullptr) {
      visit(next, next.pairs[y * stride_ + x / 2], channel == 1 ? 3 : 1);
    }
    if (children_ != nullptr && children_->Has(channel)) {
      const Channel& finer = children_->channels_[channel];
      Pair* child = finer.pairs + 2 * y * children_->stride_ + x;
      visit(finer, *child, y == 0 ? 8 : 3);
      visit(finer, child[children_->stride_], 3);
    }
  }

  void MeasureRow(const RowContext<T>& context, const T* values, size_t width, Pair* pairs,
                  uint8_t* counts) const;

  size_t stride_;
  std::array<Channel, kMaxGroupChannels + 1> channels_;  // Without pairs if all zero.
  RateModel* children_ = nullptr;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSY_RATE_MODEL_H_
