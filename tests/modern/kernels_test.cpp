// Every vector kernel against its scalar twin, on random rows, on each target that the CPU has.
#include "modern/kernels/kernels.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <limits>
#include <set>
#include <vector>

#include "support/images.h"

namespace bellevue::core::modern {
namespace {

template <class T>
class ModernKernels : public testing::Test {
 protected:
  static constexpr size_t kColumns = kMaxGroups * kGroupColumns;
  static constexpr int kAnyBits = 8 * sizeof(T) - 2;
  // What an encoder can meet.
  static constexpr int kCodedBits = sizeof(T) == 2 ? 14 : 20;
  using Values = std::vector<int64_t>;

  // Runs `trial` from the same seeds with the scalar and each vector table, and compares all that
  // it passes to Record.
  template <class Trial>
  void Compare(Trial trial) {
    std::set<SimdTarget> targets;
    for (const int32_t simd : {BELLEVUE_SIMD_SSE4, BELLEVUE_SIMD_AVX2, BELLEVUE_SIMD_AVX512}) {
      targets.insert(ResolveSimd(simd));
    }
    targets.erase(SimdTarget::kPortable);
    if (targets.empty()) {
      GTEST_SKIP() << "this processor has no vector target";
    }
    std::set<const KernelSet*> tables = {&ScalarKernels()};
    for (const SimdTarget target : targets) {
      ASSERT_TRUE(tables.insert(&KernelsFor(target)).second)
          << SimdName(target) << " has no kernels of its own";
    }
    for (uint64_t seed = 1; seed <= 60; ++seed) {
      const Values expected = Attempt(trial, ScalarKernels(), seed);
      ASSERT_FALSE(expected.empty());
      for (const SimdTarget target : targets) {
        ASSERT_TRUE(Attempt(trial, KernelsFor(target), seed) == expected)
            << SimdName(target) << ", seed " << seed;
      }
    }
  }

  size_t Pick(size_t low, size_t high) {
    return static_cast<size_t>(random_.Between(static_cast<int>(low), static_cast<int>(high)));
  }

  // Stretches of zeros and of small and large values, with the slack filled too.
  T* Row(int most_bits) {
    T* row = arena_.Take<T>(kColumns + 2 * kRowSlack);
    int limit = 0;
    for (size_t i = 0; i < kColumns + 2 * kRowSlack; ++i) {
      if (i % 100 == 0) {
        limit = (1 << std::max(0, random_.Between(-most_bits / 2, most_bits))) - 1;
      }
      row[i] = static_cast<T>(random_.Between(-limit, limit));
    }
    return row + kRowSlack;
  }

  RowAndNeighbours<T> ThreeRows(int most_bits) {
    return {Row(most_bits), Row(most_bits), Row(most_bits), random_.Between(0, 1)};
  }

  RowSet<T> FourRows() { return {Row(kAnyBits), Row(kAnyBits), Row(kAnyBits), Row(kAnyBits)}; }

  ColourMode Mode() {
    const size_t channels = Pick(1, 4);
    return {channels, Pick(0, 1) == 1, channels >= 3 && Pick(0, 1) == 1};
  }

  [[nodiscard]] const KernelSet& kernel_set() const { return *kernel_set_; }
  Arena& arena() { return arena_; }

  // Of the exact size, so that a sanitizer sees any overrun.
  std::vector<uint8_t> Pixels(size_t count, ColourMode mode) {
    std::vector<uint8_t> pixels(count * mode.channels * sizeof(SampleOf<T>));
    std::generate(pixels.begin(), pixels.end(), [&] { return Pick(0, 255); });
    return pixels;
  }

