#include "modern/choices/lossy/lossless_trial.h"

#include <cstring>

#include "modern/choices/lossy/spots.h"

namespace bellevue::core::modern {
namespace {

constexpr size_t kTrialSpots = 256;

// How many of the spots differ from both the pixel to their right and that below.
size_t CountNewSpots(const Raster& raster) {
  return WithPixelBytes(raster, [&](auto bytes) {
    size_t count = 0;
    for (size_t i = 0; i < kTrialSpots; ++i) {
      const Spot spot = SpotIn(raster.width - 1, raster.height - 1, i, kTrialSpots);
      const uint8_t* pixel = raster.rows.row(spot.y) + spot.x * bytes;
      const bool as_right = std::memcmp(pixel, pixel + bytes, bytes) == 0;
      const bool as_below =
          std::memcmp(pixel, raster.rows.row(spot.y + 1) + spot.x * bytes, bytes) == 0;
      count += as_right || as_below ? 0 : 1;
    }
    return count;
  });
}

bool IsSoft(const ColourSample& sample) { return sample.changes != 0 && !sample.has_large_steps(); }

}  // namespace

std::optional<TileStatistics> WorthLosslessTrial(const Raster& raster, size_t bytes) {
  constexpr size_t kIconPixels = 64 * 64;
  constexpr size_t kNewSpotBits = 10;  // Little drawn art takes fewer for such a pixel.
  constexpr int kMostlyRegular = 50;
  if (raster.area() <= kIconPixels || raster.width < 2 || raster.height < 2) {
    return MeasureTile(raster);
  }
  const size_t new_spots = CountNewSpots(raster);
  if (new_spots > kTrialSpots * 2 / 3 ||
      raster.area() * new_spots * kNewSpotBits / kTrialSpots > 8 * bytes) {
    return std::nullopt;
  }
  // Hard edges are what the wavelet pays for. Around alpha it may be those alone.
  if (!raster.alpha && IsSoft(SampleColours(raster))) {
    return std::nullopt;
  }
  const TileStatistics statistics = MeasureTile(raster);
  return statistics.regular() >= kMostlyRegular ? std::optional(statistics) : std::nullopt;
}

}  // namespace bellevue::core::modern
