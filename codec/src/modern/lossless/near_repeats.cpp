#include "modern/lossless/near_repeats.h"

#include "common/samples.h"
#include "modern/lossless/value_map.h"

namespace bellevue::core::modern {
namespace {

// Sets each sample of `out` to `combine` of those of `a` and `b`, and half the range.
template <class Combine>
void CombineSamples(const Raster& a, ConstRows b, Rows out, Combine combine) {
  WithSample(a.type, [&]<class Sample>(Sample) {
    constexpr Sample kHalfRange = Sample{1} << (8 * sizeof(Sample) - 1);
    const size_t row_bytes = a.row_bytes();
    for (size_t y = 0; y < a.height; ++y) {
      const uint8_t* first = a.rows.row(y);
      const uint8_t* second = b.row(y);
      uint8_t* result = out.row(y);
      for (size_t at = 0; at < row_bytes; at += sizeof(Sample)) {
        StoreSample(static_cast<Sample>(
                        combine(LoadSample<Sample>(first + at), LoadSample<Sample>(second + at)) +
                        kHalfRange),
                    result + at);
      }
    }
  });
}

}  // namespace

GroupFormat DifferenceFormat(const GroupFormat& format) {
  return {ValueMap::Identity(format).coded_type, format.channels};
}

Raster SubtractBase(Arena& arena, const Raster& raster, const Raster& base) {
  const Rows rows = NewRows(arena, raster);
  CombineSamples(raster, base.rows, rows, [](auto a, auto b) { return a - b; });
  return {{DifferenceFormat(raster), raster.width, raster.height}, AsConst(rows)};
}

void AddBase(const Raster& base, Rows differences) {
  CombineSamples(base, AsConst(differences), differences, [](auto a, auto b) { return a + b; });
}

}  // namespace bellevue::core::modern
