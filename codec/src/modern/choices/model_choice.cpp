#include "modern/choices/model_choice.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <numeric>
#include <span>
#include <utility>

#include "common/memory.h"
#include "modern/base/distributions.h"

namespace bellevue::core::modern {
namespace {

using TokenCounts = std::array<int16_t, kTokens>;

// Counting stops here, so that a count times a cost, summed over the tokens, fits 31 bits.
constexpr size_t kMaxSampledGroups = INT16_MAX / kGroupColumns;

// Returns, for each row, the number of groups coded up to its end.
template <class T>
std::span<const uint32_t> FindGaps(Arena& arena, const CoefficientPlanes<T>& coefficients,
                                   size_t channel, Vector<uint32_t>& gaps) {
  const PlaneShape shape = coefficients.shape;
  auto* coded_through = arena.Take<uint32_t>(shape.rows);
  uint32_t coded_count = 0;
  uint32_t passed = 0;
  for (size_t y = 0; y < shape.rows; ++y) {
    const GroupMask skipped = shape.all_groups() & ~coefficients.Inherited(channel, y);
    const uint32_t skipped_count = skipped != 0 ? CountGroups(skipped) : 0;
    coded_count += static_cast<uint32_t>(shape.groups()) - skipped_count;
    uint32_t used = 0;
    for (GroupMask announced = skipped & coefficients.nonzero[channel][y]; announced != 0;
         announced &= announced - 1) {
      const uint32_t through = CountGroups(skipped & (announced ^ (announced - 1)));
      gaps.push_back(std::exchange(passed, 0) + through - used - 1);
      used = through;
      ++coded_count;
    }
    passed += skipped_count - used;
    coded_through[y] = coded_count;
  }
  return {coded_through, shape.rows};
}

struct SampledGroup {
  size_t y;
  size_t group;
};

// Spreads `wanted` picks evenly over the groups that are coded.
template <class T>
std::span<const SampledGroup> SampleGroups(Arena& arena, const CoefficientPlanes<T>& coefficients,
                                           size_t channel, std::span<const uint32_t> coded_through,
                                           size_t wanted) {
  const size_t coded_count = coded_through.back();
  constexpr size_t kGoldenRatio = 158;  // Of 256: it keeps the picks from lining up in columns.
  const size_t count = std::min({coded_count, wanted, kMaxSampledGroups});
  const size_t spacing = coded_count * 256 / count;
  auto* sample = arena.Take<SampledGroup>(count);
  size_t y = 0;
  for (size_t i = 0; i < count; ++i) {
    const size_t pick =
        (i * 256 + (count < coded_count ? i * kGoldenRatio % 256 : 0)) * spacing >> 16;
    while (pick >= coded_through[y]) {
      ++y;
    }
    GroupMask coded = coefficients.Coded(channel, y);
    for (size_t skip = pick - (y > 0 ? coded_through[y - 1] : 0); skip > 0; --skip) {
      coded &= coded - 1;
    }
    sample[i] = {y, static_cast<size_t>(std::countr_zero(coded))};
  }
  return {sample, count};
}

template <class T>
class Histogram {
 public:
  Histogram(const EncoderWorkspace& workspace, const CoefficientPlanes<T>& coefficients,
            const Neighbourhood<T>& neighbourhood, size_t channel,
            std::span<const SampledGroup> sample)
      : kernels_(workspace.kernels<T>()),
        coefficients_(coefficients),
        neighbourhood_(neighbourhood),
        channel_(channel),
        sample_(sample) {}

