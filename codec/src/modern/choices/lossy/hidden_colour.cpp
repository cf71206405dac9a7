#include "modern/choices/lossy/hidden_colour.h"

#include <algorithm>
#include <array>
#include <vector>

namespace bellevue::core::modern {
namespace {

// Interleaved samples, of which the last of each pixel is 0 where the others are unknown.
template <class Sample>
struct Level {
  Sample* samples;
  size_t width;
  size_t height;
  size_t channels;

  [[nodiscard]] Sample* at(size_t x, size_t y) const {
    return samples + (y * width + x) * channels;
  }
  [[nodiscard]] bool known(size_t x, size_t y) const { return at(x, y)[channels - 1] != 0; }
};

// Each pixel is the mean of the known ones among the four that it covers.
template <class Sample>
Level<Sample> Halve(Arena& arena, const Level<Sample>& fine) {
  Level<Sample> coarse{nullptr, Halved(fine.width, 1), Halved(fine.height, 1), fine.channels};
  coarse.samples = arena.Take<Sample>(coarse.width * coarse.height * coarse.channels);
  for (size_t y = 0; y < coarse.height; ++y) {
    for (size_t x = 0; x < coarse.width; ++x) {
      std::array<uint32_t, kMaxGroupChannels> sums{};
      uint32_t count = 0;
      for (size_t corner = 0; corner < 4; ++corner) {
        const size_t column = std::min(2 * x + corner % 2, fine.width - 1);
        const size_t row = std::min(2 * y + corner / 2, fine.height - 1);
        if (fine.known(column, row)) {
          ++count;
          for (size_t c = 0; c < fine.channels; ++c) {
            sums[c] += fine.at(column, row)[c];
          }
        }
      }
      for (size_t c = 0; c < fine.channels; ++c) {
        coarse.at(x, y)[c] = static_cast<Sample>((sums[c] + count / 2) / std::max(count, 1U));
      }
    }
  }
  return coarse;
}

// The coarse neighbour, other than its own, that a fine position leans towards.
size_t Beside(size_t fine, size_t coarse_count) {
  return fine % 2 == 0 ? std::max<size_t>(fine / 2, 1) - 1
                       : std::min(fine / 2 + 1, coarse_count - 1);
}

// Unknown pixels are interpolated from a level of half the size, which is filled first.
template <class Sample>
void Fill(Arena& arena, const Level<Sample>& fine) {
  std::vector<Level<Sample>> levels = {fine};
  do {
    levels.push_back(Halve(arena, levels.back()));
  } while (levels.back().width * levels.back().height > 1);
  for (; levels.size() > 1; levels.pop_back()) {
    const Level<Sample>& coarse = levels.back();
    const Level<Sample>& level = levels[levels.size() - 2];
    for (size_t y = 0; y < level.height; ++y) {
      const size_t row = Beside(y, coarse.height);
      for (size_t x = 0; x < level.width; ++x) {
        const size_t column = Beside(x, coarse.width);
        for (size_t c = 0; c + 1 < level.channels && !level.known(x, y); ++c) {
          level.at(x, y)[c] = static_cast<Sample>(
              (9 * coarse.at(x / 2, y / 2)[c] + 3 * coarse.at(column, y / 2)[c] +
               3 * coarse.at(x / 2, row)[c] + coarse.at(column, row)[c] + 8) /
              16);
        }
      }
    }
  }
}

}  // namespace

Raster WithHiddenColourFilled(Arena& arena, const Raster& raster) {
  const Rows copy = NewRows(arena, raster);
  CopyRows(raster.rows, copy, raster.row_bytes(), raster.height);
  WithSample(raster.type, [&]<class Sample>(Sample) {
    const Arena::Scope scope(arena);
    const Level<Sample> all{reinterpret_cast<Sample*>(copy.row(0)), raster.width, raster.height,
                            raster.channels};
    for (size_t i = 0; i < raster.area(); ++i) {
      if (!all.known(i, 0)) {
        Fill(arena, all);
        return;
      }
    }
  });
  return {raster, AsConst(copy)};
}

}  // namespace bellevue::core::modern
