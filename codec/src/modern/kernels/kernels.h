// The row operations that take all the time. Each has a plain and a vector version with the same
// results. Arithmetic wraps at the width of T, and rows have kRowSlack elements on either side.
#ifndef BELLEVUE_MODERN_KERNELS_KERNELS_H_
#define BELLEVUE_MODERN_KERNELS_KERNELS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "common/simd.h"
#include "modern/plane.h"

namespace bellevue::core::modern {

template <class T>
using SampleOf = std::conditional_t<sizeof(T) == 2, uint8_t, uint16_t>;

// ---- Colour ----

// Lossy coefficients carry this many bits below a sample's last.
inline constexpr int kFractionBits = 4;

// The lifting steps from RGB to luma and two chromas, in 1024ths.
inline constexpr int kRedInLuma = 306;
inline constexpr int kBlueInLuma = 117;
inline constexpr int kRedInBlue = 346;
inline constexpr int kBlueInRed = 176;

struct ColourMode {
  size_t channels = 0;
  bool lossy = false;
  bool decorrelate = false;  // Only with three channels or more.
};

// ---- Transform ----

// A row and its vertical neighbours. At an edge the row stands in for the missing one, and
// `edge` is 1 to double their difference, which continues the slope.
template <class T>
struct RowAndNeighbours {
  const T* above;
  const T* centre;
  const T* below;
  int edge;
};

// ---- Quantizer ----

// In 65536ths of a step.
struct DeadZone {
  uint16_t rounding;
  uint16_t isolation;  // Widens the zone once for each neighbour short of kCrowd.
};

inline constexpr int kCrowd = 3;

// ---- Entropy coder ----

// A group is one coefficient for each rANS lane. Bit g of a GroupMask stands for group g of a row.
inline constexpr size_t kLanes = 32;
using GroupMask = uint64_t;
using Lanes = std::array<uint32_t, kLanes>;

inline constexpr int kWordBits = 16;
inline constexpr uint32_t kLeastState = 1U << kWordBits;
inline constexpr size_t kMaxGroupWords = 2 * kLanes;
// Vector loads and stores may reach this many words past those that count.
inline constexpr size_t kWordSlack = 8;

// The even columns come first, so that a vector of 16-bit values splits without a shuffle.
constexpr size_t ColumnOfLane(size_t lane) { return lane % (kLanes / 2) * 2 + lane / (kLanes / 2); }

inline constexpr size_t kClasses = 16;
inline constexpr std::array<uint16_t, kClasses> kClassStarts = {
    0, 1, 3, 5, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 320, 576};

constexpr uint8_t ClassOf(uint32_t activity) {
  uint8_t found = 0;
  for (size_t i = 1; i < kClasses; ++i) {
    found += activity >= kClassStarts[i] ? 1 : 0;
  }
  return found;
}

using ClassMap = std::array<uint8_t, kClasses>;

inline constexpr uint16_t kLiveColumn = 0xFF;

// What predicts the magnitudes in a row. None of it is in the row itself, so lanes never wait.
template <class T>
struct RowContext {
  const T* above;
  const T* second_above;
  const T* parent;       // The next coarser level, at half the width.
  const T* previous;     // The same row of the channel before.
  const uint16_t* live;  // kLiveColumn, or zero for a column of padding.
  const ClassMap* map;   // From class to distribution.
  uint16_t parent_weight;
  uint16_t previous_weight;
  int shift;  // 0 for 8-bit images.
};

template <class T>
struct Kernels {
  using Sample = SampleOf<T>;
  using Unsigned = std::make_unsigned_t<T>;

  // These two touch no byte outside the `count` pixels, which need not be aligned.
  void (*to_planes)(const uint8_t* pixels, size_t count, ColourMode mode, const RowSet<T>& planes);
  void (*from_planes)(const RowSet<T>& planes, size_t count, ColourMode mode, uint8_t* pixels);

  // The means and contrasts of `count` 2x2 blocks.
  void (*split)(const T* top, const T* bottom, size_t count, T* m, T* x, T* y, T* t);
  // The block filter, for each contrast in turn. `m` and `y` are extended by one at either end.
  void (*filter_x)(const T* x, const T* m, size_t count, T* out);
  void (*filter_y)(const T* y, const RowAndNeighbours<T>& m, size_t count, T* out);
  void (*filter_t)(const T* t, const RowAndNeighbours<T>& filtered_x, const T* y, size_t count,
                   T* out);
  void (*unfilter_y)(const T* filtered_y, const RowAndNeighbours<T>& m, size_t count, T* out);
  // Undoes filter_x, filter_t and split.
  void (*merge)(const T* m, const RowAndNeighbours<T>& filtered_x, const T* y, const T* filtered_t,
                size_t count, T* top, T* bottom);

  // A reciprocal is the largest Unsigned divided by the step. Those that return a GroupMask tell
  // which groups of their output are not all zero.
  GroupMask (*quantize)(const RowAndNeighbours<T>& values, const T* steps,
                        const Unsigned* reciprocals, DeadZone zone, size_t groups, T* out);
  void (*dequantize)(const T* values, const T* steps, size_t groups, T* out);

  // Exact layers subtract a guess instead: sixteenths of the value above and the channel before.
  GroupMask (*predict)(const T* values, const T* above, const T* above_weights, const T* previous,
                       T previous_weight, size_t groups, T* out);
  void (*unpredict)(const T* residuals, const T* above, const T* above_weights, const T* previous,
                    T previous_weight, size_t groups, T* out);

  // Subtracts the row above and then, if `across`, the difference to the left. Element -1 is zero.
  void (*difference)(const T* values, const T* above, bool across, size_t count, T* out);
  void (*undifference)(const T* residuals, const T* above, bool across, size_t count, T* out);
  GroupMask (*nonzero_groups)(const T* values, size_t groups);

  // Writes the mapped class of each column in the groups that are awake.
  void (*classify)(const RowContext<T>& context, GroupMask awake, uint16_t* out);
  // Codes backwards: `words` moves down.
  void (*encode)(const RowContext<T>& context, GroupMask awake, const T* values, Lanes& lanes,
                 uint16_t*& words);
  // Fills the groups that are not awake with zeros.
  GroupMask (*decode)(const RowContext<T>& context, GroupMask awake, size_t groups, Lanes& lanes,
                      const uint16_t*& words, T* out);
};

struct KernelSet {
  Kernels<int16_t> narrow;
  Kernels<int32_t> wide;

  template <class T>
  [[nodiscard]] const Kernels<T>& For() const {
    if constexpr (sizeof(T) == 2) {
      return narrow;
    } else {
      return wide;
    }
  }
};

const KernelSet& PlainKernels();
const KernelSet& KernelsFor(SimdTarget target);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_KERNELS_KERNELS_H_
