#include "modern/choices/lossy/black.h"

#include <algorithm>
#include <array>

#include "modern/lossy/floating_curve.h"
#include "modern/lossy/pinned_blocks.h"

namespace bellevue::core::modern {
namespace {

const uint16_t* RowOf(const Raster& codes, size_t y) {
  return reinterpret_cast<const uint16_t*>(codes.rows.row(y));
}

bool HasZero(const Raster& codes) {
  uint16_t found = 0;
  for (size_t y = 0; y < codes.height && found == 0; ++y) {
    const uint16_t* row = RowOf(codes, y);
    for (size_t i = 0, count = codes.width * codes.channels; i < count; ++i) {
      found |= row[i] == kCodeOfZero ? 1 : 0;
    }
  }
  return found != 0;
}

struct ChannelKind {
  size_t negatives = 0;
  size_t zeros = 0;
  size_t beside_dark = 0;  // Those zeros whose right neighbour is little more.

  // Dark grain that was clipped at zero. Its zeros would take many bytes, and are no black.
  [[nodiscard]] bool is_grain() const { return beside_dark * 16 > zeros; }
};

template <size_t kChannels>
std::array<ChannelKind, kChannels> Survey(Arena& arena, const Raster& codes, uint32_t margin) {
  const Arena::Scope scope(arena);
  const size_t count = codes.width * kChannels;
  const auto dark = static_cast<uint16_t>(4 * margin);
  // By column.
  auto* negatives = arena.TakeZeroed<uint16_t>(count);
  auto* zeros = arena.TakeZeroed<uint16_t>(count);
  auto* beside_dark = arena.TakeZeroed<uint16_t>(count);
  for (size_t y = 0; y < codes.height; ++y) {
    const uint16_t* row = RowOf(codes, y);
    for (size_t i = 0; i < count; ++i) {
      negatives[i] += row[i] < kCodeOfZero ? 1 : 0;
      zeros[i] += row[i] == kCodeOfZero ? 1 : 0;
    }
    for (size_t i = kChannels; i < count; ++i) {
      const bool is_dark = static_cast<uint16_t>(row[i] - kCodeOfZero - 1) < dark;
      beside_dark[i] += (row[i - kChannels] == kCodeOfZero ? 1 : 0) & (is_dark ? 1 : 0);
    }
  }
  std::array<ChannelKind, kChannels> kinds{};
  for (size_t c = 0; c < kChannels; ++c) {
    for (size_t i = c; i < count; i += kChannels) {
      kinds[c].negatives += negatives[i];
      kinds[c].zeros += zeros[i];
      kinds[c].beside_dark += beside_dark[i];
    }
  }
  return kinds;
}

// Sets `black` to 1 for each sample of row `y` that is zero, as are two of its four neighbours. A
// lone zero in grain around zero is there by chance.
void FindBlack(const Raster& codes, size_t y, uint8_t* __restrict black) {
  const uint16_t* row = RowOf(codes, y);
  const uint16_t* above = RowOf(codes, std::max<size_t>(y, 1) - 1);
  const uint16_t* below = RowOf(codes, std::min(y + 1, codes.height - 1));
  const size_t step = codes.channels;
  const size_t count = codes.width * step;
  const auto mark = [&](size_t i, size_t left, size_t right) {
    const auto zero = [](uint16_t code) { return static_cast<uint8_t>(code == kCodeOfZero); };
    const auto around =
        static_cast<uint8_t>(zero(above[i]) + zero(below[i]) + zero(row[left]) + zero(row[right]));
    black[i] = zero(row[i]) & static_cast<uint8_t>(around >= 2);
  };
  for (size_t i = step; i + step < count; ++i) {
    mark(i, i - step, i + step);
  }
  for (size_t c = 0; c < step; ++c) {
    const size_t inwards = codes.width > 1 ? step : 0;
    mark(c, c, c + inwards);
    mark(count - step + c, count - step + c - inwards, count - step + c);
  }
}

// Of one channel in a block.
bool IsAllZero(const Raster& codes, const Rect& block, size_t c) {
  for (size_t y = block.y; y < block.bottom(); ++y) {
    for (size_t x = block.x; x < block.right(); ++x) {
      if (RowOf(codes, y)[x * codes.channels + c] != kCodeOfZero) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace

Raster WithBlackSunk(Arena& arena, const Raster& codes, uint32_t margin) {
  if (!HasZero(codes)) {
    return codes;
  }
  margin = std::min(margin, kCodesUpToOne);
  const Rows sunk = NewRows(arena, codes);
  WithChannelCount(codes.channels, [&](auto channels) {
    constexpr size_t kChannels = decltype(channels)::value;
    const auto kinds = Survey<kChannels>(arena, codes, margin);
    std::array<uint16_t, kMaxGroupChannels> depths{};
    std::array<uint16_t, kMaxGroupChannels> depths_in_colour{};
    for (size_t c = 0; c < kChannels; ++c) {
      depths[c] = static_cast<uint16_t>(kinds[c].negatives != 0 ? 0 : margin);
      depths_in_colour[c] = kinds[c].is_grain() ? 0 : depths[c];
    }
    for (size_t y = 0; y < codes.height; ++y) {
      const uint16_t* pixel = RowOf(codes, y);
      auto* out = reinterpret_cast<uint16_t*>(sunk.row(y));
      for (size_t x = codes.width; x > 0; --x, pixel += kChannels, out += kChannels) {
        unsigned light = 0;
        for (size_t c = 0; c < std::min<size_t>(kChannels, 3); ++c) {
          light |= pixel[c] ^ kCodeOfZero;
        }
        for (size_t c = 0; c < kChannels; ++c) {
          const int depth = light == 0 ? depths[c] : depths_in_colour[c];
          out[c] = static_cast<uint16_t>(pixel[c] - (pixel[c] == kCodeOfZero ? depth : 0));
        }
      }
    }
  });
  return {codes, AsConst(sunk)};
}

const uint8_t* FindSignedBlack(Arena& arena, const Raster& codes, uint8_t negative_channels) {
  if (negative_channels == 0 || !HasZero(codes)) {
    return nullptr;
  }
  const size_t count = codes.width * codes.channels;
  auto* black = arena.Take<uint8_t>(count * codes.height);
  for (size_t y = 0; y < codes.height; ++y) {
    FindBlack(codes, y, black + y * count);
  }
  const Rect blocks = codes.bounds().AtLevel(kPinLevel);
  size_t left = 0;
  for (size_t i = 0; i < blocks.area() * codes.channels; ++i) {
    const size_t c = i / blocks.area();
    const Rect block = Rect{i % blocks.width, i / blocks.width % blocks.height, 1, 1}
                           .Enlarged(kPinLevel)
                           .Intersect(codes.bounds());
    const bool needed = (negative_channels >> c & 1) != 0 && !IsAllZero(codes, block, c);
    for (size_t y = block.y; y < block.bottom(); ++y) {
      for (size_t x = block.x; x < block.right(); ++x) {
        left += black[y * count + x * codes.channels + c] &= needed ? 1 : 0;
      }
    }
  }
  return left != 0 ? black : nullptr;
}

}  // namespace bellevue::core::modern
