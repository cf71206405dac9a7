#include "modern/index/tile_grid.h"

#include <utility>

#include "common/options.h"

namespace bellevue::core::modern {
namespace {

// The tiles share a side evenly, so that none is a sliver with a whole tile's overhead.
size_t TileSide(size_t side, size_t largest) {
  const size_t tiles = (side + largest - 1) / largest;
  return RoundUp((side + tiles - 1) / tiles, kTileUnit);
}

std::pair<size_t, size_t> LargestTile(const Job& job) {
  if (job.format_version == 1 || UsesQuality(job.settings)) {
    constexpr int kTallTileEffort = 7;
    // Lossy tiles are larger, as their fixed cost is a larger share of their bytes.
    return {UsesQuality(job.settings) ? kMaxTileSide : 512,
            job.settings.effort >= kTallTileEffort ? 512 : 256};
  }
  // Wide tiles decode fastest, but a region of 512 x 512 is to touch less than a tenth of an image
  // with quick views.
  constexpr uint64_t kPixelsForMedium = 6500000;
  constexpr uint64_t kPixelsForWide = 9000000;
  // The groups of a tile take turns at its pixels, which should stay in the cache meanwhile.
  constexpr size_t kManyBytes = 16;
  const uint64_t pixels = job.image.area();
  const bool quick_views = pixels >= kQuickViewPixels;
  if ((quick_views && pixels < kPixelsForMedium) || job.image.format.pixel_bytes() > kManyBytes) {
    return {128, 128};
  }
  if ((quick_views && pixels < kPixelsForWide) || job.image.width <= 256) {
    return {256, 256};
  }
  return {512, 128};
}

}  // namespace

TileGrid ChooseGrid(const Job& job) {
  // The lossy encoder also holds the coarse levels of four rows of tiles.
  const size_t max_row_of_tiles_bytes = size_t{UsesQuality(job.settings) ? 64U : 128U} << 20;
  const ImageSpec& image = job.image;
  auto [widest, tallest] = LargestTile(job);
  while (!image.format.is_plain() && tallest > kTileUnit &&
         tallest * image.row_bytes() > max_row_of_tiles_bytes) {
    tallest /= 2;
  }
  return {image.width, image.height, TileSide(image.width, widest),
          TileSide(image.height, tallest)};
}

std::optional<TileGrid> GridOfLargeTiles(const Job& job) {
  const ImageSpec& image = job.image;
  const TileGrid usual = ChooseGrid(job);
  if (job.format_version == 1 || UsesQuality(job.settings) || !image.format.is_plain() ||
      usual.count() == 1) {
    return std::nullopt;
  }
  // The first batch must be whole rows of tiles in either grid, and is held in memory.
  const size_t most = image.area() < kQuickViewPixels ? 512 : 256;
  const size_t rows = image.height <= most + most / 2
                          ? RoundUp(image.height, usual.tile_height)
                          : most / usual.tile_height * usual.tile_height;
  return TileGrid{image.width, image.height, TileSide(image.width, kMaxTileSide), rows};
}

}  // namespace bellevue::core::modern
