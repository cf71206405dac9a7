// Blocks in which a channel is black or white throughout. The decoder sets those samples itself,
// so that no error of an object reaches the background around it.
#ifndef BELLEVUE_MODERN_LOSSY_PINNED_BLOCKS_H_
#define BELLEVUE_MODERN_LOSSY_PINNED_BLOCKS_H_

#include <cstddef>
#include <cstdint>

#include "common/memory.h"
#include "modern/base/bits.h"
#include "modern/base/raster.h"
#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {

// A block is 2^kPinLevel pixels a side.
inline constexpr int kPinLevel = 4;

struct Extremes {
  uint16_t black = 0;
  uint16_t white = UINT16_MAX;
};

class PinnedBlocks {
 public:
  PinnedBlocks() = default;

  // 8-bit samples take no notice of `extremes`.
  static PinnedBlocks Find(const Raster& raster, Extremes extremes);
  static PinnedBlocks Read(BitReader& bits, const RasterShape& shape);
  void Write(BitWriter& bits) const;

  // To the decoded pixels. If those came through `codes`, so do black and white.
  void Apply(const Destination& destination, const CodeTables* codes) const;

 private:
  // Two bits for each channel, from the lowest.
  enum Pin : uint8_t { kFree, kBlack, kWhite };

  PinnedBlocks(const RasterShape& shape, Extremes extremes);

  [[nodiscard]] uint8_t Above(size_t i) const { return i >= columns_ ? pins_[i - columns_] : 0; }
  template <class Sample, size_t kChannels>
  void FindInRow(const Raster& row, uint8_t* pins) const;
  void Set(uint8_t pins, const CodeTables* codes, const Rect& part, Rows rows) const;

  GroupFormat format_;
  Extremes extremes_;
  size_t columns_ = 0;
  Vector<uint8_t> pins_;  // For each block; empty if all are free.
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSY_PINNED_BLOCKS_H_
