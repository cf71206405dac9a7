#include "modern/lossy/pinned_blocks.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>

#include "common/memory.h"
#include "common/samples.h"

namespace bellevue::core::modern {
namespace {

constexpr size_t kSide = size_t{1} << kPinLevel;
constexpr int kGapOrder = 2;

template <class Function>
void WithPixel(const GroupFormat& format, Function function) {
  WithSample(format.type, [&](auto sample) {
    WithChannelCount(format.channels, [&](auto channels) { function(sample, channels); });
  });
}

// Each byte of `changes` has the bits in which that column of bytes varies down a row of blocks.
void FindChangesDown(ConstRows rows, size_t height, size_t count, uint8_t* __restrict changes) {
  std::array<const uint8_t*, kSide> row;
  for (size_t y = 0; y < kSide; ++y) {
    row[y] = rows.row(std::min(y, height - 1));
  }
  for (size_t i = 0; i < count; ++i) {
    uint8_t bits = 0;
#pragma GCC unroll 16
    for (size_t y = 1; y < kSide; ++y) {
      bits |= row[y][i] ^ row[0][i];
    }
    changes[i] = bits;
  }
}

// Adds the bits in which each byte of the first row differs from that of the next pixel in its
// block.
template <size_t kPixelBytes>
void AddChangesAcross(const uint8_t* row, size_t count, uint8_t* __restrict changes) {
  static constexpr auto kInside = [] {
    std::array<uint8_t, kSide * kPixelBytes> inside{};
    std::fill(inside.begin(), inside.end() - kPixelBytes, UINT8_MAX);
    return inside;
  }();
  size_t first = 0;
  for (; first + kInside.size() + kPixelBytes <= count; first += kInside.size()) {
    for (size_t i = 0; i < kInside.size(); ++i) {
      changes[first + i] |= (row[first + i] ^ row[first + i + kPixelBytes]) & kInside[i];
    }
  }
  for (size_t i = first; i + kPixelBytes < count; ++i) {
    changes[i] |= row[i] ^ row[i + kPixelBytes];
  }
}

// For each channel, its two bits if any of its changes in a block is not zero.
template <class Sample, size_t kChannels>
unsigned VaryingChannels(const uint8_t* changes) {
  // So many words hold whole pixels.
  constexpr size_t kPeriod = kChannels == 3 ? 3 : 1;
  std::array<uint64_t, kPeriod> words{};
  for (size_t i = 0; i < kSide * kChannels * sizeof(Sample) / sizeof(uint64_t); ++i) {
    words[i % kPeriod] |= LoadSample<uint64_t>(changes + i * sizeof(uint64_t));
  }
  static constexpr auto kChannelBits = [] {
    constexpr size_t kInWord = sizeof(uint64_t) / sizeof(Sample);
    std::array<std::array<uint64_t, kPeriod>, kChannels> bits{};
    for (size_t i = 0; i < kPeriod * kInWord; ++i) {
      bits[i % kChannels][i / kInWord] |= uint64_t{std::numeric_limits<Sample>::max()}
                                          << (i % kInWord * 8 * sizeof(Sample));
    }
    return bits;
  }();
  unsigned varying = 0;
  for (size_t c = 0; c < kChannels; ++c) {
    uint64_t any = 0;
    for (size_t i = 0; i < kPeriod; ++i) {
      any |= words[i] & kChannelBits[c][i];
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

// Blocks whose corner is black or white are looked at together, which reads along the rows.
template <class Sample, size_t kChannels>
void PinnedBlocks::FindInRow(const Raster& row, uint8_t* pins) const {
  constexpr size_t kPixelBytes = kChannels * sizeof(Sample);
  constexpr size_t kBlockBytes = kSide * kPixelBytes;
  size_t first = columns_;
  size_t end = 0;
  for (size_t block = 0; block < columns_; ++block) {
    unsigned corner = 0;
    for (size_t c = 0; c < kChannels; ++c) {
      const auto sample =
          LoadSample<Sample>(row.rows.row(0) + block * kBlockBytes + c * sizeof(Sample));
      corner |= ((sample == extremes_.black ? kBlack : kFree) |
                 (sample == extremes_.white ? kWhite : kFree))
                << (2 * c);
    }
    pins[block] = static_cast<uint8_t>(corner);
    first = std::min(first, corner != 0 ? block : first);
    end = corner != 0 ? block + 1 : end;
  }
  if (end == 0) {
    return;
  }
  std::array<uint8_t, kMaxTileSide * kPixelBytes> changes;
  const ConstRows rows = row.rows.From(0, first * kBlockBytes);
  const size_t count = std::min(end * kBlockBytes, row.row_bytes()) - first * kBlockBytes;
  FindChangesDown(rows, row.height, count, changes.data());
  AddChangesAcross<kPixelBytes>(rows.row(0), count, changes.data());
  std::fill(changes.begin() + count, changes.begin() + (end - first) * kBlockBytes, 0);
  for (size_t block = first; block < end; ++block) {
    pins[block] &= ~VaryingChannels<Sample, kChannels>(&changes[(block - first) * kBlockBytes]);
  }
}

PinnedBlocks PinnedBlocks::Find(const Raster& raster, Extremes extremes) {
  PinnedBlocks found(raster, extremes);
  WithPixel(raster, [&]<class Sample>(Sample, auto channels) {
    // The last rows are the likeliest to be in the cache still.
    for (size_t block_row = Halved(raster.height, kPinLevel); block_row-- > 0;) {
      const size_t y = block_row * kSide;
      found.FindInRow<Sample, channels>(
          {{raster, raster.width, std::min(kSide, raster.height - y)}, raster.rows.From(y)},
          &found.pins_[block_row * found.columns_]);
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
  Vector<uint8_t>& pins = read.pins_;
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

void PinnedBlocks::Set(uint8_t pins, const CodeTables* codes, const Rect& part, Rows rows) const {
  const size_t sample_bytes = TraitsOf(codes != nullptr ? codes->type : format_.type).bytes;
  const size_t pixel_bytes = format_.channels * sample_bytes;
  // Whole pixels of any size, and whole vectors.
  constexpr size_t kRun = 48;
  std::array<uint8_t, kRun> kept;
  std::array<uint8_t, kRun> set;
  for (size_t c = 0; c < format_.channels; ++c) {
    const int pin = pins >> (2 * c) & 3;
    const uint16_t value = std::array<uint16_t, 3>{0, extremes_.black, extremes_.white}[pin];
    const uint8_t* bytes =
        codes != nullptr ? static_cast<const uint8_t*>(codes->samples[c]) + value * sample_bytes
                         : reinterpret_cast<const uint8_t*>(&value);
    for (size_t i = 0; i < sample_bytes; ++i) {
      const uint8_t byte = pin == kFree ? 0 : bytes[i];
      for (size_t at = c * sample_bytes + i; at < kRun; at += pixel_bytes) {
        kept[at] = pin == kFree ? UINT8_MAX : 0;
        set[at] = byte;
      }
    }
  }
  const auto set_bytes = [&](uint8_t* at, auto count) {
    for (size_t i = 0; i < count; ++i) {
      at[i] = static_cast<uint8_t>((at[i] & kept[i]) | set[i]);
    }
  };
  const size_t row_bytes = part.width * pixel_bytes;
  for (size_t y = part.y; y < part.bottom(); ++y) {
    uint8_t* at = rows.row(y) + part.x * pixel_bytes;
    for (size_t runs = row_bytes / kRun; runs > 0; --runs, at += kRun) {
      set_bytes(at, std::integral_constant<size_t, kRun>());
    }
    set_bytes(at, row_bytes % kRun);
  }
}

void PinnedBlocks::Apply(const Destination& destination, const CodeTables* codes) const {
  if (pins_.empty() || destination.level > kPinLevel) {
    return;
  }
  const size_t side = kSide >> destination.level;
  const Rect& crop = destination.crop;
  for (size_t y = crop.y / side; y * side < crop.bottom(); ++y) {
    const uint8_t* row = &pins_[y * columns_];
    for (size_t x = 0, end = 0; x < columns_; x = end) {
      while (end < columns_ && row[end] == row[x]) {
        ++end;
      }
      const Rect run = Rect{x * side, y * side, (end - x) * side, side}.Intersect(crop);
      if (row[x] != 0 && run.area() != 0) {
        Set(row[x], codes, run.RelativeTo(crop), destination.rows);
      }
    }
  }
}

}  // namespace bellevue::core::modern
