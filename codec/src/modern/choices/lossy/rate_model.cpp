#include "modern/choices/lossy/rate_model.h"

#include <vector>

#include "modern/entropy/plane_coder.h"

namespace bellevue::core::modern {
namespace {

// By distribution and symbol, with the raw bits.
const uint16_t* SymbolCosts() {
  static const std::vector<uint16_t> costs = [] {
    constexpr uint32_t kEscapedValueBits = 5;
    std::vector<uint16_t> table(kDistributions * kPairs);
    for (size_t i = 0; i < table.size(); ++i) {
      const auto entry = static_cast<uint32_t>(EncodingTable()[i] >> 32);
      const uint32_t frequency = std::max(entry >> encoding::kFrequencyShift, 1U);
      const uint32_t raw = kRawBits[i % kTokens] + kRawBits[i % kPairs / kTokens] +
                           ((entry & encoding::kEscape) != 0 ? 2 * kEscapedValueBits : 0);
      table[i] = static_cast<uint16_t>(((kSlotBits + raw) << kCostFractionBits) - Log2(frequency));
    }
    return table;
  }();
  return costs.data();
}

}  // namespace

template <class T>
void RateModel<T>::MeasureRow(const RowContext<T>& context, const T* values, size_t width,
                              Pair* pairs, uint8_t* counts) const {
  // So that no sum overflows, and no change that is allowed makes one negative.
  const auto size = [](T value) {
    constexpr T kCeiling = 255;
    return static_cast<int16_t>(std::min(std::max(value, static_cast<T>(-value)), kCeiling));
  };
  std::array<int16_t, kMaxGroups * kGroupColumns> columns;
  const T* above = context.above;
  const auto previous_weight = static_cast<int16_t>(context.previous_weight);
  for (size_t x = 0; x < width; ++x) {
    columns[x] = static_cast<int16_t>(2 * size(above[x]) + size(*(above + x - 1)) +
                                      size(above[x + 1]) + size(context.second_above[x]) +
                                      previous_weight * size(context.previous[x]));
  }
  const T* parent = context.parent;
  const auto parent_weight = static_cast<int16_t>(context.parent_weight);
  for (size_t p = 0; p < width / 2; ++p) {
    pairs[p] = {
        static_cast<int16_t>(columns[2 * p] + columns[2 * p + 1] + parent_weight * size(parent[p])),
        0};
  }
  for (size_t group = 0; group < width / kGroupColumns; ++group) {
    const T* first = values + group * kGroupColumns;
    int16_t count = 0;
    for (size_t x = 0; x < kGroupColumns; ++x) {
      count = static_cast<int16_t>(count + (first[x] != 0 ? 1 : 0));
    }
    counts[group] = static_cast<uint8_t>(count);
    for (size_t p = 0; p < kLanes && count != 0; ++p) {
      pairs[group * kLanes + p].symbol =
          static_cast<uint8_t>(TokenOf(size(first[2 * p])) | TokenOf(size(first[2 * p + 1])) << 4);
    }
  }
}

template <class T>
RateModel<T>::RateModel(EncoderWorkspace& workspace, const CoefficientPlanes<T>& coefficients,
                        const CoefficientPlanes<T>* parents)
    : stride_(coefficients.shape.width() / 2 + 2) {
  Arena& arena = workspace.arena;
  const PlaneShape& shape = coefficients.shape;
  const Neighbourhood<T> neighbourhood(arena, coefficients, parents);
  for (size_t c = 0; c < coefficients.channels; ++c) {
    const PlaneModel model = workspace.models.Choose(workspace, coefficients, neighbourhood, c);
    if (model.gaps.empty()) {
      continue;
    }
    auto* distributions = arena.Take<uint8_t>(kMostActivity + 1);
    for (size_t i = 0; i < kClasses; ++i) {
      const size_t start =
          std::min(size_t{kClassStarts[i]} << model.coding.activity_shift, size_t{kMostActivity});
      std::fill(distributions + start, distributions + kMostActivity + 1,
                model.coding.distributions[i]);
    }
    // The margins are so active that no change reaches another class, and so costs anything there.
    auto* pairs = arena.Take<Pair>((shape.rows + 2) * stride_);
    std::fill_n(pairs, (shape.rows + 2) * stride_, Pair{2 * kMostActivity, 0});
    Channel& channel = channels_[c];
    channel = {pairs + 1, arena.TakeZeroed<uint8_t>((shape.rows + 2) * kMaxGroups) + kMaxGroups,
               SymbolCosts(), distributions};
    for (size_t y = 0; y < shape.rows; ++y) {
      RowContext<T> context = neighbourhood.At(c, y, model.coding);
      context.parent = parents != nullptr ? context.parent : coefficients.zeros;
      MeasureRow(context, coefficients.Values(c, y), shape.width(), channel.pairs + y * stride_,
                 channel.counts + y * kMaxGroups);
    }
  }
}

template class RateModel<int16_t>;
template class RateModel<int32_t>;

}  // namespace bellevue::core::modern
