#include "modern/lossy/pinned_blocks.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>

namespace bellevue::core::modern {
namespace {

constexpr size_t kSide = size_t{1} << kPinLevel;
constexpr int kGapOrder = 2;

template <class Function>
void WithPixel(const LayerFormat& format, Function function) {
  WithSample(format.type, [&](auto sample) {
    WithChannelCount(format.channels, [&](auto channels) { function(sample, channels); });
  });
}

// A block's row of pixels, or bits of it.
template <class Sample, size_t kChannels>
using BlockRow = std::array<uint64_t, kSide * kChannels * sizeof(Sample) / sizeof(uint64_t)>;

template <class Sample, size_t kChannels>
constexpr auto kChannelBits = [] {
  constexpr size_t kInWord = sizeof(uint64_t) / sizeof(Sample);
  std::array<BlockRow<Sample, kChannels>, kChannels> bits{};
  for (size_t i = 0; i < kSide * kChannels; ++i) {
    bits[i % kChannels][i / kInWord] |= uint64_t{std::numeric_limits<Sample>::max()}
                                        << (i % kInWord * 8 * sizeof(Sample));
  }
  return bits;
}();

// For each channel, its two bits if it has more than one value in the block.
template <class Sample, size_t kChannels>
unsigned VaryingChannels(ConstRows rows, const Rect& block) {
  constexpr size_t kPixelBytes = kChannels * sizeof(Sample);
  using Row = BlockRow<Sample, kChannels>;
  Row changes{};
  const auto add_changes = [&](const uint8_t* a, const uint8_t* b, auto bytes) {
    Row first{};
    Row second{};
    std::memcpy(first.data(), a, bytes);
    std::memcpy(second.data(), b, bytes);
    for (size_t i = 0; i < changes.size(); ++i) {
      changes[i] |= first[i] ^ second[i];
    }
  };
  const auto add_all = [&](auto row_bytes, auto shifted_bytes) {
    add_changes(rows.row(0), rows.row(0) + kPixelBytes, shifted_bytes);
    for (size_t y = 1; y < block.height; ++y) {
      add_changes(rows.row(0), rows.row(y), row_bytes);
    }
  };
  if (block.width == kSide) {
    add_all(std::integral_constant<size_t, sizeof(Row)>(),
            std::integral_constant<size_t, sizeof(Row) - kPixelBytes>());
  } else {
    add_all(block.width * kPixelBytes, (block.width - 1) * kPixelBytes);
  }
  unsigned varying = 0;
  for (size_t c = 0; c < kChannels; ++c) {
    uint64_t any = 0;
    for (size_t i = 0; i < changes.size(); ++i) {
      any |= changes[i] & kChannelBits<Sample, kChannels>[c][i];
    }
    varying |= (any != 0 ? 3U : 0U) << (2 * c);
  }
  return varying;
}

}  // namespace

PinnedBlocks::PinnedBlocks(const RasterShape& shape, Extremes extremes)
    : format_(shape),
      extremes_(shape.sample_bytes() == 1 ? Extremes{0, UINT8_MAX} : extremes),
      columns_(Halved(shape.width, kPinLevel)),
      pins_(columns_ * Halved(shape.height, kPinLevel)) {}

template <class Sample, size_t kChannels>
uint8_t PinnedBlocks::PinsOf(const Raster& raster, const Rect& block) const {
  constexpr size_t kPixelBytes = kChannels * sizeof(Sample);
  const ConstRows rows = raster.rows.From(block.y, block.x * kPixelBytes);
  std::array<Sample, kChannels> corner;
  std::memcpy(corner.data(), rows.row(0), kPixelBytes);
  unsigned pins = 0;
  for (size_t c = 0; c < kChannels; ++c) {
    const Pin white = corner[c] == extremes_.white ? kWhite : kFree;
    pins |= unsigned{corner[c] == extremes_.black ? kBlack : white} << (2 * c);
  }
  return static_cast<uint8_t>(pins == 0 ? 0
                                        : pins & ~VaryingChannels<Sample, kChannels>(rows, block));
}

PinnedBlocks PinnedBlocks::Find(const Raster& raster, Extremes extremes) {
  PinnedBlocks found(raster, extremes);
  WithPixel(raster, [&]<class Sample>(Sample, auto channels) {
    uint8_t* out = found.pins_.data();
    for (size_t y = 0; y < raster.height; y += kSide) {
      const uint8_t* next_corners = raster.rows.row(std::min(y + kSide, raster.height - 1));
      for (size_t x = 0; x < raster.width; x += kSide) {
        __builtin_prefetch(next_corners + x * channels * sizeof(Sample));
        *out++ = found.PinsOf<Sample, channels>(
            raster, Rect{x, y, kSide, kSide}.Intersect(raster.bounds()));
      }
    }
  });
  return std::ranges::all_of(found.pins_, [](uint8_t pins) { return pins == 0; }) ? PinnedBlocks()
                                                                                  : found;
}

// Only the blocks that differ from the one above are listed, each with the gap before it.
void PinnedBlocks::Write(BitWriter& bits) const {
  bits.Write(pins_.empty() ? 0 : 1, 1);
  if (pins_.empty()) {
    return;
  }
  if (format_.sample_bytes() > 1) {
    bits.Write(extremes_.black, 16);
    bits.Write(extremes_.white, 16);
  }
  uint32_t gap = 0;
  for (size_t i = 0; i < pins_.size(); ++i) {
    if (pins_[i] == Above(i)) {
      ++gap;
      continue;
    }
    bits.WriteGolomb(gap, kGapOrder);
    gap = 0;
    const bool as_before = i > 0 && pins_[i] == pins_[i - 1];
    bits.Write(as_before ? 1 : 0, 1);
    if (!as_before) {
      bits.Write(pins_[i], static_cast<int>(2 * format_.channels));
    }
  }
  bits.WriteGolomb(gap, kGapOrder);
}

PinnedBlocks PinnedBlocks::Read(BitReader& bits, const RasterShape& shape) {
  if (bits.Read(1) == 0) {
    return {};
  }
  Extremes extremes;
  if (shape.sample_bytes() > 1) {
    extremes.black = static_cast<uint16_t>(bits.Read(16));
    extremes.white = static_cast<uint16_t>(bits.Read(16));
  }
  PinnedBlocks read(shape, extremes);
  std::vector<uint8_t>& pins = read.pins_;
  for (size_t i = 0;; ++i) {
    const size_t end = i + bits.ReadGolomb(kGapOrder);
    if (end > pins.size()) {
      FailDamaged("a tile pins a block that it does not have");
    }
    for (; i < end; ++i) {
      pins[i] = read.Above(i);
    }
    if (i == pins.size()) {
      return read;
    }
    const uint8_t before = i > 0 ? pins[i - 1] : 0;
    pins[i] = bits.Read(1) != 0
                  ? before
                  : static_cast<uint8_t>(bits.Read(static_cast<int>(2 * shape.channels)));
    if ((pins[i] & pins[i] >> 1 & 0x55) != 0) {
      FailDamaged("a tile pins a block to both black and white");
    }
  }
}

template <class Sample, size_t kChannels>
void PinnedBlocks::Set(uint8_t pins, const Rect& part, Rows rows) const {
  constexpr size_t kPixelBytes = kChannels * sizeof(Sample);
  std::array<Sample, kChannels> pixel_kept;
  std::array<Sample, kChannels> pixel_set;
  for (size_t c = 0; c < kChannels; ++c) {
    const int pin = pins >> (2 * c) & 3;
    const std::array<uint16_t, 3> values = {0, extremes_.black, extremes_.white};
    pixel_kept[c] = static_cast<Sample>(pin == kFree ? UINT16_MAX : 0);
    pixel_set[c] = static_cast<Sample>(values[pin]);
  }
  std::array<uint8_t, kSide * kPixelBytes> kept;
  std::array<uint8_t, kSide * kPixelBytes> set;
  for (size_t x = 0; x < kSide; ++x) {
    std::memcpy(&kept[x * kPixelBytes], pixel_kept.data(), kPixelBytes);
    std::memcpy(&set[x * kPixelBytes], pixel_set.data(), kPixelBytes);
  }
  const auto set_bytes = [&](uint8_t* at, auto count) {
    for (size_t i = 0; i < count; ++i) {
      at[i] = static_cast<uint8_t>((at[i] & kept[i]) | set[i]);
    }
  };
  for (size_t y = part.y; y < part.bottom(); ++y) {
    uint8_t* at = rows.row(y) + part.x * kPixelBytes;
    for (size_t blocks = part.width / kSide; blocks > 0; --blocks, at += kept.size()) {
      set_bytes(at, std::integral_constant<size_t, kSide * kPixelBytes>());
    }
    set_bytes(at, part.width % kSide * kPixelBytes);
  }
}

void PinnedBlocks::Apply(const Destination& destination) const {
  if (pins_.empty() || destination.level > kPinLevel) {
    return;
  }
  const size_t side = kSide >> destination.level;
  const Rect& crop = destination.crop;
  WithPixel(format_, [&]<class Sample>(Sample, auto channels) {
    for (size_t y = crop.y / side; y * side < crop.bottom(); ++y) {
      const uint8_t* row = &pins_[y * columns_];
      for (size_t x = 0, end = 0; x < columns_; x = end) {
        while (end < columns_ && row[end] == row[x]) {
          ++end;
        }
        const Rect run = Rect{x * side, y * side, (end - x) * side, side}.Intersect(crop);
        if (row[x] != 0 && run.area() != 0) {
          Set<Sample, channels>(row[x], run.RelativeTo(crop), destination.rows);
        }
      }
    }
  });
}

}  // namespace bellevue::core::modern
