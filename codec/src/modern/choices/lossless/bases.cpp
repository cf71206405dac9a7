#include "modern/choices/lossless/bases.h"

#include <algorithm>
#include <array>

#include "common/memory.h"

namespace bellevue::core::modern {
namespace {

constexpr size_t kFingerprintSpots = 32;
constexpr size_t kSpotPixels = 4;
constexpr size_t kMostCandidates = 32;

// A hash for each spot, or 0 where that is of one colour, which says nothing of a likeness.
using Fingerprint = std::array<uint32_t, kFingerprintSpots>;

Fingerprint FingerprintOf(const Raster& tile, size_t spacing) {
  Fingerprint print{};
  WithPixelBytes(tile, [&](auto bytes) {
    for (size_t i = 0; i < kFingerprintSpots; ++i) {
      const size_t x = i * 13 % kFingerprintSpots * (tile.width - kSpotPixels) / kFingerprintSpots;
      const uint8_t* pixel = tile.rows.row(i * tile.height / kFingerprintSpots) + x * spacing;
      const uint64_t first = LoadPixel<std::min<size_t>(bytes, 8)>(pixel);
      uint64_t hash = first;
      bool flat = true;
      for (size_t k = 1; k < kSpotPixels; ++k) {
        const uint64_t next = LoadPixel<std::min<size_t>(bytes, 8)>(pixel + k * spacing);
        hash = hash * 0x9E3779B97F4A7C15 + next;
        flat = flat && next == first;
      }
      print[i] = flat ? 0 : static_cast<uint32_t>(hash * 0xC2B2AE3D27D4EB4F >> 32) | 1;
    }
  });
  return print;
}

// Above 0 if they agree in most of the spots where either has detail.
int Likeness(const Fingerprint& a, const Fingerprint& b) {
  int likeness = -3;
  for (size_t i = 0; i < kFingerprintSpots; ++i) {
    likeness += a[i] != b[i] ? -2 : (a[i] != 0 ? 1 : 0);
  }
  return likeness;
}

}  // namespace

Vector<size_t> FindBases(const Raster& row, size_t spacing, size_t tile_width) {
  const size_t whole_tiles = row.width / tile_width;
  Vector<size_t> distances(whole_tiles + 1);
  if (whole_tiles < 2) {
    return distances;
  }
  Vector<Fingerprint> prints(whole_tiles);
  for (size_t tile = 0; tile < whole_tiles; ++tile) {
    prints[tile] = FingerprintOf(
        {{row, tile_width, row.height}, row.rows.From(0, tile * tile_width * spacing)}, spacing);
    int best = 0;
    for (size_t back = 1; back <= std::min(tile, kMostCandidates); ++back) {
      const int likeness =
          distances[tile - back] == 0 ? Likeness(prints[tile], prints[tile - back]) : 0;
      if (likeness > best) {
        best = likeness;
        distances[tile] = back;
      }
    }
  }
  return distances;
}

}  // namespace bellevue::core::modern
