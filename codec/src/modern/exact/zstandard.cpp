#include "modern/exact/zstandard.h"

#include <zstd_errors.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <new>
#include <string>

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

  static int Median(int left, int above, int above_left) {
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
      if (filter >= Filter::kUp) {
        std::swap(row, above);
      }
    }
  }

  static void SumAcross(Sample* row, size_t width) {
    std::array<Sample, kChannels> sums{};
    for (Sample* pixel = row; pixel < row + width * kChannels; pixel += kChannels) {
      for (size_t c = 0; c < kChannels; ++c) {
        sums[c] = static_cast<Sample>(sums[c] + pixel[c]);
        pixel[c] = sums[c];
      }
    }
  }

  static void AddMedians(Sample* row, const Sample* above, size_t count) {
    for (size_t i = 0; i < count; ++i) {
      const int guess =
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

// Calls `function` with the Filters for `shape` and a sample of their type.
template <class Function>
void WithFilters(const RasterShape& shape, Function function) {
  const auto with_sample = [&]<class Sample>(Sample sample) {
    switch (shape.channels) {
      case 1:
        return function(Filters<Sample, 1>(), sample);
      case 2:
        return function(Filters<Sample, 2>(), sample);
      case 3:
        return function(Filters<Sample, 3>(), sample);
      default:
        return function(Filters<Sample, 4>(), sample);
    }
  };
  if (shape.sample_bytes == 1) {
    with_sample(uint8_t{});
  } else {
    with_sample(uint16_t{});
  }
}

template <class Owner, class Create>
auto* Ready(Owner& context, Create create) {
  if (!context) {
    context.reset(create());
  }
  if (!context) {
    throw std::bad_alloc();
  }
  return context.get();
}

void ThrowIfOutOfMemory(size_t result) {
  if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation) {
    throw std::bad_alloc();
  }
}

}  // namespace

Bytes EncodeZstandard(Workspace& workspace, const Raster& raster, bool decorrelate, Filter filter,
                      int level) {
  Arena& arena = workspace.arena;
  const Arena::Scope scope(arena);
  auto* filtered = arena.Take<uint8_t>(raster.size_bytes());
  WithFilters(raster, [&]<class Sample>(auto filters, Sample) {
    filters.Apply(arena, raster, decorrelate, filter, reinterpret_cast<Sample*>(filtered));
  });
  const size_t capacity = ZSTD_compressBound(raster.size_bytes());
  auto* out = arena.Take<uint8_t>(1 + capacity);
  out[0] = static_cast<uint8_t>(filter);
  const size_t size = ZSTD_compressCCtx(Ready(workspace.compressor, ZSTD_createCCtx), out + 1,
                                        capacity, filtered, raster.size_bytes(), level);
  ThrowIfOutOfMemory(size);
  if (ZSTD_isError(size) != 0) {
    throw Failure(BELLEVUE_ERROR_INTERNAL,
                  std::string("Zstandard failed: ") + ZSTD_getErrorName(size));
  }
  return {out, out + 1 + size};
}

Raster DecodeZstandard(Workspace& workspace, ByteSpan bytes, const RasterShape& shape,
                       bool decorrelated, size_t rows) {
  ByteReader reader(bytes, "a tile's Zstandard data");
  const auto filter = static_cast<Filter>(reader.Byte());
  // Some builds of the library also read its obsolete formats, which the format does not allow.
  if (filter > Filter::kMedian || ByteReader(reader).Integer(4) != ZSTD_MAGICNUMBER) {
    FailDamaged("a tile's Zstandard data has a wrong header");
  }
  const ByteSpan frame = reader.rest();
  if (ZSTD_findFrameCompressedSize(frame.data(), frame.size()) != frame.size()) {
    FailDamaged("a tile's Zstandard data is not one whole frame");
  }
  // Decoding in one call needs no window, so the frame has no say in what is allocated.
  const Rows out = NewRows(workspace.arena, shape);
  const size_t size = ZSTD_decompressDCtx(Ready(workspace.decompressor, ZSTD_createDCtx), out.first,
                                          shape.size_bytes(), frame.data(), frame.size());
  ThrowIfOutOfMemory(size);
  if (size != shape.size_bytes()) {
    FailDamaged(std::string("a tile's Zstandard data does not give its pixels: ") +
                (ZSTD_isError(size) != 0 ? ZSTD_getErrorName(size) : "it ends early"));
  }
  WithFilters(shape, [&]<class Sample>(auto filters, Sample) {
    filters.Undo(reinterpret_cast<Sample*>(out.first), shape.width, rows, decorrelated, filter);
  });
  return {{shape.width, rows, shape.channels, shape.sample_bytes}, AsConst(out)};
}

}  // namespace bellevue::core::modern
