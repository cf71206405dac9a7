// Widened and sparse samples, a bounded error, and discarded colour.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <functional>

#include "support/images.h"

namespace bellevue::test {
namespace {

Raster Mapped(const Raster& raster, uint32_t bits, const std::function<int(int)>& map) {
  const Image& image = raster.image;
  Raster mapped(Image(image.width, image.height, image.channels, bits));
  for (uint32_t i = 0; i < image.width * image.height; ++i) {
    for (uint32_t c = 0; c < image.channels; ++c) {
      const uint32_t x = i % image.width;
      const uint32_t y = i / image.width;
      mapped.SetSample(x, y, c, map(raster.Sample(x, y, c)));
    }
  }
  return mapped;
}

size_t LosslessSize(const Raster& raster) {
  const Bytes file = Encode(raster);
  EXPECT_TRUE(Decode(file).pixels == raster.pixels);
  return file.size();
}

TEST(ValueMaps, WidenedSamplesCostWhatTheyDidBefore) {
  for (const Content content : {Content::kPhoto, Content::kMixed}) {
    for (const int bits : {8, 10, 12}) {
      const int shift = 16 - bits;
      const int top = (1 << bits) - 1;
      const Raster source = Mapped(MakeRaster(Image(300, 200, 4, 16), content), bits == 8 ? 8 : 16,
                                   [=](int value) { return value >> shift; });
      const std::array<std::function<int(int)>, 7> widenings = {
          [](int value) { return value; },
          [=](int value) { return value << shift; },
          [=](int value) { return value << shift | 1 << (shift - 1); },
          [=](int value) { return value << shift | value >> (bits - shift); },
          [=](int value) { return value * 65535 / top; },
          [=](int value) { return static_cast<int>(std::lround(value * 65535.0 / top)); },
          [=](int value) { return value * (65535 / top - 3) + 100; }};
      const size_t unscaled = LosslessSize(source);
      for (size_t i = 0; i < widenings.size(); ++i) {
        EXPECT_LE(LosslessSize(Mapped(source, 16, widenings[i])), unscaled * 105 / 100)
            << bits << " bits, widening " << i;
      }
    }
  }
}

TEST(ValueMaps, SamplesThroughACurveAreRanked) {
  const Raster source = MakeRaster(Image(300, 200, 3), Content::kPhoto);
  const Raster curved = Mapped(source, 16, [](int value) { return value * value + value; });
  EXPECT_LE(LosslessSize(curved), LosslessSize(source) * 105 / 100);
}

TEST(MaxError, BoundsEveryValueAndKeepsTheEnds) {
  for (const uint32_t bits : {8, 16}) {
    Raster ramp(Image(256, bits == 8 ? 1 : 256, 1, bits));
    for (int value = 0; value <= ramp.max_sample(); ++value) {
      ramp.SetSample(value % 256, value / 256, 0, value);
    }
    for (const int error : {1, 2, 7, 100, 127, 128, 255, 300, 32767, 32768, 65535}) {
      Settings settings;
      settings.max_error = error;
      const Raster decoded = Decode(Encode(ramp, settings));
      EXPECT_LE(LargestError(ramp, decoded), error);
      EXPECT_EQ(decoded.Sample(0, 0, 0), 0) << error;
      EXPECT_EQ(decoded.Sample(255, ramp.image.height - 1, 0), ramp.max_sample()) << error;
    }
  }
}

TEST(MaxError, SavesBytesAndIsNotTakenForLossless) {
  const Raster raster = MakeRaster(Image(300, 200, 3), Content::kPhoto);
  Settings settings;
  settings.max_error = 2;
  const Bytes file = Encode(raster, settings);
  EXPECT_LT(file.size(), LosslessSize(raster) * 2 / 3);
  const Settings recorded = Probe(file.data(), file.size()).settings;
  EXPECT_EQ(recorded.max_error, 2);
  EXPECT_NE(recorded.quality, 100);
  settings.format_version = 1;
  EXPECT_THROW(Encode(raster, settings), Error);
}

TEST(DiscardHidden, MakesHiddenColourFreeInALosslessFile) {
  Raster noisy = MakeRaster(Image(200, 100, 4), Content::kNoise);
  Raster clean = noisy;
  for (uint32_t i = 0; i < 200 * 80; ++i) {
    noisy.SetSample(i % 200, i / 200, 3, 0);
    for (uint32_t c = 0; c < 4; ++c) {
      clean.SetSample(i % 200, i / 200, c, 0);
    }
  }
  Settings settings;
  settings.discard_hidden = 1;
  EXPECT_TRUE(Encode(noisy, settings) == Encode(clean, settings));
  EXPECT_GT(LosslessSize(noisy), 3 * Encode(noisy, settings).size());
}

}  // namespace
}  // namespace bellevue::test
