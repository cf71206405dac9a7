// The colour stage of the median predictor: rows of any unsigned samples to planes and back.
#ifndef BELLEVUE_MODERN_COLOUR_SAMPLE_ROWS_H_
#define BELLEVUE_MODERN_COLOUR_SAMPLE_ROWS_H_

#include <cstddef>
#include <utility>

#include "common/samples.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

// With DecodingKernels it only has FromPlanes.
template <class T, template <class> class Table>
class SampleRowConverter {
 public:
  // With `subtract_green`, the planes are green, red less green, blue less green and the rest.
  SampleRowConverter(const Table<T>& kernels, const GroupFormat& format, bool subtract_green)
      : kernels_(kernels),
        mode_{format.channels, false, false, subtract_green},
        pixel_bytes_(format.pixel_bytes()),
        deep_(format.sample_bytes() == sizeof(uint32_t)) {}

  [[nodiscard]] size_t pixel_bytes() const { return pixel_bytes_; }

  void ToPlanes(const uint8_t* pixels, size_t count, const RowSet<T>& planes) const {
    const RowSet<T> rows = InPixelOrder(planes);
    if (!deep_) {
      kernels_.to_planes(pixels, count, mode_, rows);
      return;
    }
    ForDeepSamples(count, [=](size_t c, size_t i, size_t at, bool less_green) {
      const uint32_t green = less_green ? LoadSample<uint32_t>(pixels + at - 4 * c + 4) : 0;
      rows[c][i] = static_cast<T>(LoadSample<uint32_t>(pixels + at) - green);
    });
  }

  void FromPlanes(const RowSet<T>& planes, size_t count, uint8_t* pixels) const {
    const RowSet<T> rows = InPixelOrder(planes);
    if (!deep_) {
      kernels_.from_planes(rows, count, mode_, pixels);
      return;
    }
    ForDeepSamples(count, [=](size_t c, size_t i, size_t at, bool less_green) {
      const auto green = static_cast<uint32_t>(less_green ? rows[1][i] : 0);
      StoreSample(static_cast<uint32_t>(rows[c][i]) + green, pixels + at);
    });
  }

 private:
  [[nodiscard]] RowSet<T> InPixelOrder(RowSet<T> rows) const {
    if (mode_.subtract_green) {
      std::swap(rows[0], rows[1]);
    }
    return rows;
  }

  template <class Visit>
  void ForDeepSamples(size_t count, Visit visit) const {
    const size_t channels = mode_.channels;
    for (size_t c = 0; c < channels; ++c) {
      const bool less_green = mode_.subtract_green && (c == 0 || c == 2);
      for (size_t i = 0; i < count; ++i) {
        visit(c, i, (i * channels + c) * sizeof(uint32_t), less_green);
      }
    }
  }

  const Table<T>& kernels_;
  ColourMode mode_;
  size_t pixel_bytes_;
  bool deep_;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_COLOUR_SAMPLE_ROWS_H_
