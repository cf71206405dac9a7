#include "modern/base/raster.h"

#include <algorithm>
#include <cstring>

namespace bellevue::core::modern {
namespace {

void CopySpaced(const RasterShape& part, ConstRows from, size_t from_spacing, Rows to,
                size_t to_spacing) {
  WithPixelBytes(part, [=](auto bytes) {
    for (size_t y = 0; y < part.height; ++y) {
      const uint8_t* source = from.row(y);
      uint8_t* target = to.row(y);
      for (size_t x = part.width; x > 0; --x, source += from_spacing, target += to_spacing) {
        std::memcpy(target, source, bytes);
      }
    }
  });
}

template <class Sample>
void ReduceSamples(Arena& arena, const Raster& raster, const Destination& destination) {
  const Arena::Scope scope(arena);
  const size_t scale = size_t{1} << destination.level;
  const Rect& crop = destination.crop;
  const size_t channels = raster.channels;
  const size_t left = crop.x * scale;
  const size_t width = std::min(raster.width - left, crop.width * scale);
  auto* sums = arena.Take<uint32_t>(width * channels);
  for (size_t y = 0; y < crop.height; ++y) {
    const size_t top = (crop.y + y) * scale;
    const size_t rows = std::min(scale, raster.height - top);
    std::fill_n(sums, width * channels, 0);
    for (size_t row = top; row < top + rows; ++row) {
      const uint8_t* source = raster.rows.row(row) + left * raster.pixel_bytes();
      for (size_t i = 0; i < width * channels; ++i) {
        Sample sample = 0;
        std::memcpy(&sample, source + i * sizeof(Sample), sizeof(Sample));
        sums[i] += sample;
      }
    }
    uint8_t* target = destination.rows.row(y);
    for (size_t x = 0; x < width; x += scale) {
      const size_t columns = std::min(scale, width - x);
      const auto count = static_cast<uint32_t>(std::max<size_t>(rows * columns, 1));
      for (size_t c = 0; c < channels; ++c, target += sizeof(Sample)) {
        uint32_t sum = count / 2;
        for (size_t column = x; column < x + columns; ++column) {
          sum += sums[column * channels + c];
        }
        const auto mean = static_cast<Sample>(sum / count);
        std::memcpy(target, &mean, sizeof(Sample));
      }
    }
  }
}

}  // namespace

Raster ExtractChannels(Arena& arena, const RasterShape& shape, ConstRows rows, size_t spacing) {
  if (shape.pixel_bytes() == spacing) {
    return {shape, rows};
  }
  const Rows copy = NewRows(arena, shape);
  CopySpaced(shape, rows, spacing, copy, shape.pixel_bytes());
  return {shape, AsConst(copy)};
}

Raster ExtractChannels(Arena& arena, const Raster& raster, size_t first, size_t count) {
  return ExtractChannels(arena, {raster.Part(first, count), raster.width, raster.height},
                         raster.rows.From(0, first * raster.sample_bytes()), raster.pixel_bytes());
}

void InsertChannels(const Raster& layer, Rows rows, size_t spacing) {
  CopySpaced(layer, layer.rows, layer.pixel_bytes(), rows, spacing);
}

void Reduce(Arena& arena, const Raster& raster, const Destination& destination) {
  WithSample(raster.type,
             [&]<class Sample>(Sample) { ReduceSamples<Sample>(arena, raster, destination); });
}

}  // namespace bellevue::core::modern