  RowContext<T> Context(ClassCoding& coding) {
    const size_t most_low_bits = std::array{0, 15, 31}[Pick(0, 2)];
    for (size_t i = 0; i < kClasses; ++i) {
      coding.distributions[i] = static_cast<uint8_t>(Pick(1, kDistributions - 1));
      coding.low_bits[i] = static_cast<uint8_t>(sizeof(T) > 2 ? Pick(0, most_low_bits) : 0);
      coding.most_low_bits = std::max<int>(coding.most_low_bits, coding.low_bits[i]);
    }
    coding.activity_shift = sizeof(T) > 2 ? random_.Between(0, 15) : 0;
    auto* live = arena_.Take<uint32_t>(kColumns / 2);
    std::fill_n(live, kColumns / 2, kLivePair);
    live[kPaddingPair] = 0;
    return {Row(kAnyBits), Row(8), Pick(0, 1) == 0 ? Row(8) : nullptr, Row(4), live, &coding, 3, 1};
  }

  template <class Value>
  void Record(const Value* values, size_t count) {
    recorded_.insert(recorded_.end(), values, values + count);
  }
  void Record(int64_t value) { recorded_.push_back(value); }

  static constexpr size_t kPaddingPair = 5;

 private:
  template <class Trial>
  Values Attempt(Trial& trial, const KernelSet& kernels, uint64_t seed) {
    random_ = test::Random(seed);
    arena_.Clear();
    recorded_.clear();
    kernel_set_ = &kernels;
    trial(kernels.For<T>());
    return recorded_;
  }

