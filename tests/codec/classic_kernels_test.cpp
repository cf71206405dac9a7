#include <gtest/gtest.h>

#include <array>
#include <functional>
#include <numeric>
#include <set>
#include <vector>

#include "classic/kernels.h"
#include "common/simd.h"
#include "support/images.h"

namespace bellevue::core::classic {
namespace {

using test::Bytes;
using test::Random;

// Rows of exactly the size that a kernel may touch, so that the sanitizer sees any overrun.
struct Workspace {
  Workspace(size_t length, uint32_t channel_count, Random& random)
      : count(length),
        channels(channel_count),
        yuv(random.Between(0, 1) == 1),
        step(random.Between(1, 255)) {
    const bool extreme = random.Between(0, 2) == 0;
    const auto fill = [&](auto& row, size_t size, int low, int high) {
      row.resize(size);
      for (auto& value : row) {
        value = extreme ? low + random.Between(0, 1) * (high - low) : random.Between(low, high);
      }
    };
    fill(pixels, count * channels, 0, 255);
    for (size_t i = 0; i < 4; ++i) {
      fill(rows[i], count, 0, 255);
      fill(samples[i / 2], 2 * count, 0, 255);
      fill(words[i % 3], count, -160, 158);
    }
  }

  bool operator==(const Workspace&) const = default;

  PlaneRows planes() { return {rows[0].data(), rows[1].data(), rows[2].data(), rows[3].data()}; }
  [[nodiscard]] Neighbours neighbours() const { return {rows[1].data(), rows[2].data()}; }

  size_t count;
  uint32_t channels;
  bool yuv;
  int step;
  Bytes pixels;
  std::array<Bytes, 4> rows;
  std::array<Bytes, 2> samples;
  std::array<std::vector<int16_t>, 3> words;
};

std::set<SimdTarget> VectorTargets() {
  std::set<SimdTarget> targets;
  for (int32_t simd = BELLEVUE_SIMD_BEST; simd <= BELLEVUE_SIMD_AVX512; ++simd) {
    targets.insert(ResolveSimd(simd));
  }
  targets.erase(SimdTarget::kPortable);
  return targets;
}

class ClassicKernels : public testing::Test {
 protected:
  void SetUp() override {
    if (VectorTargets().empty()) {
      GTEST_SKIP() << "this processor has no vector target";
    }
  }

  static void ExpectSameAsScalar(const std::function<void(const Kernels&, Workspace&)>& run) {
    for (const SimdTarget target : VectorTargets()) {
      ASSERT_NE(&KernelsFor(target), &ScalarKernels()) << SimdName(target);
      Random random(1);
      for (uint32_t trial = 0; trial < 4 * 200; ++trial) {
        Workspace scalar(trial / 4, trial % 4 + 1, random);
        Workspace vector = scalar;
        run(ScalarKernels(), scalar);
        run(KernelsFor(target), vector);
        ASSERT_TRUE(scalar == vector) << SimdName(target) << ", trial " << trial;
      }
    }
  }
};

TEST_F(ClassicKernels, SplitPixels) {
  ExpectSameAsScalar([](const Kernels& kernels, Workspace& w) {
    kernels.split_pixels(w.pixels.data(), w.channels, w.yuv, w.planes(), 0, w.count);
  });
}

TEST_F(ClassicKernels, MergePixels) {
  ExpectSameAsScalar([](const Kernels& kernels, Workspace& w) {
    kernels.merge_pixels(w.planes(), w.channels, w.yuv, w.pixels.data(), 0, w.count);
  });
}

TEST_F(ClassicKernels, SplitBlocks) {
  ExpectSameAsScalar([](const Kernels& kernels, Workspace& w) {
    const PlaneRows out = w.planes();
    kernels.split_blocks(w.samples[0].data(), w.samples[1].data(), out[0], {out[1], out[2], out[3]},
                         0, w.count);
  });
}

TEST_F(ClassicKernels, MergeBlocks) {
  ExpectSameAsScalar([](const Kernels& kernels, Workspace& w) {
    kernels.merge_blocks(w.rows[0].data(),
                         {w.words[0].data(), w.words[1].data(), w.words[2].data()},
                         w.samples[0].data(), w.samples[1].data(), 0, w.count);
  });
}

TEST_F(ClassicKernels, Quantize) {
  ExpectSameAsScalar([](const Kernels& kernels, Workspace& w) {
    kernels.quantize(w.rows[0].data(), w.neighbours(), w.step, 0, w.count);
  });
}

TEST_F(ClassicKernels, Dequantize) {
  ExpectSameAsScalar([](const Kernels& kernels, Workspace& w) {
    kernels.dequantize(w.rows[0].data(), w.neighbours(), w.step, w.words[0].data(), 0, w.count);
  });
}

TEST_F(ClassicKernels, QuantizerDividesExactlyForEveryValueAndStep) {
  const Bytes flat(256);
  for (const SimdTarget target : VectorTargets()) {
    for (int step = 1; step <= 255; ++step) {
      Bytes scalar(256);
      std::iota(scalar.begin(), scalar.end(), 0);
      Bytes vector = scalar;
      ScalarKernels().quantize(scalar.data(), {flat.data(), flat.data()}, step, 0, 256);
      KernelsFor(target).quantize(vector.data(), {flat.data(), flat.data()}, step, 0, 256);
      ASSERT_EQ(scalar, vector) << SimdName(target) << ", step " << step;
    }
  }
}

}  // namespace
}  // namespace bellevue::core::classic
