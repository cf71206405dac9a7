#include "modern/prediction/differences.h"

#include <bit>
#include <cstdlib>

#include "modern/base/distributions.h"
#include "modern/entropy/plane_coder.h"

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

// Returns the groups of `out` that are not all zero.
template <class T>
GroupMask DifferenceRow(const Kernels<T>& kernels, const PlaneShape& shape, T* row, T* above,
                        bool across, T* out) {
  row[-1] = 0;
  above[-1] = 0;
  kernels.difference(row, above, across, shape.band_width, out);
  ClearPadding(shape, out);
  return kernels.nonzero_groups(out, shape.groups());
}

}  // namespace

template <class T>
DifferencePlan PlanDifferences(Workspace& workspace, const RowSource<T>& source,
                               const PlaneShape& shape, size_t channels, size_t interval) {
  const Arena::Scope scope(workspace.arena);
  T* residuals = NewZeroRow<T>(workspace.arena, shape.width());
  T* zeros = NewZeroRow<T>(workspace.arena, shape.width());
  std::array<std::array<CostEstimate, 2>, kMaxLayerChannels> costs;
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
    // The estimate knows the left neighbour, which flatters the plain difference: the coder does
    // not.
    const uint64_t down = costs[c][0].Bits() * 18 / 16;
    const uint64_t across = costs[c][1].Bits();
    plan.across[c] = across <= down;
    bits += std::min(down, across);
  }
  plan.estimated_bytes = bits * shape.rows / std::max<size_t>(sampled, 1) / 8;
  return plan;
}

template <class T>
Bytes EncodeDifferences(Workspace& workspace, const RowSource<T>& source, const PlaneShape& shape,
                        size_t channels, const DifferencePlan& plan, Lanes lanes) {
  const Arena::Scope scope(workspace.arena);
  auto coefficients = CoefficientPlanes<T>::Make(workspace.arena, shape, channels);
  RowSet<T> above;
  above.fill(NewZeroRow<T>(workspace.arena, shape.width()));
  for (size_t y = 0; y < shape.rows; ++y) {
    const RowSet<T> rows = source(y);
    for (size_t c = 0; c < channels; ++c) {
      coefficients.nonzero[c][y] = DifferenceRow(workspace.kernels<T>(), shape, rows[c], above[c],
                                                 plan.across[c], coefficients.planes[c].row(y));
    }
    above = rows;
  }
  BitWriter bits;
  for (size_t c = 0; c < channels; ++c) {
    bits.Write(plan.across[c] ? 1 : 0, 1);
  }
  Bytes segment = EncodePlanes<T>(workspace, coefficients, nullptr, std::move(bits), lanes);
  PrependLanes(lanes, segment);
  return segment;
}

template <class T>
Lanes DecodeDifferences(Workspace& workspace, ByteSpan segment, const PlaneShape& shape,
                        size_t channels, size_t rows, const RowSink<T>& sink) {
  const Arena::Scope scope(workspace.arena);
  Lanes lanes = TakeLanes(segment);
  BitReader bits(segment);
  const uint32_t across = bits.Read(static_cast<int>(channels));
  auto coefficients = CoefficientPlanes<T>::Make(workspace.arena, shape, channels, true);
  PlaneDecoder<T> decoder(workspace, &bits, coefficients, nullptr, lanes);
  RowSet<T> values{};
  for (size_t c = 0; c < channels; ++c) {
    values[c] = NewZeroRow<T>(workspace.arena, shape.width());
  }
  for (size_t y = 0; y < rows; ++y) {
    decoder.DecodeThrough(y);
    for (size_t c = 0; c < channels; ++c) {
      if (coefficients.nonzero[c][y] != 0) {
        workspace.kernels<T>().undifference(coefficients.planes[c].row(y), values[c],
                                            (across >> c & 1) != 0, shape.band_width, values[c]);
      }
    }
    sink(y, values);
  }
  return lanes;
}

template DifferencePlan PlanDifferences(Workspace&, const RowSource<int16_t>&, const PlaneShape&,
                                        size_t, size_t);
template DifferencePlan PlanDifferences(Workspace&, const RowSource<int32_t>&, const PlaneShape&,
                                        size_t, size_t);
template Bytes EncodeDifferences(Workspace&, const RowSource<int16_t>&, const PlaneShape&, size_t,
                                 const DifferencePlan&, Lanes);
template Bytes EncodeDifferences(Workspace&, const RowSource<int32_t>&, const PlaneShape&, size_t,
                                 const DifferencePlan&, Lanes);
template Lanes DecodeDifferences(Workspace&, ByteSpan, const PlaneShape&, size_t, size_t,
                                 const RowSink<int16_t>&);
template Lanes DecodeDifferences(Workspace&, ByteSpan, const PlaneShape&, size_t, size_t,
                                 const RowSink<int32_t>&);

}  // namespace bellevue::core::modern
