// Alpha conversion and the choice of a scale.
#include <gtest/gtest.h>
#include <bellevue/pixels.hpp>

#include <cmath>
#include <cstring>
#include <vector>

#include "api/arguments.h"
#include "codec/helpers.h"
#include "pixels/alpha.h"

namespace bellevue::test {
namespace {

// A row for each of 256 alphas, with 256 colours in each channel and a few over for the row's end.
template <class Sample>
struct Ramp {
  static constexpr uint32_t kOpaque = (1U << (8 * sizeof(Sample))) - 1;

  explicit Ramp(uint32_t channels) : image(256 + 5, 256, channels, 8 * sizeof(Sample)) {
    for (uint32_t y = 0; y < image.height; ++y) {
      for (uint32_t x = 0; x < image.width; ++x) {
        for (uint32_t channel = 0; channel + 1 < channels; ++channel) {
          samples.push_back(static_cast<Sample>((x + 85 * channel) * 251));
        }
        samples.push_back(static_cast<Sample>((x + y) % 256 * (kOpaque / 255)));
      }
    }
  }

  // The samples with each colour replaced by rule(colour, alpha).
  template <class Rule>
  [[nodiscard]] std::vector<Sample> With(Rule rule) const {
    std::vector<Sample> changed = samples;
    for (size_t i = 0; i < samples.size(); ++i) {
      const size_t alpha = i - i % image.channels + image.channels - 1;
      if (i != alpha) {
        changed[i] = static_cast<Sample>(rule(samples[i], samples[alpha]));
      }
    }
    return changed;
  }

