#include "modern/lossless/palette.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "modern/base/bits.h"
#include "modern/colour/pixel_rows.h"

namespace bellevue::core::modern {
namespace {

// Numbers colours in the order in which they are met.
class ColourTable {
 public:
  ColourTable(Arena& arena, size_t capacity)
      : capacity_(capacity),
        bits_(FloorLog2(capacity) + 3),
        slots_(arena.TakeZeroed<uint16_t>(size_t{1} << bits_)),
        colours_(arena.Take<uint64_t>(capacity)) {}

  // False if the colour is new and the table full.
  bool Find(uint64_t colour, uint16_t& number) {
    const size_t mask = (size_t{1} << bits_) - 1;
    size_t slot = colour * 0x9E3779B97F4A7C15 >> (64 - bits_);
    while (slots_[slot] != 0 && colours_[slots_[slot] - 1] != colour) {
      slot = (slot + 1) & mask;
    }
    if (slots_[slot] == 0) {
      if (count_ == capacity_) {
        return false;
      }
      colours_[count_++] = colour;
      slots_[slot] = static_cast<uint16_t>(count_);
    }
    number = static_cast<uint16_t>(slots_[slot] - 1);
    return true;
  }

  [[nodiscard]] size_t count() const { return count_; }
  [[nodiscard]] uint64_t colour(size_t number) const { return colours_[number]; }

