// How small lossless files are, and how little of them a view reads.
#include <gtest/gtest.h>
#include <png.h>

#include <algorithm>
#include <cstring>

#include "support/images.h"
#include "support/shared_data.h"

namespace bellevue::test {
namespace {

// With libpng's defaults, and no chunk but those that are required.
size_t PngSize(const Raster& raster) {
  constexpr std::array kTypes = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GRAY_ALPHA, PNG_COLOR_TYPE_RGB,
                                 PNG_COLOR_TYPE_RGB_ALPHA};
  size_t size = 0;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_write_fn(
      png, &size,
      [](png_structp self, png_bytep /*data*/, size_t count) {
        *static_cast<size_t*>(png_get_io_ptr(self)) += count;
      },
      [](png_structp /*self*/) {});
  png_set_IHDR(png, info, raster.image.width, raster.image.height,
               static_cast<int>(raster.image.bits), kTypes[raster.image.channels - 1],
               PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_write_info(png, info);
  png_set_swap(png);
  for (size_t y = 0; y < raster.image.height; ++y) {
    png_write_row(png, &raster.pixels[y * raster.image.row_bytes()]);
  }
  png_write_end(png, nullptr);
  png_destroy_write_struct(&png, &info);
  return size;
}

// Total bytes against PNG's. Checks each image and a few crops on the way.
double RatioToPng(const std::vector<std::string>& sets, const Settings& settings = {}) {
  size_t ours = 0;
  size_t theirs = 0;
  Random random(1);
  for (const std::string& set : sets) {
    for (const std::string& name : ListSharedImages(set)) {
      const Raster raster = LoadSharedImage(name);
      const Bytes file = Encode(raster, settings);
      EXPECT_TRUE(Decode(file).pixels == raster.pixels) << name;
      const size_t png = PngSize(raster);
      EXPECT_LE(file.size(), png) << name;
      ours += file.size();
      theirs += png;
      const int width = static_cast<int>(raster.image.width);
      const int height = static_cast<int>(raster.image.height);
      for (const int side : {16, 29, 64, 100, 200}) {
        if (side <= std::min({width, height, settings.format_version == 1 ? 64 : side})) {
          const Raster crop = Crop(raster, random.Between(0, width - side),
                                   random.Between(0, height - side), side, side);
          EXPECT_LE(Encode(crop, settings).size(), PngSize(crop) + 64) << name << ", side " << side;
        }
      }
    }
  }
  return static_cast<double>(ours) / static_cast<double>(theirs);
}

// Each ratio is within 1% of the result. Lower it when that falls.
struct SizeTarget {
  std::vector<std::string> sets;
  double ratio;
};

class SharedSets : public testing::TestWithParam<SizeTarget> {};

TEST_P(SharedSets, AreSmallerThanPng) {
  BELLEVUE_REQUIRE_SHARED_DATA();
  EXPECT_LE(RatioToPng(GetParam().sets), GetParam().ratio);
}

INSTANTIATE_TEST_SUITE_P(
    Lossless, SharedSets,
    testing::Values(SizeTarget{{"materials"}, 0.750}, SizeTarget{{"renders"}, 0.743},
                    SizeTarget{{"large"}, 0.612}, SizeTarget{{"photos"}, 0.711},
                    SizeTarget{{"textures", "screens"}, 0.675}, SizeTarget{{"sprites"}, 0.533}),
    [](const auto& test) { return test.param.sets[0]; });

TEST(Lossless, TheFirstFormatKeepsItsSizes) {
  BELLEVUE_REQUIRE_SHARED_DATA();
  Settings settings;
  settings.format_version = 1;
  EXPECT_LE(RatioToPng({"photos"}, settings), 0.739);
  EXPECT_LE(RatioToPng({"textures", "screens"}, settings), 0.713);
}

TEST(Lossless, EachPartOfAnImageGetsItsOwnTool) {
  const Raster mixed = MakeRaster(Image(1024, 128, 3), Content::kMixed);
  const size_t apart =
      Encode(Crop(mixed, 0, 0, 512, 128)).size() + Encode(Crop(mixed, 512, 0, 512, 128)).size();
  EXPECT_LE(Encode(mixed).size(), apart);
  EXPECT_LT(Encode(mixed).size(), PngSize(mixed));
}

Raster Tiled(const Raster& pattern, uint32_t width, uint32_t height) {
  Raster tiled(Image(width, height, pattern.image.channels));
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x) {
      for (uint32_t c = 0; c < pattern.image.channels; ++c) {
        tiled.SetSample(x, y, c,
                        pattern.Sample(x % pattern.image.width, y % pattern.image.height, c));
      }
    }
  }
  return tiled;
}

TEST(Lossless, RepeatsAreStoredOnce) {
  const Raster pattern = MakeRaster(Image(512, 256, 3), Content::kPhoto);
  const Raster tiled = Tiled(pattern, 1024, 768);
  const Bytes file = Encode(tiled);
  EXPECT_LT(file.size(), Encode(pattern).size() + 100);
  EXPECT_TRUE(Decode(file).pixels == tiled.pixels);
}

TEST(Lossless, NearRepeatsCostTheirDifferences) {
  const Raster pattern = MakeRaster(Image(256, 256, 3), Content::kPhoto);
  Raster tiled = Tiled(pattern, 1024, 256);
  Random random(1);
  for (size_t i = 0; i < tiled.pixels.size() / 500; ++i) {
    tiled.pixels[random.Between(0, static_cast<int>(tiled.pixels.size()) - 1)] ^= 1;
  }
  const Bytes file = Encode(tiled);
  EXPECT_LT(file.size(), Encode(pattern).size() * 5 / 4);
  EXPECT_TRUE(Decode(file).pixels == tiled.pixels);
  EXPECT_TRUE(Decode(file, View(1, 700, 30, 200, 100)).pixels ==
              Crop(tiled, 700, 30, 200, 100).pixels);
}