  test::Random random_{0};
  Arena arena_{1 << 20};
  const KernelSet* kernel_set_ = nullptr;
  Values recorded_;
};

using CoefficientTypes = testing::Types<int16_t, int32_t>;
TYPED_TEST_SUITE(ModernKernels, CoefficientTypes);

TYPED_TEST(ModernKernels, Colour) {
  this->Compare([this](const Kernels<TypeParam>& kernels) {
    ColourMode mode = this->Mode();
    mode.subtract_green = mode.channels >= 3 && !mode.lossy && !mode.decorrelate;
    const size_t count = this->Pick(1, 200);
    std::vector<uint8_t> pixels = this->Pixels(count, mode);
    const RowSet<TypeParam> planes = this->FourRows();
    kernels.to_planes(pixels.data(), count, mode, planes);
    for (size_t c = 0; c < mode.channels; ++c) {
      this->Record(planes[c], count);
    }
    kernels.from_planes(this->FourRows(), count, mode, pixels.data());
    this->Record(pixels.data(), pixels.size());
  });
}

TYPED_TEST(ModernKernels, SplitOfPixelsAndOfPlanes) {
  this->Compare([this](const Kernels<TypeParam>& kernels) {
    const ColourMode mode = this->Mode();
    const size_t width = this->Pick(1, 200);
    BlockRowSet<TypeParam> out;
    for (BlockRows<TypeParam>& rows : out) {
      const RowSet<TypeParam> four = this->FourRows();
      rows = {four[0], four[1], four[2], four[3]};
    }
    const auto record = [&](const BlockRows<TypeParam>& rows) {
      for (const TypeParam* band : {rows.m, rows.x, rows.y, rows.t}) {
        this->Record(band, (width + 1) / 2);
      }
    };
    const std::vector<uint8_t> top = this->Pixels(width, mode);
    const std::vector<uint8_t> bottom = this->Pixels(width, mode);
    kernels.split_pixels({top.data(), bottom.data(), 0}, width, mode, out);
    std::for_each_n(out.begin(), mode.channels, record);
    const RowSet<TypeParam> in = this->FourRows();
    kernels.split(in[0], in[1], (width + 1) / 2, out[0]);
    record(out[0]);
  });
}

TYPED_TEST(ModernKernels, BlockFilterAndMerge) {
  this->Compare([this](const Kernels<TypeParam>& kernels) {
    const size_t count = this->Pick(1, 200);
    const RowAndNeighbours<TypeParam> around = this->ThreeRows(this->kAnyBits);
    const RowSet<TypeParam> in = this->FourRows();
    const RowSet<TypeParam> out = this->FourRows();
    kernels.filter_x(in[0], in[1], count, out[0]);
    kernels.filter_y(in[0], around, count, out[1]);
    kernels.filter_t(in[0], around, in[1], count, out[2]);
    kernels.unfilter_y(in[0], around, count, out[3]);
    for (const TypeParam* row : out) {
      this->Record(row, count);
    }
    kernels.merge({in[0], around, in[1], in[2]}, count, out[0], out[1]);
    this->Record(out[0], 2 * count);
    this->Record(out[1], 2 * count);
  });
}

TYPED_TEST(ModernKernels, MergeToPixels) {
  this->Compare([this](const Kernels<TypeParam>& kernels) {
    const ColourMode mode = this->Mode();
    const size_t width = this->Pick(1, 200);
    // Small values reach the samples' range, and others the clamps.
    const int bits = this->Pick(6, this->kAnyBits);
    FilteredRowSet<TypeParam> in;
    for (FilteredRows<TypeParam>& rows : in) {
      rows = {this->Row(bits), this->ThreeRows(bits), this->Row(bits), this->Row(bits)};
    }
    std::vector<uint8_t> top = this->Pixels(width, mode);
    std::vector<uint8_t> bottom = this->Pixels(width, mode);
    kernels.merge_pixels(in, width, mode, {top.data(), bottom.data(), 0});
    this->Record(top.data(), top.size());
    this->Record(bottom.data(), bottom.size());
  });
}

TYPED_TEST(ModernKernels, MergeThroughCodes) {
  // Each channel starts elsewhere in it.
  std::vector<uint32_t> table(UINT16_MAX + kMaxGroupChannels);
  std::ranges::generate(table, [bits = 1U]() mutable { return bits *= 0x9E3779B1; });
  this->Compare([&](const Kernels<TypeParam>& kernels) {
    ColourMode mode = this->Mode();
    mode.lossy = true;
    const size_t width = this->Pick(1, 200);
    const int bits = this->Pick(6, this->kAnyBits);
    CodeTables tables{this->Pick(0, 1) == 0 ? SampleType::kHalf : SampleType::kFloat};
    FilteredRowSet<TypeParam> in;
    for (size_t c = 0; c < kMaxGroupChannels; ++c) {
      in[c] = {this->Row(bits), this->ThreeRows(bits), this->Row(bits), this->Row(bits)};
      tables.samples[c] = &table[c];
    }
    std::vector<uint8_t> top(width * mode.channels * TraitsOf(tables.type).bytes);
    std::vector<uint8_t> bottom = top;
    kernels.merge_codes(in, width, mode, tables, {top.data(), bottom.data(), 0});
    this->Record(top.data(), top.size());
    this->Record(bottom.data(), bottom.size());
  });
}

TYPED_TEST(ModernKernels, Quantizer) {
  using Unsigned = std::make_unsigned_t<TypeParam>;
  this->Compare([this](const Kernels<TypeParam>& kernels) {
    const size_t groups = this->Pick(1, kMaxGroups);
    const size_t count = groups * kGroupColumns;
    std::vector<TypeParam> steps(count);
    std::vector<Unsigned> reciprocals(count);
    const size_t largest = size_t{1} << this->Pick(0, this->kCodedBits);
    for (size_t i = 0; i < count; ++i) {
      steps[i] = static_cast<TypeParam>(this->Pick((largest + 1) / 2, largest));
      reciprocals[i] = std::numeric_limits<Unsigned>::max() / static_cast<Unsigned>(steps[i]);
    }
    TypeParam* out = this->Row(0);
    const GroupMask nonzero =
        kernels.quantize(this->ThreeRows(this->kCodedBits), steps.data(), reciprocals.data(),
                         {28000, 23000, 60000}, groups, out);
    this->Record(nonzero);
    this->Record(out, nonzero != 0 ? count : 0);
    kernels.dequantize(this->Row(this->kAnyBits), steps.data(), (1U << groups) - 1, out);
    kernels.dequantize(this->Row(this->kAnyBits), steps.data(), this->Pick(0, (1 << groups) - 1),
                       out);
    this->Record(out, count);
  });
}

TYPED_TEST(ModernKernels, PredictionAndDifferences) {
  this->Compare([this](const Kernels<TypeParam>& kernels) {
    const size_t groups = this->Pick(1, kMaxGroups);
    const size_t count = this->Pick(1, groups * kGroupColumns);
    const bool across = this->Pick(0, 1) == 1;
    const RowSet<TypeParam> in = this->FourRows();
    const RowSet<TypeParam> out = this->FourRows();
    const TypeParam* weights = this->Row(3);
    in[0][-1] = in[1][-1] = 0;
    this->Record(kernels.nonzero_groups(in[0], groups));
    this->Record(kernels.predict(in[0], in[1], weights, in[2], -5, groups, out[0]));
    kernels.unpredict(in[0], in[1], weights, in[2], 7, groups, out[1]);
    kernels.difference(in[0], in[1], across, count, out[2]);
    kernels.undifference(in[0], in[1], across, count, out[3]);
    for (const TypeParam* row : out) {
      this->Record(row, count);
    }
  });
}

TYPED_TEST(ModernKernels, MedianPredictor) {
  this->Compare([this](const Kernels<TypeParam>& kernels) {
    Wavefront<TypeParam> wavefront{this->Pick(1, 4), this->Pick(1, 300),
                                   this->Pick(1, kWavefrontRows), this->Pick(0, 1) == 1};
    const size_t width = wavefront.width;
    wavefront.residuals =
        NewPlanes<TypeParam>(this->arena(), wavefront.channels, width, kWavefrontRows);
    wavefront.values =
        NewPlanes<TypeParam>(this->arena(), wavefront.channels, width, kWavefrontRows);
    // Flat stretches at the start have a path of their own.
    const size_t flat = this->Pick(0, 1) * this->Pick(0, width);
    wavefront.nonzero = ~GroupMask{0} << flat / kGroupColumns;
    for (size_t c = 0; c < wavefront.channels; ++c) {
      const bool weighted = this->Pick(0, 3) != 0;
      for (int8_t& weight : wavefront.weights[c]) {
        weight = static_cast<int8_t>(weighted ? this->Pick(0, 126) - 63 : 0);
      }
      for (size_t y = 0; y < kWavefrontRows; ++y) {
        std::copy_n(this->Row(this->kAnyBits), width, wavefront.residuals[c].row(y));
        std::fill_n(wavefront.residuals[c].row(y), flat, 0);
      }
      TypeParam* above = wavefront.values[c].row(kWavefrontRows - 1) - 1;
      std::copy_n(this->Row(this->kAnyBits), width + 2, above);
      std::fill_n(above, this->Pick(0, width), 77);
    }
    kernels.add_median(wavefront);
    for (size_t c = 0; c < wavefront.channels; ++c) {
      for (size_t y = 0; y < wavefront.rows; ++y) {
        this->Record(wavefront.values[c].row(y) - 1, width + 2);
      }
    }
    const RowSet<TypeParam> in = this->FourRows();
    TypeParam* out = this->Row(0);
    kernels.subtract_median({in[0], in[1], in[2], in[3]}, wavefront.weights[0], width, out);
    this->Record(out, width);
  });
}

TYPED_TEST(ModernKernels, SmallPalette) {
  this->Compare([this](const Kernels<TypeParam>& /*kernels*/) {
    SmallPalette palette{this->Pick(3, 4), this->Pick(1, SmallPalette::kMaxColours)};
    for (auto& samples : palette.samples) {
      std::generate(samples.begin(), samples.end(), [&] { return this->Pick(0, 255); });
    }
    std::vector<uint8_t> indices(this->Pick(1, 200));
    std::generate_n(indices.begin(), this->Pick(0, indices.size()),
                    [&] { return this->Pick(0, palette.colours - 1); });
    std::vector<uint8_t> pixels(indices.size() * palette.channels);
    const auto expand = [&] {
      return this->kernel_set().expand_palette(palette, indices.data(), indices.size(),
                                               pixels.data());
    };
    EXPECT_TRUE(expand());
    this->Record(pixels.data(), pixels.size());
    indices[this->Pick(0, indices.size() - 1)] =
        static_cast<uint8_t>(this->Pick(palette.colours, 255));
    EXPECT_FALSE(expand());
  });
}

TYPED_TEST(ModernKernels, EntropyCoderAgreesAndGivesTheValuesBack) {
  this->Compare([this](const Kernels<TypeParam>& kernels) {
    ClassCoding coding;
    const RowContext<TypeParam> context = this->Context(coding);
    const auto coded = static_cast<GroupMask>(this->Pick(1, (size_t{1} << kMaxGroups) - 1));
    TypeParam* values = this->Row(static_cast<int>(this->Pick(2, this->kCodedBits)));
    for (size_t i = 0; i < this->kColumns; ++i) {
      if ((coded >> (i / kGroupColumns) & 1) == 0 || i / 2 == this->kPaddingPair) {
        values[i] = 0;
      }
    }
    std::array<uint16_t, kGroupColumns> labels{};
    kernels.classify(context, this->Pick(0, 3), values, labels.data());
    this->Record(labels.data(), labels.size());

    std::vector<uint16_t> words(kMaxGroups * kMaxGroupWords<TypeParam> + 2 * kWordSlack);
    std::vector<int32_t> escapes(this->kColumns + 1);
    uint16_t* const words_end = &words[words.size() - kWordSlack];
    Lanes start;
    std::generate(start.begin(), start.end(), [&] { return 2 * this->Pick(1 << 15, 1 << 30) + 1; });
    EncoderStream written{start, words_end, &escapes.back()};
    kernels.encode(context, coded, values, written);
    this->Record(written.lanes.data(), kLanes);
    this->Record(written.words, static_cast<size_t>(words_end - written.words));

    DecoderStream read{written.lanes, written.words, written.escapes};
    TypeParam* decoded = this->Row(5);
    EXPECT_EQ(kernels.decode(context, coded, kMaxGroups, read, decoded),
              kernels.nonzero_groups(values, kMaxGroups));
    EXPECT_TRUE(std::equal(values, values + this->kColumns, decoded));
    EXPECT_EQ(read.lanes, start);
    EXPECT_EQ(read.words, words_end);
    EXPECT_EQ(read.escapes, &escapes.back());
  });
}

// A damaged file feeds the decoder anything at all.
TYPED_TEST(ModernKernels, EntropyDecoderAgreesOnNoise) {
  this->Compare([this](const Kernels<TypeParam>& kernels) {
    ClassCoding coding;
    const RowContext<TypeParam> context = this->Context(coding);
    std::vector<uint16_t> words(kMaxGroups * kMaxGroupWords<TypeParam> + kWordSlack);
    std::vector<int32_t> escapes(this->kColumns);
    std::generate(words.begin(), words.end(), [&] { return this->Pick(0, 0xFFFF); });
    std::generate(escapes.begin(), escapes.end(), [&] { return this->Pick(0, 1 << 24); });
    DecoderStream read{{}, words.data(), escapes.data()};
    std::generate(read.lanes.begin(), read.lanes.end(),
                  [&] { return this->Pick(1 << 16, 1 << 30); });
    TypeParam* decoded = this->Row(0);
    this->Record(kernels.decode(context, (1U << kMaxGroups) - 1, kMaxGroups, read, decoded));
    this->Record(decoded, this->kColumns);
    this->Record(read.lanes.data(), kLanes);
  });
}

}  // namespace
}  // namespace bellevue::core::modern
