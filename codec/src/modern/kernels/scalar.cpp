// The scalar kernels, which are also the yardstick for the vector ones.
#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <limits>

#include "modern/kernels/kernels.h"
#include "modern/kernels/lossy_colour.h"
#include "modern/kernels/scalar_entropy.h"
#include "modern/kernels/scalar_median.h"

namespace bellevue::core::modern {
namespace {

template <class T>
struct Scalar {
  using Sample = SampleOf<T>;
  using Unsigned = std::make_unsigned_t<T>;

  static T Wrap(int64_t value) { return static_cast<T>(value); }
  static int64_t Wide(T value) { return value; }
  static int64_t Magnitude(T value) { return std::abs(Wide(value)); }

  static void Decorrelate(bool lossy, T& first, T& second, T& third) {
    const T red = first;
    const T green = second;
    const T blue = third;
    if (lossy) {
      DecorrelateLossy(first, second, third);
    } else {  // YCoCg-R.
      second = Wrap(red - blue);
      const T base = Wrap(blue + (second >> 1));
      third = Wrap(green - base);
      first = Wrap(base + (third >> 1));
    }
  }

  static void Correlate(bool lossy, T& first, T& second, T& third) {
    if (lossy) {
      CorrelateLossy(first, second, third);
    } else {
      const T co = second;
      const T base = Wrap(Wide(first) - (third >> 1));
      second = Wrap(Wide(third) + base);
      third = Wrap(Wide(base) - (co >> 1));
      first = Wrap(Wide(co) + third);
    }
  }

  static void ToPlanes(const uint8_t* pixels, size_t count, ColourMode mode,
                       const RowSet<T>& planes) {
    for (size_t i = 0; i < count; ++i) {
      for (size_t c = 0; c < mode.channels; ++c, pixels += sizeof(Sample)) {
        Sample sample = 0;
        std::memcpy(&sample, pixels, sizeof(sample));
        planes[c][i] = Wrap(sample << (mode.lossy ? kFractionBits : 0));
      }
      if (mode.decorrelate) {
        Decorrelate(mode.lossy, planes[0][i], planes[1][i], planes[2][i]);
      } else if (mode.subtract_green) {
        planes[0][i] = Wrap(planes[0][i] - planes[1][i]);
        planes[2][i] = Wrap(planes[2][i] - planes[1][i]);
      }
    }
  }

  static void FromPlanes(const RowSet<T>& planes, size_t count, ColourMode mode, uint8_t* pixels) {
    for (size_t i = 0; i < count; ++i) {
      std::array<T, kMaxGroupChannels> values{};
      for (size_t c = 0; c < mode.channels; ++c) {
        values[c] = planes[c][i];
      }
      if (mode.decorrelate) {
        Correlate(mode.lossy, values[0], values[1], values[2]);
      } else if (mode.subtract_green) {
        values[0] = Wrap(Wide(values[0]) + values[1]);
        values[2] = Wrap(Wide(values[2]) + values[1]);
      }
      for (size_t c = 0; c < mode.channels; ++c, pixels += sizeof(Sample)) {
        const int whole = mode.lossy ? Wrap(Wide(values[c]) + 8) >> kFractionBits : values[c];
        const auto sample =
            static_cast<Sample>(std::clamp<int>(whole, 0, std::numeric_limits<Sample>::max()));
        std::memcpy(pixels, &sample, sizeof(sample));
      }
    }
  }

  // Means round down across and up along columns, so that reduced sizes do not darken.
  static void Split(const T* top, const T* bottom, size_t count, const BlockRows<T>& out) {
    const auto [m, x, y, t] = out;
    for (size_t i = 0; i < count; ++i) {
      const T top_contrast = Wrap(Wide(top[2 * i]) - top[2 * i + 1]);
      const T bottom_contrast = Wrap(Wide(bottom[2 * i]) - bottom[2 * i + 1]);
      const T top_mean = Wrap(Wide(top[2 * i + 1]) + (top_contrast >> 1));
      const T bottom_mean = Wrap(Wide(bottom[2 * i + 1]) + (bottom_contrast >> 1));
      y[i] = Wrap(Wide(top_mean) - bottom_mean);
      m[i] = Wrap(Wide(top_mean) - (y[i] >> 1));
      t[i] = Wrap(Wide(top_contrast) - bottom_contrast);
      x[i] = Wrap(Wide(top_contrast) - (t[i] >> 1));
    }
  }

  static void SplitPixels(PixelRowPair<const uint8_t> pixels, size_t width, ColourMode mode,
                          const BlockRowSet<T>& out) {
    const size_t pixel_bytes = mode.channels * sizeof(Sample);
    for (size_t i = 0; 2 * i < width; ++i) {
      std::array<std::array<T, 4>, kMaxGroupChannels> blocks{};
      for (size_t k = 0; k < 4; ++k) {
        ToPlanes(
            (k < 2 ? pixels.top : pixels.bottom) + std::min(2 * i + k % 2, width - 1) * pixel_bytes,
            1, mode, {&blocks[0][k], &blocks[1][k], &blocks[2][k], &blocks[3][k]});
      }
      for (size_t c = 0; c < mode.channels; ++c) {
        Split(&blocks[c][0], &blocks[c][2], 1,
              {out[c].m + i, out[c].x + i, out[c].y + i, out[c].t + i});
      }
    }
  }

