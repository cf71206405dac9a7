#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <iostream>
#include <string>

#include "codec/helpers.h"
#include "support/images.h"
#include "support/shared_data.h"

namespace bellevue::test {
namespace {

// The pixel data of a file written with -z 0, as a TGA reader finds it.
Bytes TgaData(const Bytes& file, const Image& image) {
  const uint8_t* start = &file[18 + file[0]];
  return {start, start + image.size_bytes()};
}

// What a viewer shows of such a file.
Raster ViewAsTga(const Bytes& file) {
  Raster shown(Image(file[12] | file[13] << 8, file[14] | file[15] << 8, file[16] / 8));
  const Image& image = shown.image;
  EXPECT_EQ(file[2], image.channels < 3 ? 3 : 2);
  EXPECT_EQ(file[17], image.has_alpha() ? 8 : 0);
  const Bytes data = TgaData(file, image);
  for (size_t i = 0; i < data.size(); ++i) {
    const uint32_t channel = i % image.channels;
    shown.SetSample(i / image.channels % image.width, image.height - 1 - i / image.row_bytes(),
                    image.channels >= 3 && channel < 3 ? 2 - channel : channel, data[i]);
  }
  return shown;
}

Raster Grey(uint32_t width, const Bytes& samples) {
  Raster raster(Image(width, samples.size() / width, 1));
  raster.pixels = samples;
  return raster;
}

TEST(Classic, ReachesTheArticlesPsnrOnLena) {
  BELLEVUE_REQUIRE_SHARED_DATA();
  struct Row {
    const char* flags;
    double psnr;
    double neutral_percent;
  };
  const Raster lena = LoadSharedImage("article/lena.png");
  for (const Row& row :
       {Row{"-l 1 -q 1", 55.09, 16}, Row{"-l 2 -q 1", 51.75, 21}, Row{"-l 3 -q 1", 49.67, 22},
        Row{"-l 2 -q 4", 42.67, 44}, Row{"-l 2 -q 16", 35.46, 86}, Row{"-l 2 -q 4 -b", 41.28, 46},
        Row{"-l 2 -q 16 -b", 35.96, 88}}) {
    const Bytes file = Encode(lena, Classic(std::string("-z 0 -i -r ") + row.flags));
    const double psnr = LumaPsnr(lena, Decode(file));
    const Bytes data = TgaData(file, lena.image);
    const double neutral = 100 * static_cast<double>(std::count(data.begin(), data.end(), 128)) /
                           static_cast<double>(data.size());
    std::cout << row.flags << ": " << psnr << " dB, " << neutral << "% at 128\n";
    EXPECT_GE(psnr, row.psnr - 0.05) << row.flags;
    EXPECT_NEAR(neutral, row.neutral_percent, 1) << row.flags;
  }
}

TEST(Classic, ReachesTheArticlesSizesOnLena) {
  BELLEVUE_REQUIRE_SHARED_DATA();
  struct Row {
    const char* flags;
    double percent_at_4;
    double percent_at_16;
  };
  const Raster lena = LoadSharedImage("article/lena.png");
  for (const Row& row :
       {Row{"-z 1 -i -r", 33.3, 9.4}, Row{"-z 9 -i -r", 30.6, 9.0}, Row{"-z 1 -r", 34.0, 10.6},
        Row{"-z 1 -i", 27.7, 7.1}, Row{"-z 1", 27.3, 6.8}, Row{"-z 1 -s", 22.3, 6.8}}) {
    for (const int quantizer : {4, 16}) {
      const std::string flags = "-l 2 -b -a -Z -q " + std::to_string(quantizer) + " " + row.flags;
      const double percent = 100 * static_cast<double>(Encode(lena, Classic(flags)).size()) /
                             static_cast<double>(lena.pixels.size());
      std::cout << flags << ": " << percent << "%\n";
      EXPECT_LE(percent, (quantizer == 4 ? row.percent_at_4 : row.percent_at_16) + 0.5) << flags;
    }
  }
}

TEST(Classic, TransformsOneBlockByTheFormulas) {
  const Raster block = Grey(2, {200, 100, 60, 8});
  const Bytes file = Encode(block, Classic("-l 1 -q 1 -z 0"));
  // y t
  // m x
  EXPECT_EQ(ViewAsTga(file).pixels, (Bytes{128 + 58, 128 + 12, 92, 128 + 38}));
  EXPECT_EQ(Decode(file).pixels, block.pixels);
}

TEST(Classic, ClampsContrastsInsteadOfWrapping) {
  const Raster edge = Grey(2, {255, 0, 255, 0});
  EXPECT_EQ(ViewAsTga(Encode(edge, Classic("-l 1 -q 1 -z 0"))).Sample(1, 1, 0), 255);
  const Raster extremes = MakeRaster(Image(70, 31, 1), Content::kExtremes);
  EXPECT_LE(LargestError(extremes, Decode(Encode(extremes, Classic("-l 1 -q 1")))), 2);
  EXPECT_LE(LargestError(extremes, Decode(Encode(extremes, Classic("-l 1 -q 1 -b")))), 34);
}

TEST(Classic, HalvesTheQuantizerAtEachLevelAndSparesTheMeans) {
  // The horizontal contrast is 16 at the first level and 32 at the second.
  const Raster ramp = Grey(4, {149, 117, 85, 53});
  EXPECT_EQ(ViewAsTga(Encode(ramp, Classic("-l 2 -q 8 -z 0"))).pixels,
            (Bytes{101, 128 + 32 / 4, 128 + 16 / 8, 128 + 16 / 8}));
  EXPECT_EQ(Encode(ramp, Classic("-q 0")), Encode(ramp, Classic("-q 1")));
}

TEST(Classic, BlockFilterPredictsARampAndRepeatsTheEdges) {
  const Raster ramp = Grey(8, {0, 16, 32, 48, 64, 80, 96, 112});
  EXPECT_EQ(ViewAsTga(Encode(ramp, Classic("-l 1 -q 1 -z 0 -b"))).pixels,
            (Bytes{8, 40, 72, 104, 124, 128, 128, 124}));
}

TEST(Classic, SeparatesAmplitudesOfAnOddNumberOfBytes) {
  const Raster row = Grey(3, {0x14, 0x0C, 0xFA});
  EXPECT_EQ(TgaData(Encode(row, Classic("-l 1 -q 1 -z 0")), row.image), (Bytes{0x10, 0xFA, 0x84}));
  EXPECT_EQ(TgaData(Encode(row, Classic("-l 1 -q 1 -z 0 -a")), row.image),
            (Bytes{0x10, 0x88, 0x2C}));
}

TEST(Classic, ShortensRunsAndLeavesTheRestOfThePictureBlack) {
  const Raster grey = Grey(30, Bytes(300, 128));
  Bytes expected = {136, 255, 136, 45};
  expected.resize(300);
  EXPECT_EQ(TgaData(Encode(grey, Classic("-z 0 -a -Z")), grey.image), expected);
}

TEST(Classic, DropsZeroRunsThatWouldGrowTheData) {
  const Raster row = Grey(2, {136, 136});
  const Bytes file = Encode(row, Classic("-l 1 -z 0 -Z"));
  EXPECT_EQ(TgaData(file, row.image), (Bytes{136, 128}));
  EXPECT_EQ(Decode(file).pixels, row.pixels);
}

TEST(Classic, LosslessStepsChangeNoPixelInAnyCombination) {
  const std::array<std::string, 4> steps = {" -a", " -Z", " -i", " -z 0"};
  for (uint32_t channels = 1; channels <= 4; ++channels) {
    const Raster source = MakeRaster(Image(37, 21, channels), Content::kPhoto);
    const Raster expected = Decode(Encode(source, Classic("-b -q 12")));
    for (unsigned chosen = 1; chosen < 16; ++chosen) {
      std::string flags = "-b -q 12";
      for (size_t i = 0; i < steps.size(); ++i) {
        flags += (chosen >> i & 1) != 0 ? steps[i] : "";
      }
      EXPECT_EQ(Decode(Encode(source, Classic(flags))).pixels, expected.pixels) << flags;
    }
  }
}

TEST(Classic, ShowsTheLowBandUprightAtTheBottomLeft) {
  for (uint32_t channels = 1; channels <= 4; ++channels) {
    const Raster source = MakeRaster(Image(45, 27, channels), Content::kPhoto);
    for (const char* flags : {"-l 2 -z 0 -r -i", "-l 2 -z 0 -r -b"}) {
      const Bytes file = Encode(source, Classic(flags));
      EXPECT_EQ(Crop(ViewAsTga(file), 0, 27 - 7, 12, 7).pixels, Decode(file, View(4)).pixels);
    }
  }
}

TEST(Classic, SubsamplingDropsOnlyHorizontalChromaDetail) {
  const Raster source = MakeRaster(Image(16, 16, 3), Content::kNoise);
  Raster expected = ViewAsTga(Encode(source, Classic("-z 0")));
  for (uint32_t i = 0; i < 8 * 16; ++i) {
    expected.SetSample(8 + i % 8, i / 8, 0, 128);
    expected.SetSample(8 + i % 8, i / 8, 2, 128);
  }
  EXPECT_EQ(ViewAsTga(Encode(source, Classic("-z 0 -s"))).pixels, expected.pixels);
}

TEST(Classic, StaysCloseAtEverySmallSize) {
  for (uint32_t width = 1; width <= 9; ++width) {
    for (uint32_t height = 1; height <= 9; ++height) {
      const Raster source = MakeRaster(Image(width, height, 4), Content::kNoise);
      // Each level rounds four values by up to a half each.
      EXPECT_LE(LargestError(source, Decode(Encode(source, Classic("-l 3 -q 1 -r")))), 6)
          << width << "x" << height;
    }
  }
}

TEST(Classic, KeepsGreysAndOpaqueAlphaThroughYuv) {
  for (int level = 0; level <= 255; ++level) {
    Raster pixel(Image(1, 1, 4));
    pixel.pixels.assign(3, level);
    pixel.pixels.push_back(255);
    EXPECT_EQ(Decode(Encode(pixel, Classic("-z 0"))).pixels, pixel.pixels);
  }
}

TEST(Classic, ReducedSizesAreTheMeansWhateverTheLevels) {
  const Raster source = MakeRaster(Image(64, 96, 1), Content::kPhoto);
  Raster means = source;
  for (int level = 1; level <= 5; ++level) {
    const Raster finer = means;
    means = Raster(Image(64 >> level, 96 >> level, 1));
    for (uint32_t i = 0; i < means.pixels.size(); ++i) {
      const Bytes block =
          Crop(finer, i % means.image.width * 2, i / means.image.width * 2, 2, 2).pixels;
      means.pixels[i] = (block[0] + block[1] + block[2] + block[3] + 2) / 4;
    }
    for (const int levels : {1, 3, 6}) {
      const Bytes file = Encode(source, Classic("-q 1 -b -l " + std::to_string(levels)));
      EXPECT_LE(LargestError(means, Decode(file, View(1 << level))),
                2 * std::max(levels - level, 0))
          << levels << " levels, at level " << level;
    }
  }
}

}  // namespace
}  // namespace bellevue::test
