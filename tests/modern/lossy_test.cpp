// What a quality promises: steady steps, no seams, and alpha left alone.
#include <gtest/gtest.h>

#include <cmath>

#include "support/images.h"
#include "support/shared_data.h"

namespace bellevue::test {
namespace {

Settings AtQuality(int quality, int tune = BELLEVUE_TUNE_VISUAL) {
  Settings settings;
  settings.quality = quality;
  settings.tune = tune;
  return settings;
}

void ExpectSteadyRise(const Raster& raster, int tune, int first_quality,
                      int effort = Settings().effort) {
  size_t size = 0;
  double psnr = 0;
  for (int quality = first_quality; quality <= 100; ++quality) {
    Settings settings = AtQuality(quality, tune);
    settings.effort = effort;
    const Bytes file = Encode(raster, settings);
    const double next_psnr = Psnr(raster, Decode(file));
    EXPECT_GT(file.size(), size) << quality;
    EXPECT_GT(next_psnr, psnr) << quality;
    if (quality > 90) {
      EXPECT_LT(file.size(), size * 3 / 2) << quality;
    }
    size = file.size();
    psnr = next_psnr;
  }
}

TEST(Lossy, SizeAndFidelityRiseAtEveryQualityUpToLossless) {
  BELLEVUE_REQUIRE_SHARED_DATA();
  const Raster photo = LoadSharedImage("photos/kodim05.png");
  ExpectSteadyRise(Crop(photo, 0, 0, 512, 384), BELLEVUE_TUNE_VISUAL, 1);
  ExpectSteadyRise(photo, BELLEVUE_TUNE_PSNR, 85);
  ExpectSteadyRise(Crop(photo, 0, 0, 256, 192), BELLEVUE_TUNE_VISUAL, 80, 9);
}

// The bytes are held to within 1% of what they are, and the PSNR to a twentieth of a decibel.
TEST(Lossy, SharedSetsKeepTheirSizes) {
  BELLEVUE_REQUIRE_SHARED_DATA();
  struct Gate {
    const char* set;
    size_t bytes;
    double psnr;
  };
  for (const Gate& gate : {Gate{"photos", 1745000, 37.46},
                           {"materials", 7220000, 44.97},
                           {"renders", 1220000, 38.68}}) {
    size_t bytes = 0;
    double psnr = 0;
    const std::vector<std::string> names = ListSharedImages(gate.set);
    for (const std::string& name : names) {
      const Raster raster = LoadSharedImage(name);
      const Bytes file = Encode(raster, AtQuality(85));
      bytes += file.size();
      psnr += std::min(Psnr(raster, Decode(file)), 60.0) / static_cast<double>(names.size());
    }
    EXPECT_LE(bytes, gate.bytes) << gate.set;
    EXPECT_GE(psnr, gate.psnr) << gate.set;
  }
}

TEST(Lossy, HigherEffortsAreSmallerAtNoLessPsnr) {
  BELLEVUE_REQUIRE_SHARED_DATA();
  const Raster photo = LoadSharedImage("photos/kodim04.png");
  Settings settings = AtQuality(75, BELLEVUE_TUNE_PSNR);
  const Bytes usual = Encode(photo, settings);
  size_t size = SIZE_MAX;
  for (const int effort : {1, 3, 4, 5, 6, 9}) {
    settings.effort = effort;
    const Bytes file = Encode(photo, settings);
    EXPECT_LT(file.size(), size) << effort;
    EXPECT_GE(Psnr(photo, Decode(file)), Psnr(photo, Decode(usual))) << effort;
    size = file.size();
  }
  EXPECT_LT(size, usual.size() * 96 / 100);
}

TEST(Lossy, HighEffortPaysOnEveryKindOfPixel) {
  for (const Image& image : {Image(301, 203, 1), Image(1100, 70, 3), Image(203, 301, 4, 16)}) {
    const Raster photo = MakeRaster(image, Content::kPhoto);
    Settings settings = AtQuality(80, BELLEVUE_TUNE_PSNR);
    settings.lossy_alpha = 1;
    const Bytes usual = Encode(photo, settings);
    settings.effort = 9;
    const Bytes file = Encode(photo, settings);
    EXPECT_LT(file.size(), usual.size()) << image.channels;
    EXPECT_GT(Psnr(photo, Decode(file)), Psnr(photo, Decode(usual)) - 0.1) << image.channels;
  }
}

TEST(Lossy, TopQualityOfSixteenBitsKeepsMoreThanEight) {
  const Raster photo = MakeRaster(Image(200, 150, 3, 16), Content::kPhoto);
  EXPECT_LT(LargestError(photo, Decode(Encode(photo, AtQuality(99)))), 64);
}

TEST(Lossy, TuningForPsnrGivesMoreOfItForTheBytes) {
  BELLEVUE_REQUIRE_SHARED_DATA();
  const Raster photo = LoadSharedImage("photos/kodim23.png");
  const Bytes visual = Encode(photo, AtQuality(75));
  int quality = 90;
  while (Encode(photo, AtQuality(quality, BELLEVUE_TUNE_PSNR)).size() > visual.size()) {
    --quality;
  }
  EXPECT_GT(Psnr(photo, Decode(Encode(photo, AtQuality(quality, BELLEVUE_TUNE_PSNR)))),
            Psnr(photo, Decode(visual)) + 0.3);
}

// The mean step in the error between a column, or a row, and the one before it.
double ErrorStep(const Raster& original, const Raster& decoded, uint32_t position, bool column) {
  const auto error = [&](uint32_t along, uint32_t across) {
    const uint32_t x = column ? across : along;
    const uint32_t y = column ? along : across;
    return decoded.Sample(x, y, 0) - original.Sample(x, y, 0);
  };
  const uint32_t length = column ? original.image.height : original.image.width;
  double sum = 0;
  for (uint32_t i = 0; i < length; ++i) {
    sum += std::abs(error(i, position) - error(i, position - 1));
  }
  return sum / length;
}

TEST(Lossy, TileBordersShowNoSeam) {
  Raster sky(Image(2048, 512, 1, 16));
  for (uint32_t y = 0; y < sky.image.height; ++y) {
    for (uint32_t x = 0; x < sky.image.width; ++x) {
      sky.SetSample(x, y, 0,
                    static_cast<int>(32000 + 9000 * std::sin(x / 23.0 + y / 31.0) +
                                     9000 * std::cos(x / 57.0 - y / 19.0)));
    }
  }
  const Raster decoded = Decode(Encode(sky, AtQuality(10)));
  // For comparison: what the seams would be if each tile were an image of its own.
  Raster apart = sky;
  for (const uint32_t left : {0, 1024}) {
    for (const uint32_t top : {0, 256}) {
      const Raster tile = Decode(Encode(Crop(sky, left, top, 1024, 256), AtQuality(10)));
      for (uint32_t i = 0; i < 1024 * 256; ++i) {
        apart.SetSample(left + i % 1024, top + i / 1024, 0, tile.Sample(i % 1024, i / 1024, 0));
      }
    }
  }
  for (const bool column : {true, false}) {
    const uint32_t border = column ? 1024 : 256;
    const double step = ErrorStep(sky, decoded, border, column);
    EXPECT_LT(step, 2 * 257) << "two 8-bit levels";
    EXPECT_LT(step, ErrorStep(sky, apart, border, column));
  }
}

TEST(Lossy, DrawnArtStaysExactWhereThatIsSmaller) {
  const Raster mixed = MakeRaster(Image(2048, 300, 4), Content::kMixed);
  const Bytes file = Encode(mixed, AtQuality(90));
  const Raster decoded = Decode(file);
  EXPECT_TRUE(Crop(decoded, 1024, 0, 1024, 300).pixels == Crop(mixed, 1024, 0, 1024, 300).pixels);
  const Raster border = Crop(mixed, 992, 0, 32, 300);
  const double border_psnr = Psnr(border, Crop(decoded, 992, 0, 32, 300));
  EXPECT_TRUE(std::isfinite(border_psnr));
  EXPECT_GT(border_psnr, Psnr(Crop(mixed, 0, 0, 992, 300), Crop(decoded, 0, 0, 992, 300)) - 2);
  EXPECT_LT(file.size(), Encode(mixed).size());
}

TEST(Lossy, AnIndependentChannelIsUntouchedByTheOthers) {
  Raster masks = MakeRaster(Image(130, 90, 3), Content::kNoise);
  for (size_t i = 1; i < masks.pixels.size(); i += 3) {
    masks.pixels[i] = 0;
  }
  Settings settings = AtQuality(50);
  settings.independent_channels = 1;
  const Raster decoded = Decode(Encode(masks, settings));
  EXPECT_GT(LargestError(masks, decoded), 0);
  for (size_t i = 1; i < decoded.pixels.size(); i += 3) {
    ASSERT_EQ(decoded.pixels[i], 0) << i;
  }
}

TEST(Lossy, FullContrastNeverWraps) {
  for (const uint32_t bits : {8, 16}) {
    const Raster extremes = MakeRaster(Image(67, 45, 3, bits), Content::kExtremes);
    EXPECT_LT(LargestError(extremes, Decode(Encode(extremes, AtQuality(95)))),
              extremes.max_sample() / 5);
  }
}

}  // namespace
}  // namespace bellevue::test
