// The row operations that take all the time. Each has a scalar and a vector version with the same
// results. Arithmetic wraps at the width of T, and rows have kRowSlack elements on either side.
#ifndef BELLEVUE_MODERN_KERNELS_KERNELS_H_
#define BELLEVUE_MODERN_KERNELS_KERNELS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "common/simd.h"
#include "modern/base/distributions.h"
#include "modern/base/plane.h"

namespace bellevue::core::modern {

template <class T>
using SampleOf = std::conditional_t<sizeof(T) == 2, uint8_t, uint16_t>;

template <class T>
inline constexpr SampleType kSampleTypeOf = sizeof(T) == 2 ? SampleType::kUint8
                                                           : SampleType::kUint16;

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
  bool decorrelate = false;     // Only with three channels or more. If lossless, by YCoCg-R.
  bool subtract_green = false;  // In place of that: from red and from blue.
};

// ---- Transform: the 2/6 wavelet, as a 2x2 Haar split and the block filter ----

// A row and its vertical neighbours. At an edge the row stands in for the missing one, and
// `edge` is 1 to double their difference, which continues the slope.
template <class T>
struct RowAndNeighbours {
  const T* above;
  const T* centre;
  const T* below;
  int edge;
};

// Where the means and the contrasts of a row of 2x2 blocks go.
template <class T>
struct BlockRows {
  T* m;
  T* x;
  T* y;
  T* t;
};

template <class T>
using BlockRowSet = std::array<BlockRows<T>, kMaxGroupChannels>;

// What a row of blocks is put together from. `m` and `y` are extended by one at either end.
template <class T>
struct FilteredRows {
  const T* m;
  RowAndNeighbours<T> x;  // Still filtered, as `t` is.
  const T* y;
  const T* t;
};

template <class T>
using FilteredRowSet = std::array<FilteredRows<T>, kMaxGroupChannels>;

// Two rows of pixels. A tile's rows are too short, and too far apart, for the processor to fetch
// them ahead itself, so the kernels ask for those that lie `ahead` bytes on.
template <class Byte>
struct PixelRowPair {
  Byte* top;
  Byte* bottom;
  ptrdiff_t ahead;
};

// Where a chunk's samples are codes: for each channel, the bits of a half or a float by the code.
struct CodeTables {
  SampleType type = SampleType::kHalf;
  std::array<const void*, kMaxGroupChannels> samples{};
};

// ---- Quantizer ----

// In 65536ths of a step.
struct DeadZone {
  uint16_t rounding;
  // Taken off the rounding of a value whose neighbours are zero; an eighth of their sum gives it
  // back. A lone value costs many bits for the error that it saves.
  uint16_t isolation;
  uint16_t group_threshold;  // A group with nothing above it is dropped whole.
};

// ---- Median predictor ----

// The corrections to the median, in 32nds: four neighbours less the median, then the residuals of
// the two channels before.
enum Tap : uint8_t { kLeft, kAbove, kAboveLeft, kAboveRight, kPrevious, kSecondPrevious, kTaps };
using TapWeights = std::array<int8_t, kTaps>;
inline constexpr int kTapFractionBits = 5;

// Elements -1 of both rows, and the one past the end of `above`, stand for the missing neighbours.
template <class T>
struct PredictedRow {
  const T* values;
  const T* above;
  const T* previous;
  const T* second_previous;
};

// The predictor needs the sample to the left, so it is undone on many rows at once, each two
// columns behind the one above.
inline constexpr size_t kWavefrontRows = 16;

template <class T>
struct Wavefront {
  size_t channels = 0;
  size_t width = 0;
  size_t rows = 0;
  bool top = false;      // The first row is the tile's, where the neighbours have no weights.
  uint32_t nonzero = 0;  // A GroupMask, with every group in which any residual is not zero.
  // Both have kWavefrontRows rows. On entry the last of `values` holds the row above; that and
  // each row that is made have their missing neighbours at both ends, as in a PredictedRow.
  Planes<T> residuals{};
  Planes<T> values{};
  std::array<TapWeights, kMaxGroupChannels> weights{};
};

// ---- Entropy coder ----

// A group is one pair of values for each rANS lane. Bit g of a GroupMask stands for group g.
inline constexpr size_t kLanes = 32;
inline constexpr size_t kGroupColumns = 2 * kLanes;
inline constexpr size_t kMaxGroups = 24;
using GroupMask = uint32_t;
using Lanes = std::array<uint32_t, kLanes>;

inline constexpr int kWordBits = 16;
inline constexpr uint32_t kLeastState = 1U << kWordBits;
template <class T>
inline constexpr size_t kMaxGroupWords = (sizeof(T) == 2 ? 2 : 6) * kLanes;
// Vector loads and stores may reach this many words past those that count.
inline constexpr size_t kWordSlack = 8;

inline constexpr size_t kClasses = 16;
inline constexpr std::array<uint16_t, kClasses> kClassStarts = {0,  1,  3,  5,  8,   12,  16,  24,
                                                                32, 48, 64, 96, 128, 192, 320, 576};

// How a coefficient plane's classes are coded. Only wide and deep ones have more than the
// distributions.
struct ClassCoding {
  ByteTable distributions{};
  ByteTable low_bits{};  // Sent raw, to bring the values within the tokens' range.
  int activity_shift = 0;
  int most_low_bits = 0;  // Of any class.
};

inline constexpr uint32_t kLivePair = 0xFF;

// What predicts the magnitudes in a row. None of it is in the row itself, so lanes never wait.
template <class T>
struct RowContext {
  const T* above;
  const T* second_above;
  const T* parent;       // The next coarser level: one value for each pair. Or null.
  const T* previous;     // The same row of the channel before.
  const uint32_t* live;  // For each pair: kLivePair, or zero for padding.
  const ClassCoding* coding;
  uint16_t parent_weight;
  uint16_t previous_weight;
};

