#include "modern/lossless/near_repeats.h"

#include <algorithm>
#include <array>

#include "common/samples.h"
#include "modern/lossless/value_map.h"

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

// Sets each sample of `out` to `combine` of those of `a` and `b`, and half the range.
template <class Combine>
void CombineSamples(const Raster& a, ConstRows b, Rows out, Combine combine) {
  WithSample(a.type, [&]<class Sample>(Sample) {
    constexpr Sample kHalfRange = Sample{1} << (8 * sizeof(Sample) - 1);
    const size_t row_bytes = a.row_bytes();
    for (size_t y = 0; y < a.height; ++y) {
      const uint8_t* first = a.rows.row(y);
      const uint8_t* second = b.row(y);
      uint8_t* result = out.row(y);
      for (size_t at = 0; at < row_bytes; at += sizeof(Sample)) {
        StoreSample(static_cast<Sample>(
                        combine(LoadSample<Sample>(first + at), LoadSample<Sample>(second + at)) +
                        kHalfRange),
                    result + at);
      }
    }
  });
}

}  // namespace

std::vector<size_t> FindBases(const Raster& row, size_t spacing, size_t tile_width) {
  const size_t whole_tiles = row.width / tile_width;
  std::vector<size_t> distances(whole_tiles + 1);
  if (whole_tiles < 2) {
    return distances;
  }
  std::vector<Fingerprint> prints(whole_tiles);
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

LayerFormat DifferenceFormat(const LayerFormat& format) {
  return {ValueMap::Plain(format).coded_type, format.channels};
}

Raster SubtractBase(Arena& arena, const Raster& raster, const Raster& base) {
  const Rows rows = NewRows(arena, raster);
  CombineSamples(raster, base.rows, rows, [](auto a, auto b) { return a - b; });
  return {{DifferenceFormat(raster), raster.width, raster.height}, AsConst(rows)};
}

void AddBase(const Raster& base, Rows differences) {
  CombineSamples(base, AsConst(differences), differences, [](auto a, auto b) { return a + b; });
}

}  // namespace bellevue::core::modern
