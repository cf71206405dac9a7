// The low band of the last level, which is a wavelet chunk's first segment.
#ifndef BELLEVUE_MODERN_WAVELET_LOW_BAND_H_
#define BELLEVUE_MODERN_WAVELET_LOW_BAND_H_

#include <algorithm>

#include "modern/prediction/differences.h"

namespace bellevue::core::modern {

inline PlaneShape LowBandShape(const Rect& area) {
  return PlaneShape::OfPlane(Halved(area.width, kLevels), Halved(area.height, kLevels));
}

template <class T>
Bytes EncodeLowBand(EncoderWorkspace& workspace, const Planes<T>& low, const Rect& area,
                    size_t channels, const Lanes& lanes) {
  const DifferencePlan plan{{true, true, true, true}};
  return EncodeDifferences(workspace, RowsOfPlanes(low), LowBandShape(area), channels, plan, lanes);
}

template <class T>
Lanes DecodeLowBand(Workspace& workspace, ByteSpan segment, const Rect& area, size_t channels,
                    const Planes<T>& low) {
  const PlaneShape shape = LowBandShape(area);
  return DecodeDifferences<T>(workspace, segment, shape, channels, shape.rows,
                              [&](size_t y, const RowSet<T>& rows) {
                                for (size_t c = 0; c < channels; ++c) {
                                  std::copy_n(rows[c], shape.band_width, low[c].row(y));
                                }
                              });
}

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_WAVELET_LOW_BAND_H_
