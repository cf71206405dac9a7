// One level's quantizer, in both directions.
#ifndef BELLEVUE_MODERN_LOSSY_QUANTIZER_H_
#define BELLEVUE_MODERN_LOSSY_QUANTIZER_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <limits>
#include <utility>

#include "modern/entropy/coefficient_planes.h"
#include "modern/index/index.h"
#include "modern/kernels/workspace.h"
#include "modern/lossy/block_scales.h"
#include "modern/wavelet/levels.h"

namespace bellevue::core::modern {

// A value for each column of each channel's coefficient plane, looked up by its band and its
// block's scale.
template <class Value>
class ColumnValues {
 public:
  template <class FromStep>
  ColumnValues(Arena& arena, const PlaneShape& shape, int level, const StepTable& table,
               const BlockScales& scales, FromStep from_step)
      : shape_(shape), level_(level), channels_(table.colour.channels), scales_(scales) {
    // The encoder has wide coefficients, with fraction bits, even where the decoder has none.
    const bool widens = sizeof(Value) > 2 && table.narrow_fine_levels && level <= kFineLevels;
    const int shift = widens ? kFractionBits : 0;
    for (size_t c = 0; c < channels_; ++c) {
      rows_[c] = arena.Take<Value>(shape.width() + kRowSlack);
      std::fill_n(rows_[c], shape.width(), from_step(1));
      for (size_t band = 0; band < kBands; ++band) {
        const uint32_t step = table.steps[c].bands[level - 1][band];
        std::fill_n(rows_[c] + band * shape.band_stride, shape.band_stride,
                    from_step(step << shift));
        for (size_t scale = 0; level <= kScaledLevels && scale < kScaleFactors.size(); ++scale) {
          by_scale_[c][band][scale] = from_step(ScaledStep(step, scale) << shift);
        }
      }
    }
  }

  const RowSet<Value>& ForRow(size_t y) {
    if (level_ <= kScaledLevels && y >> (kBlockLevel - level_) != block_row_) {
      const size_t before = std::exchange(block_row_, y >> (kBlockLevel - level_));
      const uint8_t* scales = scales_.row(block_row_);
      if (before == SIZE_MAX ||
          !std::equal(scales, scales + scales_.columns(), scales_.row(before))) {
        Refill();
      }
    }
    return rows_;
  }

 private:
  // Fills of one fixed length compile to a store or two; the next block overwrites the excess.
  void Refill() {
    constexpr size_t kWidestBlock = size_t{1} << (kBlockLevel - 1);
    const size_t block_width = size_t{1} << (kBlockLevel - level_);
    const uint8_t* scales = scales_.row(block_row_);
    const size_t blocks = scales_.columns();
    for (size_t c = 0; c < channels_; ++c) {
      for (size_t band = 0; band < kBands; ++band) {
        Value* out = rows_[c] + band * shape_.band_stride;
        for (size_t block = 0; block < blocks; ++block, out += block_width) {
          std::fill_n(out, kWidestBlock, Value{by_scale_[c][band][scales[block]]});
        }
      }
    }
  }

  PlaneShape shape_;
  int level_;
  size_t channels_;
  const BlockScales& scales_;
  RowSet<Value> rows_{};
  std::array<std::array<std::array<Value, kScaleFactors.size()>, kBands>, kMaxGroupChannels>
      by_scale_{};
  size_t block_row_ = SIZE_MAX;
};

template <class T>
class Quantizer {
 public:
  Quantizer(EncoderWorkspace& workspace, const PlaneShape& shape, int level, const StepTable& table,
            const BlockScales& scales, DeadZone zone)
      : kernels_(workspace.kernels<T>()),
        zone_(zone),
        steps_(workspace.arena, shape, level, table, scales,
               [](uint32_t step) { return static_cast<T>(step); }),
        reciprocals_(workspace.arena, shape, level, table, scales, [](uint32_t step) {
          return static_cast<Unsigned>(std::numeric_limits<Unsigned>::max() / step);
        }) {}

  void Apply(const Planes<T>& bands, size_t first, size_t end, CoefficientPlanes<T>& coefficients) {
    const PlaneShape shape = coefficients.shape;
    for (size_t y = first; y < end; ++y) {
      const RowSet<T>& steps = steps_.ForRow(y);
      const RowSet<Unsigned>& reciprocals = reciprocals_.ForRow(y);
      for (size_t c = 0; c < coefficients.channels; ++c) {
        const RowAndNeighbours<T> values{
            y > 0 ? bands[c].row(y - 1) : coefficients.zeros, bands[c].row(y),
            y + 1 < shape.rows ? bands[c].row(y + 1) : coefficients.zeros, 0};
        T* out = coefficients.planes[c].row(y);
        coefficients.nonzero[c][y] =
            kernels_.quantize(values, steps[c], reciprocals[c], zone_, shape.groups(), out);
        if (coefficients.nonzero[c][y] != 0) {
          ClearMargins(shape, out);
        }
      }
    }
  }

 private:
  using Unsigned = std::make_unsigned_t<T>;

  const Kernels<T>& kernels_;
  DeadZone zone_;
  ColumnValues<T> steps_;
  ColumnValues<Unsigned> reciprocals_;
};

template <class T>
class Dequantizer {
 public:
  Dequantizer(Workspace& workspace, const PlaneShape& shape, int level, const StepTable& table,
              const BlockScales& scales)
      : kernels_(workspace.kernels<T>()),
        steps_(workspace.arena, shape, level, table, scales,
               [](uint32_t step) { return static_cast<T>(step); }) {}

  // `bands` are whole planes, or rings of kDecoderRingRows that nothing else writes to. In those,
  // a group that stays zero is left alone.
  void Undo(const CoefficientPlanes<T>& coefficients, size_t y, const Planes<T>& bands) {
    const RowSet<T>& steps = steps_.ForRow(y);
    const bool reused = y >= kDecoderRingRows && bands[0].row_mask == kDecoderRingRows - 1;
    for (size_t c = 0; c < coefficients.channels; ++c) {
      const GroupMask* nonzero = coefficients.nonzero[c];
      const GroupMask changed =
          reused ? nonzero[y] | nonzero[y - kDecoderRingRows] : coefficients.shape.all_groups();
      if (changed != 0) {
        kernels_.dequantize(coefficients.Values(c, y), steps[c], changed, bands[c].row(y));
      }
    }
  }

 private:
  const DecodingKernels<T>& kernels_;
  ColumnValues<T> steps_;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSY_QUANTIZER_H_
