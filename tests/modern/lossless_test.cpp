// How small lossless files are, and how little of them a view reads.
#include <gtest/gtest.h>
#include <png.h>

#include <cmath>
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
  png_set_IHDR(png, info, raster.image.width, raster.image.height, 8,
               kTypes[raster.image.channels - 1], PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
               PNG_FILTER_TYPE_DEFAULT);
  png_write_info(png, info);
  for (size_t y = 0; y < raster.image.height; ++y) {
    png_write_row(png, &raster.pixels[y * raster.image.row_bytes()]);
  }
  png_write_end(png, nullptr);
  png_destroy_write_struct(&png, &info);
  return size;
}

// The geometric mean of the sizes against PNG. Checks each image and a few crops on the way.
double RatioToPng(const std::vector<std::string>& sets) {
  double log_sum = 0;
  int count = 0;
  Random random(1);
  for (const std::string& set : sets) {
    for (const std::string& name : ListSharedImages(set)) {
      const Raster raster = LoadSharedImage(name);
      const Bytes file = Encode(raster);
      EXPECT_TRUE(Decode(file).pixels == raster.pixels) << name;
      const double ratio = static_cast<double>(file.size()) / static_cast<double>(PngSize(raster));
      EXPECT_LE(ratio, 1.0) << name;
      log_sum += std::log(ratio);
      ++count;
      for (const int side : {16, 29, 64}) {
        const Raster crop =
            Crop(raster, random.Between(0, static_cast<int>(raster.image.width) - side),
                 random.Between(0, static_cast<int>(raster.image.height) - side), side, side);
        EXPECT_LE(Encode(crop).size(), PngSize(crop) + 64) << name << ", side " << side;
      }
    }
  }
  return std::exp(log_sum / count);
}

TEST(Lossless, PhotographsAreAQuarterSmallerThanPng) {
  BELLEVUE_REQUIRE_SHARED_DATA();
  EXPECT_LE(RatioToPng({"photos"}), 0.76);
}

TEST(Lossless, DrawnArtIsAThirdSmallerThanPng) {
  BELLEVUE_REQUIRE_SHARED_DATA();
  EXPECT_LE(RatioToPng({"textures", "screens"}), 0.70);
}

TEST(Lossless, EachPartOfAnImageGetsItsOwnTool) {
  const Raster mixed = MakeRaster(Image(1024, 256, 3), Content::kMixed);
  const size_t apart =
      Encode(Crop(mixed, 0, 0, 512, 256)).size() + Encode(Crop(mixed, 512, 0, 512, 256)).size();
  EXPECT_LE(Encode(mixed).size(), apart);
  EXPECT_LT(Encode(mixed).size(), PngSize(mixed));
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

TEST(Views, ReadLittleMoreThanTheyNeed) {
  const Raster photo = MakeRaster(Image(2048, 1280, 3), Content::kPhoto);
  for (const int quality : {99, 100}) {
    Settings settings;
    settings.quality = quality;
    const Bytes file = Encode(photo, settings);
    EXPECT_LT(ShareRead(file, View()), 1.01) << quality;
    EXPECT_LT(ShareRead(file, View(2)), 0.6) << quality;
    EXPECT_LT(ShareRead(file, View(8)), 0.08) << quality;
    EXPECT_LT(ShareRead(file, View(32)), 0.02) << quality;
    EXPECT_LT(ShareRead(file, View(1, 100, 600, 64, 64)), 0.15) << quality;
  }
}

}  // namespace
}  // namespace bellevue::test