 private:
  size_t capacity_;
  int bits_;
  uint16_t* slots_;
  uint64_t* colours_;
  size_t count_ = 0;
};

template <size_t kBytes>
bool NumberRow(const uint8_t* row, size_t width, ColourTable& table, uint16_t* out) {
  constexpr size_t kRun = 8;
  for (size_t x = 0; x < width; x += kRun) {
    const size_t end = std::min(width, x + kRun);
    const uint8_t* pixel = row + x * kBytes;
    if (x > 0 && end == x + kRun && std::memcmp(pixel, pixel - kBytes, kRun * kBytes) == 0) {
      std::fill_n(out + x, kRun, uint16_t{out[x - 1]});
      continue;
    }
    for (size_t i = x; i < end; ++i, pixel += kBytes) {
      if (!table.Find(LoadPixel<kBytes>(pixel), out[i])) {
        return false;
      }
    }
  }
  return true;
}

// Rows far apart go first, so that too many colours come to light early.
bool NumberPixels(const Raster& raster, ColourTable& table, uint16_t* numbers) {
  constexpr size_t kPasses = 8;
  return WithPixelBytes(raster, [&](auto bytes) {
    if constexpr (bytes <= sizeof(uint64_t)) {
      for (size_t pass = 0; pass < kPasses; ++pass) {
        for (size_t y = pass; y < raster.height; y += kPasses) {
          if (!NumberRow<bytes>(raster.rows.row(y), raster.width, table,
                                numbers + y * raster.width)) {
            return false;
          }
        }
      }
    }
    return bytes <= sizeof(uint64_t);
  });
}

uint64_t Lightness(uint64_t colour, const RasterShape& shape) {
  const size_t sample_bits = 8 * shape.sample_bytes();
  uint64_t sum = 0;
  for (size_t c = 0; c < shape.channels; ++c) {
    const bool alpha = shape.alpha && c + 1 == shape.channels;
    sum += (colour >> (c * sample_bits) & ((uint64_t{1} << sample_bits) - 1)) * (alpha ? 8 : 1);
  }
  return sum;
}

template <class Index>
void Renumber(const uint16_t* numbers, size_t count, const uint16_t* ranks, uint8_t* out) {
  std::transform(numbers, numbers + count, reinterpret_cast<Index*>(out),
                 [ranks](uint16_t number) { return static_cast<Index>(ranks[number]); });
}

[[noreturn]] void FailIndex() { FailDamaged("a pixel lies outside its tile's palette"); }

Raster PixelsOf(const Palette& palette, Rows rows) {
  return {{palette.colours, palette.indices.width, palette.indices.height}, AsConst(rows)};
}

void ExpandByShuffles(const DecodingKernelSet& kernels, const Palette& palette, Rows out) {
  SmallPalette small{palette.colours.channels, palette.colours.width};
  const uint8_t* sample = palette.colours.rows.first;
  for (size_t i = 0; i < small.colours; ++i) {
    for (size_t c = 0; c < small.channels; ++c) {
      small.samples[c][i] = *sample++;
    }
  }
  for (size_t y = 0; y < palette.indices.height; ++y) {
    PrefetchBelow(PixelsOf(palette, out), y);
    if (!kernels.expand_palette(small, palette.indices.rows.row(y), palette.indices.width,
                                out.row(y))) {
      FailIndex();
    }
  }
}

// Most pixels are stored a power of two wide; the next overwrites the excess.
template <size_t kBytes, class Index>
void Expand(Arena& arena, const Palette& palette, Rows out) {
  constexpr size_t kPadded = std::bit_ceil(kBytes);
  const size_t count = palette.colours.width;
  auto* table = arena.TakeZeroed<uint8_t>(count * kPadded);
  for (size_t i = 0; i < count; ++i) {
    std::memcpy(table + i * kPadded, palette.colours.rows.first + i * kBytes, kBytes);
  }
  const Raster pixels = PixelsOf(palette, out);
  const ConstRows index_rows = palette.indices.rows;
  const size_t width = pixels.width;
  const auto last = static_cast<Index>(count - 1);
  for (size_t y = 0; y < pixels.height; ++y) {
    const auto* indices = reinterpret_cast<const Index*>(index_rows.row(y));
    const auto* indices_above = reinterpret_cast<const Index*>(index_rows.row(y > 0 ? y - 1 : 0));
    uint8_t* row = out.row(y);
    const uint8_t* row_above = out.row(y > 0 ? y - 1 : 0);
    PrefetchBelow(pixels, y);
    const auto colour = [=](size_t x) {
      if (indices[x] > last) {
        FailIndex();
      }
      return table + indices[x] * kPadded;
    };
    // Drawn art is mostly like the row above, which is quicker to copy.
    constexpr size_t kRun = 16;
    size_t x = 0;
    // No encoder gives wider pixels a palette.
    for (; kBytes <= sizeof(uint64_t) && x + kRun < width; x += kRun) {
      if (y > 0 && std::memcmp(indices + x, indices_above + x, kRun * sizeof(Index)) == 0) {
        std::memcpy(row + x * kBytes, row_above + x * kBytes, kRun * kBytes);
        continue;
      }
#pragma GCC unroll 8
      for (size_t i = 0; i < kRun; ++i) {
        std::memcpy(row + (x + i) * kBytes, colour(x + i), kPadded);
      }
    }
    for (; x < width; ++x) {
      std::memcpy(row + x * kBytes, colour(x), kBytes);
    }
  }
}

}  // namespace

std::optional<Palette> FindPalette(Arena& arena, const Raster& raster, size_t max_colours) {
  ColourTable table(arena, std::min(max_colours, raster.area()));
  auto* numbers = arena.Take<uint16_t>(raster.area());
  if (!NumberPixels(raster, table, numbers)) {
    return std::nullopt;
  }
  const size_t count = table.count();
  constexpr int kNumberBits = 16;
  auto* order = arena.Take<uint64_t>(count);
  for (size_t number = 0; number < count; ++number) {
    order[number] = Lightness(table.colour(number), raster) << kNumberBits | number;
  }
  std::sort(order, order + count);

  const RasterShape colour_shape{raster, count, 1};
  const Rows colours = NewRows(arena, colour_shape);
  auto* ranks = arena.Take<uint16_t>(count);
  for (size_t rank = 0; rank < count; ++rank) {
    const auto number = static_cast<uint16_t>(order[rank]);
    const uint64_t colour = table.colour(number);
    std::memcpy(colours.first + rank * raster.pixel_bytes(), &colour, raster.pixel_bytes());
    ranks[number] = static_cast<uint16_t>(rank);
  }
  const RasterShape index_shape = IndexShape(raster, count);
  const Rows indices = NewRows(arena, index_shape);
  WithSample(index_shape.type, [&]<class Index>(Index) {
    Renumber<Index>(numbers, raster.area(), ranks, indices.first);
  });
  return Palette{{colour_shape, AsConst(colours)}, {index_shape, AsConst(indices)}};
}

void ExpandPalette(Workspace& workspace, const Palette& palette, Rows out) {
  const Raster& colours = palette.colours;
  if (colours.type == SampleType::kUint8 && colours.channels >= 3 &&
      colours.width <= SmallPalette::kMaxColours) {
    ExpandByShuffles(workspace.decoding_kernels, palette, out);
    return;
  }
  Arena& arena = workspace.arena;
  const Arena::Scope scope(arena);
  WithPixelBytes(palette.colours, [&](auto bytes) {
    constexpr size_t kBytes = decltype(bytes)::value;
    (palette.indices.type == SampleType::kUint8 ? Expand<kBytes, uint8_t>
                                                : Expand<kBytes, uint16_t>)(arena, palette, out);
  });
}

}  // namespace bellevue::core::modern