  static int64_t Across(const T* row, size_t i) { return Wide(*(row + i - 1)) - row[i + 1]; }
  static int64_t Down(const RowAndNeighbours<T>& rows, size_t i) {
    return (Wide(rows.above[i]) - rows.below[i]) << rows.edge;
  }
  static int64_t Quarter(int64_t slope) { return Wrap(slope + 2) >> 2; }

  static void FilterX(const T* x, const T* m, size_t count, T* out) {
    for (size_t i = 0; i < count; ++i) {
      out[i] = Wrap(x[i] - Quarter(Across(m, i)));
    }
  }

  template <int kSign>
  static void FilterY(const T* y, const RowAndNeighbours<T>& m, size_t count, T* out) {
    for (size_t i = 0; i < count; ++i) {
      out[i] = Wrap(y[i] + kSign * Quarter(Down(m, i)));
    }
  }

  static void FilterT(const T* t, const RowAndNeighbours<T>& filtered_x, const T* y, size_t count,
                      T* out) {
    for (size_t i = 0; i < count; ++i) {
      out[i] = Wrap(t[i] - Quarter(Down(filtered_x, i) + Across(y, i)));
    }
  }

  static void Merge(const FilteredRows<T>& rows, size_t count, T* top, T* bottom) {
    const auto [m, filtered_x, y, filtered_t] = rows;
    for (size_t i = 0; i < count; ++i) {
      const T x = Wrap(filtered_x.centre[i] + Quarter(Across(m, i)));
      const T t = Wrap(filtered_t[i] + Quarter(Down(filtered_x, i) + Across(y, i)));
      const T top_mean = Wrap(Wide(m[i]) + (y[i] >> 1));
      const T bottom_mean = Wrap(Wide(top_mean) - y[i]);
      const T top_contrast = Wrap(Wide(x) + (t >> 1));
      const T bottom_contrast = Wrap(Wide(top_contrast) - t);
      top[2 * i + 1] = Wrap(Wide(top_mean) - (top_contrast >> 1));
      top[2 * i] = Wrap(Wide(top[2 * i + 1]) + top_contrast);
      bottom[2 * i + 1] = Wrap(Wide(bottom_mean) - (bottom_contrast >> 1));
      bottom[2 * i] = Wrap(Wide(bottom[2 * i + 1]) + bottom_contrast);
    }
  }

  static void MergePixels(const FilteredRowSet<T>& rows, size_t width, ColourMode mode,
                          PixelRowPair<uint8_t> pixels) {
    std::array<std::array<T, kMaxTileSide>, kMaxGroupChannels> top;
    std::array<std::array<T, kMaxTileSide>, kMaxGroupChannels> bottom;
    for (size_t c = 0; c < mode.channels; ++c) {
      Merge(rows[c], (width + 1) / 2, top[c].data(), bottom[c].data());
    }
    FromPlanes({top[0].data(), top[1].data(), top[2].data(), top[3].data()}, width, mode,
               pixels.top);
    FromPlanes({bottom[0].data(), bottom[1].data(), bottom[2].data(), bottom[3].data()}, width,
               mode, pixels.bottom);
  }

  static uint16_t CodeOf(T value) {
    if constexpr (sizeof(T) == 2) {
      return static_cast<uint16_t>(value);
    } else {
      return static_cast<uint16_t>(
          std::clamp<T>(Wrap(Wide(value) + 8) >> kFractionBits, 0, UINT16_MAX));
    }
  }

  static void MergeCodes(const FilteredRowSet<T>& rows, size_t width, ColourMode mode,
                         const CodeTables& tables, PixelRowPair<uint8_t> pixels) {
    std::array<std::array<std::array<T, kMaxTileSide>, kMaxGroupChannels>, 2> values;
    for (size_t c = 0; c < mode.channels; ++c) {
      Merge(rows[c], (width + 1) / 2, values[0][c].data(), values[1][c].data());
    }
    const size_t size = TraitsOf(tables.type).bytes;
    for (size_t row = 0; row < 2; ++row) {
      auto& planes = values[row];
      uint8_t* out = row == 0 ? pixels.top : pixels.bottom;
      for (size_t x = 0; x < width; ++x) {
        if (mode.decorrelate) {
          CorrelateLossy(planes[0][x], planes[1][x], planes[2][x]);
        }
        for (size_t c = 0; c < mode.channels; ++c, out += size) {
          const auto* samples = static_cast<const uint8_t*>(tables.samples[c]);
          std::memcpy(out, samples + CodeOf(planes[c][x]) * size, size);
        }
      }
    }
  }

