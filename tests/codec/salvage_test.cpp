// Reading on past damage.
#include <gtest/gtest.h>

#include <set>
#include <vector>

#include "codec/helpers.h"

namespace bellevue::test {
namespace {

struct Salvage {
  explicit Salvage(const Bytes& file, int threads = 1, const View& view = View()) {
    Context context;
    context.threads = threads;
    context.damage_user = &reports;
    context.damage = [](void* user, const bellevue_damage* damage) {
      static_cast<std::vector<bellevue_damage>*>(user)->push_back(*damage);
    };
    raster = Decode(file, view, context);
  }

  std::vector<bellevue_damage> reports;
  Raster raster;
};

Raster Part(const Raster& raster, const bellevue_damage& tile) {
  return Crop(raster, tile.x, tile.y, tile.width, tile.height);
}

// Returns the scales that were reported.
std::set<uint32_t> ExpectOneTileHit(const Bytes& damaged, const Raster& sound) {
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_DAMAGED, "checksum", [&] { Decode(damaged); }));
  const Salvage salvage(damaged);
  Raster patched = salvage.raster;
  std::set<uint32_t> scales;
  for (const bellevue_damage& tile : salvage.reports) {
    EXPECT_TRUE(scales.insert(tile.scale).second || tile.scale == 1);
    const Raster part = Part(salvage.raster, tile);
    if (tile.scale == 0) {
      EXPECT_TRUE(part.pixels == Bytes(part.pixels.size()));
    } else {
      EXPECT_GT(Psnr(part, Part(sound, tile)), tile.scale == 1 ? 30 : 18) << tile.scale;
    }
    for (uint32_t y = tile.y; y < tile.y + tile.height; ++y) {
      for (uint32_t x = tile.x; x < tile.x + tile.width; ++x) {
        patched.SetSample(x, y, 0, sound.Sample(x, y, 0));
      }
    }
  }
  EXPECT_TRUE(patched.pixels == sound.pixels) << "a tile that is not listed has changed";
  return scales;
}

std::set<uint32_t> ScalesAfterDamage(const Settings& settings) {
  constexpr size_t kHeaderBytes = 48;
  const Bytes file = Encode(MakeRaster(Image(100, 700, 1), Content::kPhoto), settings);
  const Raster sound = Decode(file);
  EXPECT_TRUE(Salvage(file).reports.empty());
  std::set<uint32_t> scales;
  for (size_t step = 1; kHeaderBytes + step < file.size() * 3 / 4; step += step / 3 + 1) {
    Bytes damaged = file;
    damaged[kHeaderBytes + step] ^= 0x10;
    scales.merge(ExpectOneTileHit(damaged, sound));
  }
  return scales;
}

TEST(Salvage, KeepsOtherLosslessTilesAndTheCoarserLevels) {
  EXPECT_EQ(ScalesAfterDamage(Modern()), std::set<uint32_t>{0});
  Settings by_levels;
  by_levels.format_version = 1;
  const std::set<uint32_t> scales = ScalesAfterDamage(by_levels);
  EXPECT_TRUE(scales.contains(0) && scales.contains(2) && scales.contains(8));
  EXPECT_FALSE(scales.contains(1));
}

TEST(Salvage, FillsALargeImagesTileFromItsPreview) {
  const Raster sound = MakeRaster(Image(2000, 2000, 1), Content::kPhoto);
  Bytes file = Encode(sound);
  file[file.size() / 2] ^= 1;
  EXPECT_EQ(ExpectOneTileHit(file, sound), std::set<uint32_t>{8});
}

TEST(Salvage, MakesAReducedSizeFromTheTilesIfThePreviewIsDamaged) {
  Bytes file = Encode(MakeRaster(Image(2000, 2000, 1), Content::kPhoto));
  const Raster sound = Decode(file, View(8));
  file[file.size() - 5000] ^= 1;
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_DAMAGED, "preview", [&] { Decode(file, View(8)); }));
  const Salvage salvage(file, 1, View(8));
  ASSERT_EQ(salvage.reports.size(), 1U);
  EXPECT_EQ(salvage.reports[0].scale, 1U);
  EXPECT_TRUE(salvage.raster.pixels == sound.pixels);
}

TEST(Salvage, ListsTheLossyTilesBesideADamagedOne) {
  const std::set<uint32_t> scales = ScalesAfterDamage(Modern(97));
  EXPECT_TRUE(scales.contains(0) && scales.contains(1) && scales.contains(2) && scales.contains(8));
}

TEST(Salvage, GivesTheSameOnSeveralThreads) {
  Bytes file = Encode(MakeRaster(Image(1100, 600, 1), Content::kPhoto), Modern(90));
  file[file.size() / 2] ^= 1;
  const Salvage one(file);
  const Salvage several(file, 3);
  EXPECT_FALSE(one.reports.empty());
  EXPECT_EQ(several.reports.size(), one.reports.size());
  EXPECT_TRUE(several.raster.pixels == one.raster.pixels);
}

TEST(Salvage, UsesAnIndexThatFailsItsChecksumAndSaysSo) {
  const Raster raster = MakeRaster(Image(50, 40, 3), Content::kPhoto);
  Bytes file = Encode(raster);
  file[file.size() - 4] ^= 1;
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_DAMAGED, "index", file));
  const Salvage salvage(file);
  ASSERT_EQ(salvage.reports.size(), 1U);
  EXPECT_EQ(salvage.reports[0].width, 0U);
  EXPECT_TRUE(salvage.raster.pixels == raster.pixels);
}

}  // namespace
}  // namespace bellevue::test