  // Brings the typical activity into the middle of the classes, and each class's typical value
  // into the middle of the tokens.
  void ChooseShifts(ClassCoding& coding) const {
    constexpr int kTypicalBits = 3;
    constexpr int kMostBits = 4;
    const int most_shift = (1 << ShiftBits(coefficients_.syntax.depth)) - 1;
    uint64_t total_bits = 0;
    for (const auto& [y, group] : sample_) {
      const T* values = coefficients_.Values(channel_, y) + group * kGroupColumns;
      const uint64_t sum =
          std::accumulate(values, values + kGroupColumns, uint64_t{0},
                          [](uint64_t s, T value) { return s + Magnitude(value); });
      total_bits += static_cast<uint64_t>(BitLength(sum / kGroupColumns));
    }
    const auto mean_bits = static_cast<int>((total_bits + sample_.size() / 2) / sample_.size());
    coding.activity_shift = std::clamp(mean_bits - kTypicalBits, 0, most_shift);
    std::array<int, kClasses + 1> bits{};
    std::array<int, kClasses + 1> counts{};
    Visit(coding, [&](const Labels& labels, const T* values) {
      for (size_t i = 0; i < kGroupColumns; ++i) {
        bits[labels[i] / kTokens] += BitLength(Magnitude(values[i]));
        ++counts[labels[i] / kTokens];
      }
    });
    for (size_t i = 0; i < kClasses; ++i) {
      const int before = i > 0 ? coding.low_bits[i - 1] : 0;
      coding.low_bits[i] = static_cast<uint8_t>(
          counts[i + 1] == 0 ? before
                             : std::clamp(bits[i + 1] / counts[i + 1] - kMostBits, 0, most_shift));
      coding.most_low_bits = std::max<int>(coding.most_low_bits, coding.low_bits[i]);
    }
  }

  [[nodiscard]] std::array<TokenCounts, kClasses> CountTokens(const ClassCoding& coding) const {
    // Four sets, so that increments seldom wait for each other.
    std::array<std::array<uint32_t, (kClasses + 1) * kTokens>, 4> bins{};
    Visit(coding, [&](const Labels& labels, const T* /*values*/) {
#pragma GCC unroll 16
      for (size_t i = 0; i < kGroupColumns; ++i) {
        ++bins[i % bins.size()][labels[i]];
      }
    });
    std::array<TokenCounts, kClasses> counts;
    for (size_t i = 0; i < kClasses; ++i) {
      for (size_t token = 0; token < kTokens; ++token) {
        const size_t label = (i + 1) * kTokens + token;
        counts[i][token] =
            static_cast<int16_t>(bins[0][label] + bins[1][label] + bins[2][label] + bins[3][label]);
      }
    }
    return counts;
  }

 private:
  // A label is (class + 1) * kTokens + token, where padding counts as class -1.
  using Labels = std::array<uint16_t, kGroupColumns>;

  template <class Function>
  void Visit(ClassCoding numbering, Function function) const {
    std::iota(numbering.distributions.begin(), numbering.distributions.end(), uint8_t{1});
    // Several at a time, so that their cache misses overlap.
    std::array<Labels, 16> labels;
    for (size_t first = 0; first < sample_.size(); first += labels.size()) {
      const auto batch = sample_.subspan(first, std::min(labels.size(), sample_.size() - first));
      for (size_t i = 0; const auto& [y, group] : batch) {
        kernels_.classify(neighbourhood_.At(channel_, y, numbering), group,
                          coefficients_.Values(channel_, y), labels[i++].data());
      }
      for (size_t i = 0; const auto& [y, group] : batch) {
        function(labels[i++], coefficients_.Values(channel_, y) + group * kGroupColumns);
      }
    }
  }

