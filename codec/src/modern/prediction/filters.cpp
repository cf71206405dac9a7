#include "modern/prediction/filters.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

namespace bellevue::core::modern {
namespace {

bool Has(Filter filter, Filter part) {
  return (static_cast<int>(filter) & static_cast<int>(part)) != 0;
}

template <class Sample, size_t kChannels>
struct Filters {
  static void SubtractGreen(Sample* row, size_t width, int sign) {
    if constexpr (kChannels >= 3) {
      for (Sample* pixel = row; pixel < row + width * kChannels; pixel += kChannels) {
        pixel[0] = static_cast<Sample>(pixel[0] - sign * pixel[1]);
        pixel[2] = static_cast<Sample>(pixel[2] - sign * pixel[1]);
      }
    }
  }

  using Sum = std::conditional_t<sizeof(Sample) == 4, int64_t, int>;

  static Sum Median(Sum left, Sum above, Sum above_left) {
    return std::clamp(left + above - above_left, std::min(left, above), std::max(left, above));
  }

  static void Apply(Arena& arena, const Raster& raster, bool decorrelate, Filter filter,
                    Sample* out) {
    const size_t count = raster.width * kChannels;
    Sample* above = arena.TakeZeroed<Sample>(count + kChannels) + kChannels;
    Sample* row = arena.TakeZeroed<Sample>(count + kChannels) + kChannels;
    const Sample left_mask = Has(filter, Filter::kLeft) ? ~Sample{0} : 0;
    for (size_t y = 0; y < raster.height; ++y, out += count) {
      std::memcpy(row, raster.rows.row(y), raster.row_bytes());
      if (decorrelate) {
        SubtractGreen(row, raster.width, 1);
      }
      const Sample* left = row - kChannels;
      const Sample* above_left = above - kChannels;
      if (filter == Filter::kMedian) {
        for (size_t i = 0; i < count; ++i) {
          out[i] = static_cast<Sample>(row[i] - Median(left[i], above[i], above_left[i]));
        }
      } else {
        for (size_t i = 0; i < count; ++i) {
          out[i] = static_cast<Sample>(row[i] - above[i] - ((left[i] - above_left[i]) & left_mask));
        }
      }
      if (Has(filter, Filter::kUp) || filter == Filter::kMedian) {
        std::swap(row, above);
      }
    }
  }

  static void SumAcross(Sample* row, size_t width) {
    std::array<Sample, kChannels> sums{};
    for (Sample* pixel = row; pixel < row + width * kChannels; pixel += kChannels) {
#pragma GCC unroll 4
      for (size_t c = 0; c < kChannels; ++c) {
        sums[c] = static_cast<Sample>(sums[c] + pixel[c]);
        pixel[c] = sums[c];
      }
    }
  }

  static void AddMedians(Sample* row, const Sample* above, size_t count) {
    for (size_t i = 0; i < count; ++i) {
      const Sum guess =
          i < kChannels ? above[i] : Median(row[i - kChannels], above[i], above[i - kChannels]);
      row[i] = static_cast<Sample>(row[i] + guess);
    }
  }

  static void Undo(Sample* samples, size_t width, size_t rows, bool decorrelated, Filter filter) {
    const size_t count = width * kChannels;
    for (size_t y = 0; y < rows; ++y) {
      Sample* row = samples + y * count;
      if (Has(filter, Filter::kLeft) || (filter == Filter::kMedian && y == 0)) {
        SumAcross(row, width);
      } else if (filter == Filter::kMedian) {
        AddMedians(row, row - count, count);
      }
      if (Has(filter, Filter::kUp) && y > 0) {
        std::transform(row, row + count, row - count, row,
                       [](Sample a, Sample b) { return static_cast<Sample>(a + b); });
      }
    }
    if (decorrelated) {
      SubtractGreen(samples, width * rows, -1);
    }
  }
};

// Calls `function` with the Filters for `format` and a sample of their type.
template <class Function>
void WithFilters(const GroupFormat& format, Function function) {
  WithSample(format.type, [&]<class Sample>(Sample sample) {
    WithChannelCount(format.channels, [&](auto channels) {
      function(Filters<Sample, decltype(channels)::value>(), sample);
    });
  });
}

}  // namespace

void ApplyFilter(Arena& arena, const Raster& raster, bool decorrelate, Filter filter,
                 uint8_t* out) {
  WithFilters(raster, [&]<class Sample>(auto filters, Sample) {
    filters.Apply(arena, raster, decorrelate, filter, reinterpret_cast<Sample*>(out));
  });
}

void UndoFilter(uint8_t* samples, const RasterShape& shape, bool decorrelated, Filter filter) {
  WithFilters(shape, [&]<class Sample>(auto filters, Sample) {
    filters.Undo(reinterpret_cast<Sample*>(samples), shape.width, shape.height, decorrelated,
                 filter);
  });
}

}  // namespace bellevue::core::modern
