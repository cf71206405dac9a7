#include "modern/choices/lossless/tile_statistics.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <cstring>

namespace bellevue::core::modern {
namespace {

constexpr size_t kRunBytes = 12;
constexpr size_t kSampledRows = 5;
constexpr int kHashBits = 12;

struct Run {
  uint64_t head = 0;
  uint32_t tail = 0;

  explicit Run(const uint8_t* bytes) {
    std::memcpy(&head, bytes, sizeof(head));
    std::memcpy(&tail, bytes + sizeof(head), sizeof(tail));
  }
  bool operator==(const Run& other) const {
    return ((head ^ other.head) | (tail ^ other.tail)) == 0;
  }
  [[nodiscard]] uint64_t Hash() const {
    return (head * 0x9E3779B97F4A7C15 + tail) * 0xC2B2AE3D27D4EB4F;
  }
};

}  // namespace

ColourSample SampleColours(const Raster& raster) {
  constexpr int kColourBits = 14;
  const size_t rows =
      std::min(raster.height, std::max<size_t>(raster.area() / 64, 512) / raster.width + 1);
  std::array<uint64_t, (1 << kColourBits) / 64> seen{};
  constexpr int kLargeStep = 8;
  // The top byte of green, or of the only colour.
  const size_t level_at = (raster.channels >= 3 ? 2 : 1) * raster.sample_bytes() - 1;
  ColourSample sample{rows * raster.width};
  WithPixelBytes(raster, [&](auto bytes) {
    for (size_t i = 0; i < rows; ++i) {
      const uint8_t* pixel = raster.rows.row((2 * i + 1) * raster.height / (2 * rows));
      uint64_t before = 0;
      int level_before = pixel[level_at];
      for (size_t x = 0; x < raster.width; ++x, pixel += bytes) {
        uint64_t hash = LoadPixel<std::min<size_t>(bytes, 8)>(pixel) * 0x9E3779B97F4A7C15;
        if constexpr (bytes > 8) {
          hash = (hash ^ LoadPixel<bytes - 8>(pixel + 8)) * 0xC2B2AE3D27D4EB4F;
        }
        sample.changes += x > 0 && hash != before ? 1 : 0;
        sample.steps += std::abs(pixel[level_at] - level_before) >= kLargeStep ? 1 : 0;
        before = hash;
        level_before = pixel[level_at];
        seen[hash >> (64 - kColourBits + 6)] |= uint64_t{1} << (hash >> (64 - kColourBits) & 63);
      }
    }
  });
  for (const uint64_t word : seen) {
    sample.colours += static_cast<size_t>(std::popcount(word));
  }
  return sample;
}

TileStatistics MeasureTile(const Raster& raster) {
  const size_t step = raster.pixel_bytes();
  const size_t row_bytes = raster.row_bytes();
  std::array<uint32_t, size_t{1} << kHashBits> seen{};
  std::array<uint8_t, kMaxTileSide * kMaxGroupChannels * sizeof(uint32_t)> slopes;
  TileStatistics statistics;
  int runs = 0;
  const size_t interval =
      std::max<size_t>({raster.height / kSampledRows, std::min<size_t>(raster.height / 2, 50), 2}) |
      1;
  for (size_t y = interval / 2; y < raster.height; y += interval) {
    const uint8_t* row = raster.rows.row(y);
    std::transform(row, row + row_bytes, raster.rows.row(y - 1), slopes.begin(),
                   [](uint8_t here, uint8_t above) { return static_cast<uint8_t>(here - above); });
    for (size_t i = step; i + kRunBytes <= row_bytes; i += step, ++runs) {
      const Run run(row + i);
      const uint64_t hash = run.Hash();
      const auto signature = static_cast<uint32_t>(hash >> 16);
      uint32_t& slot = seen[hash >> (64 - kHashBits)];
      if (run == Run(row + i - step)) {
        ++statistics.flat;
      } else if (slot == signature) {
        ++statistics.repeated;
      } else if (Run(&slopes[i]) == Run(&slopes[i - step])) {
        ++statistics.sloped;
      }
      slot = signature;
    }
  }
  runs = std::max(runs, 1);
  return {100 * statistics.flat / runs, 100 * statistics.repeated / runs,
          100 * statistics.sloped / runs};
}

}  // namespace bellevue::core::modern