  const Kernels<T>& kernels_;
  const CoefficientPlanes<T>& coefficients_;
  const Neighbourhood<T>& neighbourhood_;
  size_t channel_;
  std::span<const SampledGroup> sample_;
};

// For each shape and each mean token, in steps of 1/256: the last scale whose mean is not above it.
const auto& ScalesByMean() {
  static const auto scales = [] {
    std::array<std::array<uint8_t, kShapes>, kTokens * 256> found{};
    for (int shape = 0; shape < kShapes; ++shape) {
      int scale = 1;
      for (uint32_t mean = 0; mean < found.size(); ++mean) {
        while (scale + 2 < kScales &&
               CostTable()[shape * kScales + scale + 1].mean_token <= mean * kSlots / 256) {
          ++scale;
        }
        found[mean][shape] = static_cast<uint8_t>(scale);
      }
    }
    return found;
  }();
  return scales;
}

int32_t Dot(const TokenCounts& a, const TokenCounts& b) {
  int32_t sum = 0;
  // Left as a loop, it becomes two multiply-adds.
#pragma GCC unroll 1
  for (size_t token = 0; token < kTokens; ++token) {
    sum += a[token] * b[token];
  }
  return sum;
}

// Tries each shape at the scales on either side of the sample's mean.
uint8_t ChooseDistribution(const TokenCounts& counts, uint8_t expected, ModelSyntax syntax) {
  constexpr TokenCounts kOnes = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
  constexpr TokenCounts kNumbers = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  const int32_t total = Dot(counts, kOnes);
  if (total == 0) {
    return expected;
  }
  const auto& scales = ScalesByMean()[Dot(counts, kNumbers) * 256 / total];
  const DistributionCosts* table = CostTable();
  const int expected_shape = expected / kScales;
  const int expected_scale = expected % kScales;
  // Less than a bit, as the sample is only a part of what the choice will code.
  constexpr int kDepartureCost = 192;
  // The cost, with the distribution in its low byte.
  const auto rank = [&](int shape, int scale) {
    const int distribution = shape * kScales + scale;
    const int departure = 2 * BitLength(std::abs(scale - expected_scale)) +
                          (shape != expected_shape ? syntax.shape_bits() : 0);
    return int64_t{Dot(counts, table[distribution].token_bits) + departure * kDepartureCost} << 8 |
           distribution;
  };
  int64_t best = rank(expected_shape, expected_scale);
  for (int shape = 0; shape < syntax.shapes; ++shape) {
    best = std::min({best, rank(shape, scales[shape]), rank(shape, scales[shape] + 1)});
  }
  return static_cast<uint8_t>(best);
}

template <class T>
PlaneModel ChooseModel(EncoderWorkspace& workspace, const CoefficientPlanes<T>& coefficients,
                       const Neighbourhood<T>& neighbourhood, size_t channel) {
  PlaneModel model;
  const Arena::Scope scope(workspace.arena);
  const auto coded_through = FindGaps(workspace.arena, coefficients, channel, model.gaps);
  if (model.gaps.empty()) {
    return model;
  }
  // A small coefficient plane has less to gain from a close fit.
  // Spikes take more samples to tell.
  const size_t least = coefficients.syntax.shapes > kSmoothShapes ? 4 : 2;
  const size_t wanted = (least + coded_through.back() / 256) << workspace.effort;
  const Histogram<T> histogram(
      workspace, coefficients, neighbourhood, channel,
      SampleGroups(workspace.arena, coefficients, channel, coded_through, wanted));
  if constexpr (sizeof(T) > 2) {
    histogram.ChooseShifts(model.coding);
  }
  const auto counts = histogram.CountTokens(model.coding);
  ByteTable& map = model.coding.distributions;
  for (size_t i = 0; i < kClasses; ++i) {
    map[i] = ChooseDistribution(counts[i], ExpectedDistribution(map, i), coefficients.syntax);
  }
  return model;
}

class SamplingChooser final : public ModelChooser {
 public:
  PlaneModel Choose(EncoderWorkspace& workspace, const CoefficientPlanes<int16_t>& coefficients,
                    const Neighbourhood<int16_t>& neighbourhood, size_t channel) const override {
    return ChooseModel(workspace, coefficients, neighbourhood, channel);
  }
  PlaneModel Choose(EncoderWorkspace& workspace, const CoefficientPlanes<int32_t>& coefficients,
                    const Neighbourhood<int32_t>& neighbourhood, size_t channel) const override {
    return ChooseModel(workspace, coefficients, neighbourhood, channel);
  }
};

}  // namespace

const ModelChooser& ModelsFromSamples() {
  static const SamplingChooser chooser;
  return chooser;
}

}  // namespace bellevue::core::modern
