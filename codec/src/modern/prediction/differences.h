// Planes coded as differences between rows. It serves the low band, and whole chunks of painted
// art, whose hard edges the transform would spread over every level.
#ifndef BELLEVUE_MODERN_PREDICTION_DIFFERENCES_H_
#define BELLEVUE_MODERN_PREDICTION_DIFFERENCES_H_

#include <array>
#include <cstddef>

#include "modern/colour/pixel_rows.h"
#include "modern/entropy/coefficient_planes.h"

namespace bellevue::core::modern {

struct DifferencePlan {
  std::array<bool, kMaxGroupChannels> across{};  // Whether to difference along the rows as well.
  size_t estimated_bytes = 0;
};

// Returns the groups of `out` that are not all zero.
template <class T>
GroupMask DifferenceRow(const Kernels<T>& kernels, const PlaneShape& shape, T* row, T* above,
                        bool across, T* out) {
  row[-1] = 0;
  above[-1] = 0;
  kernels.difference(row, above, across, shape.band_width, out);
  ClearPadding(shape, out);
  return kernels.nonzero_groups(out, shape.groups());
}

// Makes the first segment of a chunk, which begins with the lanes.
template <class T>
Bytes EncodeDifferences(EncoderWorkspace& workspace, const RowSource<T>& source,
                        const PlaneShape& shape, size_t channels, const DifferencePlan& plan,
                        Lanes lanes);

// Decodes the first `rows` rows, and returns the lanes as they then stand.
template <class T>
Lanes DecodeDifferences(Workspace& workspace, ByteSpan segment, const PlaneShape& shape,
                        size_t channels, size_t rows, const RowSink<T>& sink);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_PREDICTION_DIFFERENCES_H_