  static GroupMask NonzeroGroups(const T* values, size_t groups) {
    GroupMask mask = 0;
    for (size_t i = 0; i < groups * kGroupColumns; ++i) {
      mask |= GroupMask{values[i] != 0} << (i / kGroupColumns);
    }
    return mask;
  }

  static GroupMask Quantize(const RowAndNeighbours<T>& values, const T* steps,
                            const Unsigned* reciprocals, DeadZone zone, size_t groups, T* out) {
    GroupMask kept = 0;
    for (size_t i = 0; i < groups * kGroupColumns; ++i) {
      const bool above = Magnitude(values.centre[i]) > Wide(steps[i]) * zone.group_threshold >> 16;
      kept |= GroupMask{above} << (i / kGroupColumns);
    }
    for (size_t i = 0; i < groups * kGroupColumns; ++i) {
      if ((kept >> (i / kGroupColumns) & 1) == 0) {
        out[i] = 0;
        continue;
      }
      const int64_t step = steps[i];
      const T* centre = values.centre + i;
      const auto around =
          static_cast<Unsigned>(Magnitude(values.above[i]) + Magnitude(values.below[i]) +
                                Magnitude(centre[-1]) + Magnitude(centre[1]));
      const int64_t isolation = std::max<int64_t>((step * zone.isolation >> 16) - around / 8, 0);
      const int64_t rounded = Magnitude(*centre) + 1 + (step * zone.rounding >> 16);
      const int64_t quotient =
          std::max<int64_t>(rounded - isolation, 0) * reciprocals[i] >> (8 * sizeof(T));
      out[i] = Wrap(*centre < 0 ? -quotient : quotient);
    }
    return NonzeroGroups(out, groups);
  }

  static void Dequantize(const T* values, const T* steps, GroupMask groups, T* out) {
    for (size_t first = 0; groups != 0; groups >>= 1, first += kGroupColumns) {
      for (size_t i = first; i < first + groups % 2 * kGroupColumns; ++i) {
        out[i] = Wrap(Wide(values[i]) * steps[i]);
      }
    }
  }

  template <int kSign>
  static void AddGuess(const T* values, const T* above, const T* above_weights, const T* previous,
                       T previous_weight, size_t groups, T* out) {
    for (size_t i = 0; i < groups * kGroupColumns; ++i) {
      const T sum =
          Wrap(Wide(above[i]) * above_weights[i] + Wide(previous[i]) * previous_weight + 8);
      out[i] = Wrap(values[i] + kSign * (Wide(sum) >> 4));
    }
  }

  static GroupMask Predict(const T* values, const T* above, const T* above_weights,
                           const T* previous, T previous_weight, size_t groups, T* out) {
    AddGuess<-1>(values, above, above_weights, previous, previous_weight, groups, out);
    return NonzeroGroups(out, groups);
  }

  static void Difference(const T* values, const T* above, bool across, size_t count, T* out) {
    int64_t left = 0;
    for (size_t i = 0; i < count; ++i) {
      const int64_t down = Wide(values[i]) - above[i];
      out[i] = Wrap(down - left);
      left = across ? down : 0;
    }
  }

  static void Undifference(const T* residuals, const T* above, bool across, size_t count, T* out) {
    int64_t left = 0;
    for (size_t i = 0; i < count; ++i) {
      const int64_t down = residuals[i] + left;
      out[i] = Wrap(down + above[i]);
      left = across ? down : 0;
    }
  }

  static constexpr DecodingKernels<T> kDecoding = {
      FromPlanes, FilterY<1>,  Merge,        MergePixels,          MergeCodes,
      Dequantize, AddGuess<1>, Undifference, ScalarMedian<T>::Add, ScalarEntropy<T>::Decode};
  static constexpr Kernels<T> kTable = {kDecoding,
                                        ToPlanes,
                                        Split,
                                        SplitPixels,
                                        FilterX,
                                        FilterY<-1>,
                                        FilterT,
                                        Quantize,
                                        Predict,
                                        Difference,
                                        NonzeroGroups,
                                        ScalarMedian<T>::Subtract,
                                        ScalarEntropy<T>::Classify,
                                        ScalarEntropy<T>::Encode};
};

bool ExpandSmallPalette(const SmallPalette& palette, const uint8_t* indices, size_t count,
                        uint8_t* pixels) {
  const size_t channels = palette.channels;
  for (size_t i = 0; i < count; ++i) {
    if (indices[i] >= palette.colours) {
      return false;
    }
    for (size_t c = 0; c < channels; ++c) {
      *pixels++ = palette.samples[c][indices[i]];
    }
  }
  return true;
}

}  // namespace

const DecodingKernelSet& ScalarDecodingKernels() {
  static constexpr DecodingKernelSet kSet = {Scalar<int16_t>::kDecoding, Scalar<int32_t>::kDecoding,
                                             ExpandSmallPalette};
  return kSet;
}

const KernelSet& ScalarKernels() {
  static constexpr KernelSet kSet = {Scalar<int16_t>::kTable, Scalar<int32_t>::kTable,
                                     ExpandSmallPalette};
  return kSet;
}

}  // namespace bellevue::core::modern
