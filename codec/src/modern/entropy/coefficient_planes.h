// A coefficient plane is what the entropy coder codes: one channel's bands of one level, side by
// side, so that even the coarse levels fill the lanes.
#ifndef BELLEVUE_MODERN_ENTROPY_COEFFICIENT_PLANES_H_
#define BELLEVUE_MODERN_ENTROPY_COEFFICIENT_PLANES_H_

#include <algorithm>
#include <array>
#include <cstddef>

#include "modern/base/plane.h"
#include "modern/base/rect.h"
#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {

// The channels take turns at this many rows, so that a decoder needs no whole plane.
inline constexpr size_t kStripRows = 8;

// How far a context reaches to either side.
inline constexpr size_t kContextReach = 2;

// std::popcount is a library call where the compiler may not assume the instruction.
inline uint32_t CountGroups(GroupMask mask) {
  mask -= mask >> 1 & 0x55555555;
  mask = (mask & 0x33333333) + (mask >> 2 & 0x33333333);
  return ((mask + (mask >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
}

// Of the samples that the values come from: 8, 16 or 32 bits.
enum class Depth : uint8_t { kNarrow, kWide, kDeep };

struct ModelSyntax {
  Depth depth;
  int shapes;  // How many a model can name.

  [[nodiscard]] int shape_bits() const { return BitLength(shapes - 1); }
};

struct PlaneShape {
  size_t bands = 0;
  size_t band_width = 0;
  size_t band_stride = 0;
  size_t rows = 0;

  static PlaneShape OfPlane(size_t width, size_t height) { return {1, width, width, height}; }

  // The stride halves exactly from level to level, so a column's parent is at half its position.
  static PlaneShape OfLevel(size_t width, size_t height, int level) {
    return {3, Halved(width, level), RoundUp(width, size_t{1} << kLevels) >> level,
            Halved(height, level)};
  }

  [[nodiscard]] size_t groups() const {
    return (bands * band_stride + kGroupColumns - 1) / kGroupColumns;
  }
  [[nodiscard]] size_t width() const { return groups() * kGroupColumns; }
  [[nodiscard]] GroupMask all_groups() const { return (GroupMask{1} << groups()) - 1; }
};

static_assert(kMaxGroups * kGroupColumns == 3 * kMaxTileSide / 2);

template <class T>
void ClearMargins(const PlaneShape& shape, T* row) {
  std::fill_n(row - kContextReach, kContextReach, T{0});
  std::fill_n(row + shape.width(), kContextReach, T{0});
}

// Zeroes the columns that belong to no band, and the margins.
template <class T>
void ClearPadding(const PlaneShape& shape, T* row) {
  const bool padded = shape.bands * shape.band_width != shape.width();
  for (size_t band = 0; padded && band < shape.bands; ++band) {
    const size_t end = band + 1 < shape.bands ? (band + 1) * shape.band_stride : shape.width();
    std::fill(row + band * shape.band_stride + shape.band_width, row + end, T{0});
  }
  ClearMargins(shape, row);
}

// The coefficient planes of all channels. Padding and margins are zero. A row that is all zero need
// not be written, which keeps most of a lossy image's chroma out of the cache.
template <class T>
struct CoefficientPlanes {
  PlaneShape shape;
  size_t channels = 0;
  Planes<T> planes;
  const T* zeros = nullptr;
  std::array<GroupMask*, kMaxGroupChannels> nonzero{};  // For each row.
  // How much the channel before tells of a value's size. The two chromas are alike; luma says less
  // about the first.
  std::array<uint16_t, kMaxGroupChannels> previous_weights = {1, 1, 3, 1};
  ModelSyntax syntax = {sizeof(T) == 2 ? Depth::kNarrow : Depth::kWide, kSmoothShapes};

  // With `rolling`, only the last two strips are kept.
  static CoefficientPlanes Make(Arena& arena, const PlaneShape& shape, size_t channels,
                                bool rolling = false) {
    CoefficientPlanes coefficients{shape, channels,
                                   rolling
                                       ? NewRings<T>(arena, channels, shape.width(), 2 * kStripRows)
                                       : NewPlanes<T>(arena, channels, shape.width(), shape.rows),
                                   NewZeroRow<T>(arena, shape.width())};
    for (size_t c = 0; c < channels; ++c) {
      coefficients.nonzero[c] = arena.Take<GroupMask>(shape.rows);
    }
    return coefficients;
  }

  [[nodiscard]] const T* Values(size_t channel, size_t y) const {
    return nonzero[channel][y] != 0 ? planes[channel].row(y) : zeros;
  }

  // A group is coded, unannounced, if the one above it is not all zero.
  [[nodiscard]] GroupMask Inherited(size_t channel, size_t y) const {
    return y > 0 ? nonzero[channel][y - 1] : 0;
  }
  [[nodiscard]] GroupMask Coded(size_t channel, size_t y) const {
    return Inherited(channel, y) | nonzero[channel][y];
  }
};

template <class T>
class Neighbourhood {
 public:
  // `parents` is null where there is no coarser level.
  Neighbourhood(Arena& arena, const CoefficientPlanes<T>& coefficients,
                const CoefficientPlanes<T>* parents)
      : coefficients_(coefficients),
        parents_(parents),
        live_(arena.TakeZeroed<uint32_t>(coefficients.shape.width() / 2)) {
    for (size_t band = 0; band < coefficients.shape.bands; ++band) {
      const size_t first = band * coefficients.shape.band_stride;
      std::fill(live_ + first / 2, live_ + (first + coefficients.shape.band_width + 1) / 2,
                kLivePair);
    }
  }

  [[nodiscard]] RowContext<T> At(size_t channel, size_t y, const ClassCoding& coding) const {
    const T* zeros = coefficients_.zeros;
    return {y > 0 ? coefficients_.Values(channel, y - 1) : zeros,
            y > 1 ? coefficients_.Values(channel, y - 2) : zeros,
            parents_ != nullptr ? parents_->Values(channel, y / 2) : nullptr,
            channel > 0 ? coefficients_.Values(channel - 1, y) : zeros,
            live_,
            &coding,
            static_cast<uint16_t>(y > 0 ? 3 : 8),
            coefficients_.previous_weights[channel]};
  }

 private:
  const CoefficientPlanes<T>& coefficients_;
  const CoefficientPlanes<T>* parents_;
  uint32_t* live_;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_ENTROPY_COEFFICIENT_PLANES_H_