// rANS codes backwards: both pointers move down.
struct EncoderStream {
  Lanes lanes;
  uint16_t* words;
  int32_t* escapes;
  const uint64_t* table = EncodingTable();
  ptrdiff_t ahead = 0;  // From a row's values to those that are to be fetched into the cache.
};

struct DecoderStream {
  Lanes lanes{};
  const uint16_t* words = nullptr;
  const int32_t* escapes = nullptr;
  const uint32_t* table = DecodingTable();
};

// A program that only decodes links none but these.
template <class T>
struct DecodingKernels {
  // Touches no byte outside the `count` pixels, which need not be aligned.
  void (*from_planes)(const RowSet<T>& planes, size_t count, ColourMode mode, uint8_t* pixels);

  void (*unfilter_y)(const T* filtered_y, const RowAndNeighbours<T>& m, size_t count, T* out);
  // Undoes filter_x, filter_t and split.
  void (*merge)(const FilteredRows<T>& rows, size_t count, T* top, T* bottom);
  // merge and from_planes in one pass, to `width` pixels.
  void (*merge_pixels)(const FilteredRowSet<T>& rows, size_t width, ColourMode mode,
                       PixelRowPair<uint8_t> pixels);
  // The same with lossy colour, to codes that are looked up on their way out. Narrow values are
  // whole codes, which wrap.
  void (*merge_codes)(const FilteredRowSet<T>& rows, size_t width, ColourMode mode,
                      const CodeTables& tables, PixelRowPair<uint8_t> pixels);

  void (*dequantize)(const T* values, const T* steps, GroupMask groups, T* out);
  void (*unpredict)(const T* residuals, const T* above, const T* above_weights, const T* previous,
                    T previous_weight, size_t groups, T* out);
  void (*undifference)(const T* residuals, const T* above, bool across, size_t count, T* out);
  void (*add_median)(const Wavefront<T>& wavefront);

  // Fills the skipped groups with zeros.
  GroupMask (*decode)(const RowContext<T>& context, GroupMask coded, size_t groups,
                      DecoderStream& stream, T* out);
};

template <class T>
struct Kernels : DecodingKernels<T> {
  using Unsigned = std::make_unsigned_t<T>;

  // Touches no byte outside the `count` pixels, which need not be aligned.
  void (*to_planes)(const uint8_t* pixels, size_t count, ColourMode mode, const RowSet<T>& planes);

  void (*split)(const T* top, const T* bottom, size_t count, const BlockRows<T>& out);
  // to_planes and split in one pass, on `width` pixels. An odd width repeats its last pixel.
  void (*split_pixels)(PixelRowPair<const uint8_t> pixels, size_t width, ColourMode mode,
                       const BlockRowSet<T>& out);
  // The block filter, for each contrast in turn. `m` and `y` are extended by one at either end.
  void (*filter_x)(const T* x, const T* m, size_t count, T* out);
  void (*filter_y)(const T* y, const RowAndNeighbours<T>& m, size_t count, T* out);
  void (*filter_t)(const T* t, const RowAndNeighbours<T>& filtered_x, const T* y, size_t count,
                   T* out);

  // A reciprocal is the largest Unsigned divided by the step. Those that return a GroupMask tell
  // which groups of their output are not all zero. If none is, quantize may leave `out` as it was.
  GroupMask (*quantize)(const RowAndNeighbours<T>& values, const T* steps,
                        const Unsigned* reciprocals, DeadZone zone, size_t groups, T* out);

  // Lossless chunks subtract a guess instead: sixteenths of the value above and the channel before.
  GroupMask (*predict)(const T* values, const T* above, const T* above_weights, const T* previous,
                       T previous_weight, size_t groups, T* out);

  // Subtracts the row above and then, if `across`, the difference to the left. Element -1 is zero.
  void (*difference)(const T* values, const T* above, bool across, size_t count, T* out);
  GroupMask (*nonzero_groups)(const T* values, size_t groups);

  void (*subtract_median)(const PredictedRow<T>& row, const TapWeights& weights, size_t count,
                          T* out);

  // For each column of one group: its distribution times kTokens, plus its token.
  void (*classify)(const RowContext<T>& context, size_t group, const T* values, uint16_t* out);
  void (*encode)(const RowContext<T>& context, GroupMask coded, const T* values,
                 EncoderStream& stream);
};

// A palette of 8-bit samples, by channel, that is small enough for shuffles.
struct SmallPalette {
  static constexpr size_t kMaxColours = 112;

  size_t channels = 0;
  size_t colours = 0;
  std::array<std::array<uint8_t, kMaxColours>, kMaxGroupChannels> samples{};
};

template <template <class> class Table>
struct SetOf {
  Table<int16_t> narrow;
  Table<int32_t> wide;
  // For 3 or 4 channels. False if an index is past the colours. Touches only `count` of each.
  bool (*expand_palette)(const SmallPalette& palette, const uint8_t* indices, size_t count,
                         uint8_t* pixels);

  template <class T>
  [[nodiscard]] const Table<T>& For() const {
    if constexpr (sizeof(T) == 2) {
      return narrow;
    } else {
      return wide;
    }
  }
};

using DecodingKernelSet = SetOf<DecodingKernels>;
using KernelSet = SetOf<Kernels>;

const DecodingKernelSet& ScalarDecodingKernels();
const DecodingKernelSet& DecodingKernelsFor(SimdTarget target);
const KernelSet& ScalarKernels();
const KernelSet& KernelsFor(SimdTarget target);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_KERNELS_KERNELS_H_