  Image image;
  std::vector<Sample> samples;
};

template <class Sample>
class AlphaTest : public testing::Test {};
using SampleTypes = testing::Types<uint8_t, uint16_t>;
TYPED_TEST_SUITE(AlphaTest, SampleTypes, );

TYPED_TEST(AlphaTest, PremultipliesWithEitherRoundingOnEveryTarget) {
  for (const uint32_t channels : {2, 4}) {
    const Ramp<TypeParam> ramp(channels);
    for (const bool nearest : {false, true}) {
      const auto expected = ramp.With([nearest](double colour, double alpha) {
        return colour * alpha / Ramp<TypeParam>::kOpaque + (nearest ? 0.5 : 0);
      });
      auto samples = ramp.samples;
      Premultiply(ramp.image, samples.data(), ramp.image.height, 0,
                  nearest ? BELLEVUE_ROUND_NEAREST : BELLEVUE_ROUND_DOWN);
      EXPECT_EQ(samples, expected);
      for (int simd = BELLEVUE_SIMD_PORTABLE; simd <= BELLEVUE_SIMD_AVX512; ++simd) {
        samples = ramp.samples;
        core::pixels::Premultiply(core::api::CheckedImage(&ramp.image, Context().limits).format,
                                  reinterpret_cast<uint8_t*>(samples.data()),
                                  size_t{ramp.image.width} * 256, nearest, 1,
                                  core::ResolveSimd(simd));
        EXPECT_EQ(samples, expected) << bellevue_simd_name(simd);
      }
    }
  }
}

TYPED_TEST(AlphaTest, UnpremultipliesAndReportsClipping) {
  constexpr double kOpaque = Ramp<TypeParam>::kOpaque;
  for (const uint32_t channels : {2, 4}) {
    const Ramp<TypeParam> ramp(channels);
    auto samples = ramp.samples;
    EXPECT_FALSE(Unpremultiply(ramp.image, samples.data(), ramp.image.height));
    EXPECT_EQ(samples, ramp.With([=](double colour, double alpha) {
      return alpha == 0 ? colour : std::fmin(kOpaque, colour * kOpaque / alpha + 0.5);
    }));

    const auto valid = ramp.With([](double colour, double alpha) { return fmin(colour, alpha); });
    samples = valid;
    EXPECT_TRUE(Unpremultiply(ramp.image, samples.data(), ramp.image.height));
    Premultiply(ramp.image, samples.data(), ramp.image.height);
    EXPECT_EQ(samples, valid);
  }
}

TYPED_TEST(AlphaTest, DividingWithAGammaIsUndoneByMultiplying) {
  const Ramp<TypeParam> ramp(4);
  for (const float gamma : {0.45F, 2.2F}) {
    auto samples = ramp.samples;
    EXPECT_FALSE(Unpremultiply(ramp.image, samples.data(), ramp.image.height, 0, gamma));
    samples = ramp.samples;
    Premultiply(ramp.image, samples.data(), ramp.image.height, 0, BELLEVUE_ROUND_NEAREST, gamma);
    const auto multiplied = samples;
    EXPECT_TRUE(Unpremultiply(ramp.image, samples.data(), ramp.image.height, 0, gamma));
    Premultiply(ramp.image, samples.data(), ramp.image.height, 0, BELLEVUE_ROUND_NEAREST, gamma);
    EXPECT_EQ(samples, multiplied);
  }
}

TEST(Alpha, GammaRaisesAlphaToItsPower) {
  Bytes down = {100, 100, 255, 128};
  Bytes nearest = down;
  Premultiply(Image(1, 1, 4), down.data(), 1, 0, BELLEVUE_ROUND_DOWN, 2.2F);
  Premultiply(Image(1, 1, 4), nearest.data(), 1, 0, BELLEVUE_ROUND_NEAREST, 2.2F);
  EXPECT_EQ(down, (Bytes{21, 21, 55, 128}));
  EXPECT_EQ(nearest, (Bytes{22, 22, 56, 128}));
}

TEST(Alpha, FollowsStridesAndNeedsNoAlignment) {
  Bytes rows = {9, 0xFF, 0xFF, 0x34, 0x12, 9, 0xFF, 0xFF, 0x78, 0x56};
  Premultiply(Image(1, 2, 2, 16), &rows[6], 2, -5);
  EXPECT_EQ(rows, (Bytes{9, 0x34, 0x12, 0x34, 0x12, 9, 0x78, 0x56, 0x78, 0x56}));
}

TEST(Alpha, AnImageWithoutAlphaIsLeftAsItIs) {
  Bytes rgb = {200, 100, 50};
  Premultiply(Image(1, 1, 3), rgb.data(), 1);
  EXPECT_TRUE(Unpremultiply(Image(3, 1, 1), rgb.data(), 1));
  EXPECT_EQ(rgb, (Bytes{200, 100, 50}));
}

TEST(ScaleToFit, StaysWithinOrCoversTheSide) {
  EXPECT_EQ(ScaleToFit(Image(100, 512, 3), 512), 1);
  EXPECT_EQ(ScaleToFit(Image(512, 100, 3), 128), 4);
  EXPECT_EQ(ScaleToFit(Image(513, 100, 3), 128), 8);
  EXPECT_EQ(ScaleToFit(Image(512, 100, 3), 128, BELLEVUE_FIT_COVER), 4);
  EXPECT_EQ(ScaleToFit(Image(511, 100, 3), 128, BELLEVUE_FIT_COVER), 2);
  EXPECT_EQ(ScaleToFit(Image(50, 50, 3), 128, BELLEVUE_FIT_COVER), 1);
  const Image largest(BELLEVUE_MAX_SIDE, BELLEVUE_MAX_SIDE, 1);
  EXPECT_EQ(ScaleToFit(largest, 255), BELLEVUE_MAX_SCALE);
  EXPECT_EQ(ScaleToFit(largest, 255, BELLEVUE_FIT_WITHIN, UINT32_MAX), 512);
  EXPECT_EQ(ScaleToFit(largest, 0, BELLEVUE_FIT_COVER, UINT32_MAX), 1U << 31);
}

TEST(Pixels, BadArgumentsAreNamed) {
  const Image image(2, 1, 4);
  Bytes row(8);
  const auto refused = [](const char* words, const std::function<void()>& work) {
    EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, words, work));
  };
  refused("pixels is NULL", [&] { Unpremultiply(image, nullptr, 1); });
  refused("stride", [&] { Premultiply(image, row.data(), 1, 7); });
  refused("rounding", [&] { Premultiply(image, row.data(), 1, 0, 2); });
  refused("gamma", [&] { Premultiply(image, row.data(), 1, 0, BELLEVUE_ROUND_DOWN, NAN); });
  refused("bits", [&] { Premultiply(Image(1, 1, 4, 12), row.data(), 1); });
  refused("fit", [&] { ScaleToFit(image, 1, 2); });
  refused("largest scale", [&] { ScaleToFit(image, 1, BELLEVUE_FIT_WITHIN, 0); });
}

}  // namespace
}  // namespace bellevue::test
