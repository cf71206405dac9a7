#include "modern/lossless/grid_choice.h"

#include <libdeflate.h>

#include <algorithm>
#include <memory>
#include <new>

#include "modern/base/reduce.h"
#include "modern/lossless/near_repeats.h"
#include "modern/prediction/filters.h"
#include "modern/prediction/median_fit.h"

namespace bellevue::core::modern {
namespace {

bool SuitsADictionary(Workspace& workspace, const Raster& raster) {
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
size_t TiledBytes(Workspace& workspace, const Raster& strip, size_t tile_width,
                  const LosslessOptions& options) {
  const auto size_of = [&](const Raster& raster) {
    return EncodeLosslessLayer(workspace, raster, MeasureTile(raster), options).size();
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

bool WantsLargeTiles(Workspace& workspace, const Raster& rows, const TileGrid& usual,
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
