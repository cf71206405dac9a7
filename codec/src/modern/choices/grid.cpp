#include "modern/choices/grid.h"

#include <libdeflate.h>

#include <algorithm>
#include <memory>
#include <new>
#include <utility>

#include "common/options.h"
#include "modern/base/reduce.h"
#include "modern/choices/lossless/bases.h"
#include "modern/choices/lossless/median_fit.h"
#include "modern/prediction/filters.h"

namespace bellevue::core::modern {
namespace {

// Reduced sizes then come from the wavelet's levels, or from all the pixels.
bool ViewsByLevels(const Job& job) { return !job.version().preview || UsesQuality(job.settings); }

// The tiles share a side evenly, so that none is a sliver with a whole tile's overhead.
size_t TileSide(size_t side, size_t largest) {
  const size_t tiles = (side + largest - 1) / largest;
  return RoundUp((side + tiles - 1) / tiles, kTileUnit);
}

std::pair<size_t, size_t> LargestTile(const Job& job) {
  if (ViewsByLevels(job)) {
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

bool SuitsADictionary(EncoderWorkspace& workspace, const Raster& raster) {
  constexpr size_t kFewColours = 200;
  constexpr size_t kBitsAChange = 8;
  const ColourSample colours = SampleColours(raster);
  if (colours.colours > kFewColours || colours.changes == 0 || !colours.recur()) {
    return false;
  }
  const Arena::Scope scope(workspace.arena);
  const Raster sample =
      SampleRows(workspace.arena, raster, std::min<size_t>(16, 32768 / raster.width));
  return FitMedian(workspace, sample, {false, 0}).estimated_bits * colours.pixels >=
         kBitsAChange * colours.changes * sample.width;
}

bool RepeatsOffTheGrid(const Raster& rows, const TileStatistics& statistics, size_t tile_width) {
  constexpr int kMostlyRepeated = 50;
  return rows.width > tile_width && statistics.repeated >= kMostlyRepeated &&
         std::ranges::max(FindBases(rows, rows.pixel_bytes(), tile_width)) == 0;
}

// Near what the same pixels take in a PNG.
size_t DeflatedBytes(Arena& arena, const Raster& raster) {
  constexpr int kLevel = 5;
  const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor(
      libdeflate_alloc_compressor(kLevel), libdeflate_free_compressor);
  if (!compressor) {
    throw std::bad_alloc();
  }
  const Arena::Scope scope(arena);
  const size_t room = libdeflate_deflate_compress_bound(compressor.get(), raster.size_bytes());
  auto* filtered = arena.Take<uint8_t>(raster.size_bytes());
  auto* out = arena.Take<uint8_t>(room);
  size_t least = SIZE_MAX;
  for (const Filter filter : {Filter::kNone, Filter::kMedian}) {
    ApplyFilter(arena, raster, false, filter, filtered);
    least = std::min(least, libdeflate_deflate_compress(compressor.get(), filtered,
                                                        raster.size_bytes(), out, room));
  }
  return least;
}

// In the usual tiles, with their share of the preview.
size_t TiledBytes(EncoderWorkspace& workspace, const Raster& strip, size_t tile_width,
                  const LosslessOptions& options) {
  const auto size_of = [&](const Raster& raster) {
    return EncodeLosslessChunk(workspace, raster, MeasureTile(raster), options).size();
  };
  const Rect reduced = strip.bounds().AtLevel(kPreviewLevel);
  const RasterShape preview{strip, reduced.width, reduced.height};
  const Rows rows = NewRows(workspace.arena, preview);
  Reduce(workspace.arena, strip, {kPreviewLevel, reduced, rows});
  size_t bytes = size_of({preview, AsConst(rows)});
  for (size_t x = 0; x < strip.width; x += tile_width) {
    bytes += size_of({{strip, std::min(tile_width, strip.width - x), strip.height},
                      strip.rows.From(0, x * strip.pixel_bytes())});
  }
  return bytes;
}

}  // namespace

TileGrid ChooseGrid(const Job& job) {
  // The lossy encoder also holds the coarse levels of four rows of tiles.
  const size_t max_row_of_tiles_bytes = size_t{UsesQuality(job.settings) ? 64U : 128U} << 20;
  const ImageSpec& image = job.image;
  auto [widest, tallest] = LargestTile(job);
  // Only several groups make rows that are far too long.
  while (!IsOneGroup(image.format) && tallest > kTileUnit &&
         tallest * image.row_bytes() > max_row_of_tiles_bytes) {
    tallest /= 2;
  }
  return {image.width, image.height, TileSide(image.width, widest),
          TileSide(image.height, tallest)};
}

std::optional<TileGrid> GridOfLargeTiles(const Job& job) {
  const ImageSpec& image = job.image;
  const TileGrid usual = ChooseGrid(job);
  if (ViewsByLevels(job) || !IsOneGroup(image.format) || usual.count() == 1) {
    return std::nullopt;
  }
  // The first batch must be whole rows of tiles in either grid, and is held in memory.
  const size_t most = image.area() < kQuickViewPixels ? 512 : 256;
  const size_t rows = image.height <= most + most / 2
                          ? RoundUp(image.height, usual.tile_height)
                          : most / usual.tile_height * usual.tile_height;
  return TileGrid{image.width, image.height, TileSide(image.width, kMaxTileSide), rows};
}

bool WantsPreview(const Job& job) {
  return !ViewsByLevels(job) && job.image.area() >= kQuickViewPixels;
}

bool IsPreviewDear(uint64_t preview_bytes, uint64_t tile_bytes, const ImageSpec& image) {
  constexpr uint64_t kPixelsAByte = 1024;  // No PNG takes fewer bytes.
  return preview_bytes > tile_bytes / 10 + image.area() / kPixelsAByte;
}

TileGrid FittedToRepeats(const Raster& rows, TileGrid usual) {
  const Raster first{{rows, rows.width, std::min(rows.height, usual.tile_height)}, rows.rows};
  constexpr size_t kNarrow = 256;
  constexpr size_t kNarrowest = 128;
  const auto off_the_grid = [&](size_t back) { return back * kNarrow % usual.tile_width != 0; };
  if (usual.tile_width > kNarrow &&
      std::ranges::any_of(FindBases(first, rows.pixel_bytes(), kNarrow), off_the_grid)) {
    const bool halves_alike = FindBases(first, rows.pixel_bytes(), kNarrowest)[1] != 0;
    usual.tile_width = halves_alike ? kNarrowest : kNarrow;
  }
  return usual;
}

bool WantsLargeTiles(EncoderWorkspace& workspace, const Raster& rows, const TileGrid& usual,
                     const LosslessOptions& options) {
  const size_t width = std::min(rows.width, kMaxTileSide);
  const size_t height = std::min(rows.height, usual.tile_height);
  if (usual.image().area() < kQuickViewPixels) {
    return SuitsADictionary(workspace, rows) ||
           RepeatsOffTheGrid(rows, MeasureTile({{rows, width, rows.height}, rows.rows}),
                             usual.tile_width);
  }
  // As far from the image's edges as it can be.
  const size_t left = (rows.width - width) / 2 / usual.tile_width * usual.tile_width;
  const Raster strip{{rows, width, height},
                     rows.rows.From(rows.height - height, left * rows.pixel_bytes())};
  const TileStatistics statistics = MeasureTile(strip);
  constexpr int kNearlyFlat = 90;
  const int detailed = 100 - statistics.flat;
  if (statistics.flat < kNearlyFlat && 2 * (statistics.repeated + statistics.sloped) <= detailed) {
    return false;
  }
  // A blank margin says nothing of the image.
  constexpr size_t kBlankBytes = 512;
  const size_t tiled = TiledBytes(workspace, strip, usual.tile_width, options);
  return tiled > kBlankBytes && tiled * 10 > DeflatedBytes(workspace.arena, strip) * 9;
}

}  // namespace bellevue::core::modern