TEST(Lossless, PatternsOfAnyPeriodBeatPng) {
  for (const uint32_t period : {5, 32, 100, 128, 200, 300, 341}) {
    for (const Content content : {Content::kPhoto, Content::kNoise}) {
      const Raster tiled = Tiled(MakeRaster(Image(period, 256, 3), content), 1024, 256);
      EXPECT_LE(Encode(tiled).size(), PngSize(tiled) + 64) << period;
    }
  }
}

void ExpectExactAndBelowPng(const Raster& raster) {
  const Bytes file = Encode(raster);
  EXPECT_LE(file.size(), PngSize(raster));
  EXPECT_TRUE(Decode(file).pixels == raster.pixels);
}

TEST(Lossless, LargeTestPatternsBeatPng) {
  const Image image(2048, 2048, 3);
  ExpectExactAndBelowPng(
      Paint(image, [](auto x, auto y, auto) { return (x / 32 + y / 32) % 2 * 255; }));
  ExpectExactAndBelowPng(
      Paint(image, [](auto x, auto y, auto c) { return c == 2 ? 0 : (c == 0 ? x : y) / 8; }));
}

TEST(Lossless, ComputedDepthBeatsPng) {
  ExpectExactAndBelowPng(
      Paint(Image(512, 512, 1, 16), [](auto x, auto y, auto) { return x * 37 / 5 + y * 91 / 3; }));
}

// Its preview is drawn art too, and has large tiles of its own.
TEST(Lossless, EnlargedPixelArtHasAWholePreview) {
  const Raster art = MakeRaster(Image(512, 512, 1), Content::kNoise);
  const Raster raster = Paint(Image(4096, 4096, 1), [&](auto x, auto y, auto c) {
    return art.Sample(x / 8 % 48, y / 8, c) % 12 * 20;
  });
  const Bytes file = Encode(raster);
  EXPECT_TRUE(Decode(file).pixels == raster.pixels);
  EXPECT_TRUE(Decode(file, View(8)).pixels == Paint(art.image, [&](auto x, auto y, auto c) {
                                                return raster.Sample(8 * x, 8 * y, c);
                                              }).pixels);
}

TEST(Lossless, NoiseHardlyGrows) {
  for (const uint32_t bits : {8, 16}) {
    const Raster noise = MakeRaster(Image(300, 200, 4, bits), Content::kNoise);
    EXPECT_LE(Encode(noise).size(), noise.pixels.size() + 128) << bits;
  }
}

TEST(Lossless, MoreEffortGivesFewerBytes) {
  const Raster mixed = MakeRaster(Image(600, 300, 3), Content::kMixed);
  Settings least;
  least.effort = 1;
  Settings more;
  more.effort = 7;
  EXPECT_LT(Encode(mixed, more).size(), Encode(mixed, least).size());
}

double ShareRead(const Bytes& file, const View& view) {
  size_t total = 0;
  Decoder decoder(
      [&](uint64_t offset, void* data, size_t size) {
        std::memcpy(data, &file[offset], size);
        total += size;
      },
      file.size());
  decoder.SetView(view);
  decoder.ReadView();
  return static_cast<double>(total) / static_cast<double>(file.size());
}

// The most of a file that each view may read.
struct Shares {
  double half;
  double eighth;
  double smallest;
  double region;
};

void ExpectShares(const Image& image, const Settings& settings, const Shares& most) {
  const Bytes file = Encode(MakeRaster(image, Content::kPhoto), settings);
  EXPECT_LT(ShareRead(file, View()), 1.01);
  EXPECT_LT(ShareRead(file, View(2)), most.half);
  EXPECT_LT(ShareRead(file, View(8)), most.eighth);
  EXPECT_LT(ShareRead(file, View(32)), most.smallest);
  EXPECT_LT(ShareRead(file, View(1, 100, 600, 64, 64)), most.region);
}

TEST(Views, ReadLittleMoreThanTheyNeed) {
  // By default, reduced sizes come from the tiles, and from 4 megapixels on the smaller ones from a
  // preview.
  ExpectShares(Image(2048, 1280, 3), {}, {1.01, 1.01, 1.01, 0.06});
  ExpectShares(Image(2048, 2048, 3), {}, {1, 0.02, 0.02, 0.02});
}

TEST(Views, OfWaveletLevelsReadLittleMoreThanTheyNeed) {
  for (const int quality : {99, 100}) {
    SCOPED_TRACE(quality);
    Settings settings;
    settings.format_version = quality == 100 ? 1 : 2;
    settings.quality = quality;
    ExpectShares(Image(2048, 1280, 3), settings, {0.6, 0.08, 0.02, 0.15});
  }
}

TEST(Views, OfALargeLosslessImageComeFromItsPreview) {
  const Raster raster = MakeRaster(Image(2051, 1963, 1), Content::kMixed);
  const Bytes file = Encode(raster);
  EXPECT_LT(ShareRead(file, View(8)), 0.05);
  EXPECT_LT(ShareRead(file, View(1, 1100, 600, 512, 512)), 0.1);
  // The part has no preview, so its means are taken of its pixels.
  const Bytes part = Encode(Crop(raster, 1024, 1024, 1027, 939));
  EXPECT_TRUE(Decode(file, View(8, 128, 128)).pixels == Decode(part, View(8)).pixels);
  EXPECT_LE(
      LargestError(Decode(file, View(32, 32, 32, 32, 29)), Decode(part, View(32, 0, 0, 32, 29))),
      1);
}

}  // namespace
}  // namespace bellevue::test
