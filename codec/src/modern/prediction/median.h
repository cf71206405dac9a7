// Planes coded as the residuals of a median predictor with fitted corrections: the lossless tool
// for photographs, renders and materials.
#ifndef BELLEVUE_MODERN_PREDICTION_MEDIAN_H_
#define BELLEVUE_MODERN_PREDICTION_MEDIAN_H_

#include <array>
#include <cstddef>

#include "common/bytes.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

inline constexpr int kLargestTapWeight = 63;

struct MedianPlane {
  TapWeights weights{};
  uint16_t context_weight = 1;  // CoefficientPlanes::previous_weights, from 0 to 3.

  bool operator==(const MedianPlane&) const = default;
};

struct MedianPlan {
  bool subtract_green = false;
  std::array<MedianPlane, kMaxGroupChannels> planes{};
  size_t estimated_bits = 0;  // For the rows that it was made from.
};

// The raster's samples are unsigned.
Bytes EncodeMedian(EncoderWorkspace& workspace, const Raster& raster, const MedianPlan& plan);

// Writes the part `crop` to `rows`, and stops below it.
void DecodeMedian(Workspace& workspace, ByteSpan segment, const RasterShape& shape,
                  bool subtract_green, const Rect& crop, Rows rows);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_PREDICTION_MEDIAN_H_
