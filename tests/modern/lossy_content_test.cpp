// What the lossy encoder finds out about an image by itself.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "support/images.h"
#include "support/runner.h"
#include "support/shared_data.h"

namespace bellevue::test {
namespace {

Settings LossyWith(int quality, const char* switched_on = nullptr) {
  Settings settings;
  settings.quality = quality;
  if (switched_on != nullptr) {
    settings.Set(switched_on, 1);
  }
  return settings;
}

template <class Function>
void ForEachSample(const Image& image, Function function) {
  for (uint32_t y = 0; y < image.height; ++y) {
    for (uint32_t x = 0; x < image.width; ++x) {
      for (uint32_t c = 0; c < image.channels; ++c) {
        function(x, y, c);
      }
    }
  }
}

// From 8 to 248, with grain. Each pattern has directions of its own.
int Pattern(uint32_t x, uint32_t y, uint32_t pattern) {
  const double across = 5.0 + 4 * pattern;
  const double down = 14.0 - 5 * pattern;
  return static_cast<int>(128 + 60 * std::sin(x / across + pattern) + 56 * std::sin(y / down)) +
         Random((uint64_t{x} * 9973 + y) * 4 + pattern).Between(-4, 4);
}

int Shaded(uint32_t x, uint32_t y, uint32_t c) {
  return Pattern(x, y, 0) * static_cast<int>(8 - 2 * (c % 3)) / 8;
}

void ExpectAsGoodAsIndependent(const Raster& raster, const std::string& name) {
  const Bytes told = Encode(raster, LossyWith(85, "independent_channels"));
  const Bytes untold = Encode(raster, LossyWith(85));
  EXPECT_LE(untold.size(), told.size() * 101 / 100) << name;
  EXPECT_GE(Psnr(raster, Decode(untold)), Psnr(raster, Decode(told)) - 0.05) << name;
}

TEST(LossyContent, UnrelatedChannelsAreNoticed) {
  ExpectAsGoodAsIndependent(Paint(Image(200, 150, 3), Pattern), "masks");
  ExpectAsGoodAsIndependent(
      Paint(Image(200, 150, 3, 16), [](auto x, auto y, auto c) { return 257 * Pattern(x, y, c); }),
      "16 bits");
  ExpectAsGoodAsIndependent(
      Paint(Image(200, 1024, 3),
            [](auto x, auto y, auto c) { return y < 600 ? 128 : Pattern(x, y, c); }),
      "a flat top");
}

TEST(LossyContent, EachPartOfAnAtlasHasItsOwnColourMode) {
  const Raster atlas = Paint(Image(200, 768, 3), [](auto x, auto y, auto c) {
    return y / 256 == 1 ? Pattern(x, y, c) : Shaded(x, y, c);
  });
  const Bytes told = Encode(atlas, LossyWith(85, "independent_channels"));
  const Bytes untold = Encode(atlas, LossyWith(85));
  EXPECT_LT(untold.size(), told.size() * 9 / 10);
  const auto psnr = [&](const Bytes& file, uint32_t top, uint32_t rows) {
    return Psnr(Crop(atlas, 0, top, 200, rows), Crop(Decode(file), 0, top, 200, rows));
  };
  EXPECT_GT(psnr(untold, 256, 256), psnr(told, 256, 256) - 0.1);
  const double inside = std::min(psnr(untold, 64, 128), psnr(untold, 320, 128));
  for (const uint32_t border : {256, 512}) {
    EXPECT_GT(psnr(untold, border - 16, 32), inside - 0.5) << border;
  }
  Runner runner;
  EXPECT_TRUE(Encode(atlas, LossyWith(85), {}, runner.Lend(3)) == untold);
}

TEST(LossyContent, MaterialsAndPhotographsAreToldApart) {
  BELLEVUE_REQUIRE_SHARED_DATA();
  for (const std::string name : {"container1_normal", "container1_orm", "tile_steel_orm"}) {
    ExpectAsGoodAsIndependent(LoadSharedImage("materials/" + name + ".png"), name);
  }
  for (const std::string name : {"materials/container1_albedo.png", "photos/kodim02.png"}) {
    const Raster raster = LoadSharedImage(name);
    EXPECT_LT(Encode(raster, LossyWith(85)).size(),
              Encode(raster, LossyWith(85, "independent_channels")).size() * 2 / 3)
        << name;
  }
}

TEST(LossyContent, BlackAndWhiteStayExactAwayFromAnObject) {
  for (const int seed : {0, 1, 2, 3, 4, 5, 6, 7}) {
    const Image image(203, 301, 1 + seed % 4, seed < 4 ? 8 : 16);
    const int largest = Raster(image).max_sample();
    const auto near = [](uint32_t x, uint32_t y, uint32_t margin) {
      return x + margin >= 41 && x < 163 + margin && y + margin >= 37 && y < 270 + margin;
    };
    const Raster raster = Paint(image, [&](auto x, auto y, auto c) {
      const int ground = (seed / 2 + c / 2) % 2 == 0 ? 0 : largest;
      return near(x, y, 0) ? Shaded(x, y, c) * (largest / 255) : ground;
    });
    Settings settings = LossyWith(10 + 10 * seed, "lossy_alpha");
    const Raster decoded = Decode(Encode(raster, settings));
    EXPECT_GT(LargestError(raster, decoded), 0);
    int wrong = 0;
    ForEachSample(image, [&](auto x, auto y, auto c) {
      wrong += !near(x, y, 15) && decoded.Sample(x, y, c) != raster.Sample(x, y, c) ? 1 : 0;
    });
    EXPECT_EQ(wrong, 0) << seed;
  }
}

TEST(LossyContent, StepsFollowTheRangeInUse) {
  const auto with_range = [](int factor, int offset) {
    return Paint(Image(150, 600, 3, 16), [=](auto x, auto y, auto c) {
      return offset + (y < 300 ? Shaded(x, y, c) / 8 : Shaded(x, y, c)) * factor;
    });
  };
  const Raster full = with_range(256, 0);
  const Bytes full_file = Encode(full, LossyWith(90));
  const int full_error = LargestError(full, Decode(full_file));
  for (const auto& [factor, offset] : {std::pair(4, 0), {16, 0}, {4, 30000}}) {
    const Raster raster = with_range(factor, offset);
    const Bytes file = Encode(raster, LossyWith(90));
    EXPECT_LT(LargestError(raster, Decode(file)) * 256, full_error * factor * 5 / 4) << factor;
    EXPECT_NEAR(file.size(), full_file.size(), 0.05 * full_file.size()) << factor;
  }
}

TEST(LossyContent, DiscardedColourNeitherBleedsNorCosts) {
  const auto visible = [](int x, int y) { return std::hypot(x - 60, y - 45) < 40; };
  for (const Image& image : {Image(121, 97, 4), Image(121, 97, 2, 16)}) {
    const uint32_t alpha = image.channels - 1;
    const int unit = Raster(image).max_sample() / 255;
    const auto sprite = [&](auto hidden) {
      return Paint(image, [&](auto x, auto y, auto c) {
        const int shown = c == alpha ? 255 : Shaded(x, y, c) / 2;
        return unit * (visible(x, y) ? shown : (c == alpha ? 0 : hidden(x, y, c)));
      });
    };
    const Raster keyed = sprite([](auto, auto, auto c) { return c == 1 ? 0 : 255; });
    const Raster continued = sprite([](auto x, auto y, auto c) { return Shaded(x, y, c) / 2; });
    const auto visible_error = [&](const Bytes& file) {
      const Raster decoded = Decode(file);
      int error = 0;
      ForEachSample(image, [&](auto x, auto y, auto c) {
        const int off = std::abs(decoded.Sample(x, y, c) - keyed.Sample(x, y, c));
        error = std::max(error, visible(x, y) || c == alpha ? off : 0);
      });
      return error;
    };
    const Bytes discarded = Encode(keyed, LossyWith(85, "discard_hidden"));
    const Bytes ideal = Encode(continued, LossyWith(85));
    EXPECT_LE(visible_error(discarded), visible_error(ideal) + 2 * unit);
    EXPECT_LT(discarded.size(), ideal.size());
    EXPECT_TRUE(Encode(sprite(Pattern), LossyWith(85, "discard_hidden")) == discarded);
    EXPECT_GT(Decode(Encode(keyed, LossyWith(85))).Sample(0, 0, 0), 250 * unit)
        << "kept by default";
  }
}

TEST(LossyContent, VersionOneFollowsTheRangeToo) {
  const Raster raster =
      Paint(Image(150, 600, 3, 16), [](auto x, auto y, auto c) { return 4 * Shaded(x, y, c); });
  Settings settings = LossyWith(90);
  settings.format_version = 1;
  EXPECT_TRUE(Decode(Encode(raster, settings)).pixels ==
              Decode(Encode(raster, LossyWith(90))).pixels);
}

}  // namespace
}  // namespace bellevue::test
