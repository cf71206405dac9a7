#include "modern/choices/hidden_colour.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>

#include "common/memory.h"
#include "common/samples.h"
#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {
namespace {

template <class Sample>
struct Level {
  Sample* samples;
  const uint8_t* visible;
  size_t width;
  size_t height;
  size_t channels;

  [[nodiscard]] Sample* at(size_t x, size_t y) const {
    return samples + (y * width + x) * channels;
  }
  [[nodiscard]] bool known(size_t x, size_t y) const { return visible[y * width + x] != 0; }
};

// Each pixel is the mean of the known ones among the four that it covers.
template <class Sample>
Level<Sample> Halve(Arena& arena, const Level<Sample>& fine) {
  Level<Sample> coarse{nullptr, nullptr, Halved(fine.width, 1), Halved(fine.height, 1),
                       fine.channels};
  auto* visible = arena.Take<uint8_t>(coarse.width * coarse.height);
  coarse.visible = visible;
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
      visible[y * coarse.width + x] = static_cast<uint8_t>(count);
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
void Fill(Arena& arena, const Level<Sample>& fine, size_t colours) {
  Vector<Level<Sample>> levels = {fine};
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
        for (size_t c = 0; c < colours && !level.known(x, y); ++c) {
          level.at(x, y)[c] = static_cast<Sample>(
              (9 * coarse.at(x / 2, y / 2)[c] + 3 * coarse.at(column, y / 2)[c] +
               3 * coarse.at(x / 2, row)[c] + coarse.at(column, row)[c] + 8) /
              16);
        }
      }
    }
  }
}

size_t Colours(const GroupFormat& format) { return format.channels - (format.alpha ? 1 : 0); }

Rows CopyOf(Arena& arena, const Raster& raster) {
  const Rows copy = NewRows(arena, raster);
  CopyRows(raster.rows, copy, raster.row_bytes(), raster.height);
  return copy;
}

}  // namespace

const uint8_t* FindVisible(Arena& arena, const Raster& alpha) {
  auto* visible = arena.Take<uint8_t>(alpha.area());
  WithSample(alpha.type, [&]<class Sample>(Sample) {
    // A sign alone is -0.
    const Sample magnitude =
        std::numeric_limits<Sample>::max() >> (TraitsOf(alpha.type).floating ? 1 : 0);
    for (size_t y = 0; y < alpha.height; ++y) {
      const uint8_t* row = alpha.rows.row(y);
      uint8_t* out = visible + y * alpha.width;
      for (size_t x = 0, width = alpha.width; x < width; ++x) {
        out[x] = (LoadSample<Sample>(row + x * sizeof(Sample)) & magnitude) != 0 ? 1 : 0;
      }
    }
  });
  return std::memchr(visible, 0, alpha.area()) != nullptr ? visible : nullptr;
}

Raster WithoutHiddenColour(Arena& arena, const Raster& raster, const uint8_t* visible) {
  const Rows copy = CopyOf(arena, raster);
  const size_t spacing = raster.pixel_bytes();
  WithPixelBytes(raster.Part(0, Colours(raster)), [&](auto bytes) {
    for (size_t i = 0, area = raster.area(); i < area; ++i) {
      if (visible[i] == 0) {
        std::memset(copy.first + i * spacing, 0, bytes);
      }
    }
  });
  return {raster, AsConst(copy)};
}

Raster WithHiddenColourFilled(Arena& arena, const Raster& raster, const uint8_t* visible) {
  const Rows copy = CopyOf(arena, raster);
  WithCoefficient(raster.type, [&]<class T>(T) {
    const Arena::Scope scope(arena);
    Fill(arena,
         Level<SampleOf<T>>{reinterpret_cast<SampleOf<T>*>(copy.first), visible, raster.width,
                            raster.height, raster.channels},
         Colours(raster));
  });
  return {raster, AsConst(copy)};
}

}  // namespace bellevue::core::modern
