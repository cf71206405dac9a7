#include "modern/index/tile_grid.h"

#include "common/options.h"

namespace bellevue::core::modern {
namespace {

// The tiles share a side evenly, so that none is a sliver with a whole tile's overhead.
size_t TileSide(size_t side, size_t largest) {
  const size_t tiles = (side + largest - 1) / largest;
  return RoundUp((side + tiles - 1) / tiles, kTileUnit);
}

}  // namespace

TileGrid ChooseGrid(const Job& job) {
  constexpr int kLargeTileEffort = 7;
  constexpr size_t kMaxRowOfTilesBytes = size_t{1} << 27;
  const ImageSpec& image = job.image;
  // Lossy tiles are larger, as their fixed cost is a larger share of their bytes.
  size_t widest = UsesQuality(job.settings) ? kMaxTileSide : 512;
  size_t tallest = job.settings.effort >= kLargeTileEffort ? 512 : 256;
  if (job.format_version > 1 && !UsesQuality(job.settings)) {
    // A region of 512 x 512 then touches less than a tenth of an image with quick views.
    constexpr uint64_t kLargePixels = 6500000;
    // The groups of a tile take turns at its pixels, which should stay in the cache meanwhile.
    constexpr size_t kManyBytes = 16;
    const bool small = (image.area() >= kQuickViewPixels && image.area() < kLargePixels) ||
                       image.format.pixel_bytes() > kManyBytes;
    widest = tallest = small ? 128 : 256;
  }
  while (!image.format.is_plain() && tallest > kTileUnit &&
         tallest * image.row_bytes() > kMaxRowOfTilesBytes) {
    tallest /= 2;
  }
  return {image.width, image.height, TileSide(image.width, widest),
          TileSide(image.height, tallest)};
}

std::optional<TileGrid> GridOfLargeTiles(const Job& job) {
  constexpr size_t kRows = 512;
  const ImageSpec& image = job.image;
  if (job.format_version == 1 || UsesQuality(job.settings) || !image.format.is_plain() ||
      image.area() >= kQuickViewPixels || ChooseGrid(job).count() == 1) {
    return std::nullopt;
  }
  // The first batch must be whole rows of tiles in either grid.
  const size_t usual = ChooseGrid(job).tile_height;
  const size_t rows =
      image.height <= kRows + kRows / 2 ? RoundUp(image.height, usual) : kRows / usual * usual;
  return TileGrid{image.width, image.height, TileSide(image.width, kMaxTileSide), rows};
}

}  // namespace bellevue::core::modern
