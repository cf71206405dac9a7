#include "modern/choices/lossless/difference_choice.h"

#include <bit>
#include <cstdlib>

#include "modern/base/distributions.h"

namespace bellevue::core::modern {
namespace {

// A stand-in for the real coder: the entropy of a value's length in bits, given its neighbour's.
class CostEstimate {
 public:
  template <class T>
  void Add(const T* values, GroupMask nonzero, const PlaneShape& shape) {
    counts_[0][0] += CountGroups(shape.all_groups() & ~nonzero) * uint32_t{kGroupColumns};
    for (; nonzero != 0; nonzero &= nonzero - 1) {
      const T* group = values + static_cast<size_t>(std::countr_zero(nonzero)) * kGroupColumns;
      size_t before = Length(group[-1]);
      for (size_t i = 0; i < kGroupColumns; ++i) {
        const size_t length = Length(group[i]);
        ++counts_[before][length];
        before = length;
      }
    }
  }

  [[nodiscard]] uint64_t Bits() const {
    uint64_t bits = 0;
    for (const auto& counts : counts_) {
      uint32_t total = 0;
      for (size_t length = 0; length < kLengths; ++length) {
        if (const uint64_t count = counts[length]; count != 0) {
          total += counts[length];
          bits += count * (length << kCostFractionBits) - count * Log2(counts[length]);
        }
      }
      bits += total != 0 ? uint64_t{total} * Log2(total) : 0;
    }
    return bits >> kCostFractionBits;
  }

 private:
  static constexpr size_t kLengths = 22;

  static size_t Length(int32_t value) {
    return static_cast<size_t>(BitLength(static_cast<uint32_t>(std::abs(value))));
  }

  std::array<std::array<uint32_t, kLengths>, kLengths> counts_{};
};

}  // namespace

template <class T>
DifferencePlan PlanDifferences(EncoderWorkspace& workspace, const RowSource<T>& source,
                               const PlaneShape& shape, size_t channels, size_t interval) {
  const Arena::Scope scope(workspace.arena);
  T* residuals = NewZeroRow<T>(workspace.arena, shape.width());
  T* zeros = NewZeroRow<T>(workspace.arena, shape.width());
  std::array<std::array<CostEstimate, 2>, kMaxGroupChannels> costs;
  size_t sampled = 0;
  for (size_t y = std::min(interval, shape.rows) / 2; y < shape.rows; y += interval, ++sampled) {
    const RowSet<T> above = y > 0 ? source(y - 1) : RowSet<T>{zeros, zeros, zeros, zeros};
    const RowSet<T> rows = source(y);
    for (size_t c = 0; c < channels; ++c) {
      for (const bool across : {false, true}) {
        const GroupMask nonzero =
            DifferenceRow(workspace.kernels<T>(), shape, rows[c], above[c], across, residuals);
        costs[c][across ? 1 : 0].Add(residuals, nonzero, shape);
      }
    }
  }
  DifferencePlan plan;
  uint64_t bits = 0;
  for (size_t c = 0; c < channels; ++c) {
    // The estimate knows the left neighbour, which flatters the vertical difference: the coder does
    // not.
    const uint64_t down = costs[c][0].Bits() * 18 / 16;
    const uint64_t across = costs[c][1].Bits();
    plan.across[c] = across <= down;
    bits += std::min(down, across);
  }
  plan.estimated_bytes = bits * shape.rows / std::max<size_t>(sampled, 1) / 8;
  return plan;
}

template DifferencePlan PlanDifferences(EncoderWorkspace&, const RowSource<int16_t>&,
                                        const PlaneShape&, size_t, size_t);
template DifferencePlan PlanDifferences(EncoderWorkspace&, const RowSource<int32_t>&,
                                        const PlaneShape&, size_t, size_t);

}  // namespace bellevue::core::modern
