// A factor on the steps for each block of a tile: finer where errors show, coarser where they hide.
#ifndef BELLEVUE_MODERN_LOSSY_BLOCK_SCALES_H_
#define BELLEVUE_MODERN_LOSSY_BLOCK_SCALES_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "common/memory.h"
#include "modern/base/bits.h"
#include "modern/base/rect.h"

namespace bellevue::core::modern {

// A block is 2^kBlockLevel pixels a side. Its scale applies to the levels up to kScaledLevels.
inline constexpr int kBlockLevel = 5;
inline constexpr int kScaledLevels = 3;

// In sixteenths, a quarter of an octave apart.
inline constexpr std::array<uint32_t, 16> kScaleFactors = {6,  7,  8,  10, 11, 13, 16, 19,
                                                           23, 27, 32, 38, 45, 54, 64, 76};
inline constexpr uint8_t kNeutralScale = 6;

inline uint32_t ScaledStep(uint32_t step, size_t scale) {
  return std::max(1U, (step * kScaleFactors[scale] + 8) / 16);
}

class BlockScales {
 public:
  BlockScales() = default;
  explicit BlockScales(const Rect& tile)
      : columns_(Halved(tile.width, kBlockLevel)),
        scales_(columns_ * Halved(tile.height, kBlockLevel), kNeutralScale) {}

  [[nodiscard]] size_t columns() const { return columns_; }
  [[nodiscard]] uint8_t* row(size_t y) { return &scales_[y * columns_]; }
  [[nodiscard]] const uint8_t* row(size_t y) const { return &scales_[y * columns_]; }
  [[nodiscard]] uint8_t largest() const { return std::ranges::max(scales_); }

  void Write(BitWriter& bits) const {
    const bool varied = std::any_of(scales_.begin(), scales_.end(),
                                    [](uint8_t scale) { return scale != kNeutralScale; });
    bits.Write(varied ? 1 : 0, 1);
    for (size_t i = 0; varied && i < scales_.size(); ++i) {
      bits.WriteSigned(scales_[i] - Expected(i));
    }
  }

  void Read(BitReader& bits) {
    const bool varied = bits.Read(1) != 0;
    for (size_t i = 0; varied && i < scales_.size(); ++i) {
      const int scale = Expected(i) + bits.ReadSigned();
      if (scale < 0 || scale >= static_cast<int>(kScaleFactors.size())) {
        FailDamaged("a tile gives a block scale that does not exist");
      }
      scales_[i] = static_cast<uint8_t>(scale);
    }
  }

 private:
  [[nodiscard]] int Expected(size_t i) const {
    if (i % columns_ != 0) {
      return scales_[i - 1];
    }
    return i == 0 ? kNeutralScale : scales_[i - columns_];
  }

  size_t columns_ = 0;
  Vector<uint8_t> scales_;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSY_BLOCK_SCALES_H_
