#include "modern/lossy/narrowing.h"

#include <algorithm>
#include <span>
#include <utility>

#include "common/samples.h"

namespace bellevue::core::modern {
namespace {

// The least and the most.
std::pair<int, int> RangeOfCodes(const Raster& codes) {
  // Every processor compares signed lanes.
  constexpr uint16_t kMiddle = 0x8000;
  int16_t least = INT16_MAX;
  int16_t most = INT16_MIN;
  for (size_t y = 0; y < codes.height; ++y) {
    const uint8_t* row = codes.rows.row(y);
    for (size_t i = 0, count = codes.width * codes.channels; i < count; ++i) {
      const auto code = static_cast<int16_t>(LoadSample<uint16_t>(row + 2 * i) ^ kMiddle);
      least = std::min(least, code);
      most = std::max(most, code);
    }
  }
  return {least + kMiddle, most + kMiddle};
}

// How far the decoder's sums may be from the encoder's, in codes. A coefficient is off by at most
// two steps, and the errors in a sum or a pixel add up to at most twelve such.
int Leeway(const StepTable& table, const BlockScales& scales) {
  constexpr uint32_t kSteps = 2 * 12;
  uint32_t step = 0;
  for (const ChannelSteps& steps : std::span(table.steps).first(table.colour.channels)) {
    step = std::max({step, steps.bands[0][0], steps.bands[0][1]});
  }
  return static_cast<int>(kSteps * ScaledStep(step, std::max(scales.largest(), kNeutralScale)));
}

}  // namespace

CoefficientPlanes<int16_t> Narrowed(Arena& arena, const CoefficientPlanes<int32_t>& wide) {
  auto narrow = CoefficientPlanes<int16_t>::Make(arena, wide.shape, wide.channels);
  narrow.nonzero = wide.nonzero;
  for (size_t c = 0; c < wide.channels; ++c) {
    for (size_t y = 0; y < wide.shape.rows; ++y) {
      if (wide.nonzero[c][y] != 0) {
        int16_t* row = narrow.planes[c].row(y);
        std::ranges::transform(std::span(wide.planes[c].row(y), wide.shape.width()), row,
                               [](int32_t value) { return static_cast<int16_t>(value); });
        ClearMargins(wide.shape, row);
      }
    }
  }
  return narrow;
}

void NarrowLowBand(const Planes<int32_t>& wide, size_t channels, const Rect& cells,
                   const Planes<int16_t>& narrow) {
  constexpr uint32_t kHalfACode = 1 << (kFractionBits - 1);
  for (size_t c = 0; c < channels; ++c) {
    for (size_t y = cells.y; y < cells.bottom(); ++y) {
      std::ranges::transform(std::span(wide[c].row(y) + cells.x, cells.width),
                             narrow[c].row(y) + cells.x, [](int32_t value) {
                               return static_cast<int16_t>(
                                   (static_cast<uint32_t>(value) + kHalfACode) >> kFractionBits);
                             });
    }
  }
}

bool FitsNarrowLevels(const Raster& codes, int32_t reach, const StepTable& table,
                      const BlockScales& scales) {
  const int leeway = Leeway(table, scales);
  const auto [least, most] = RangeOfCodes(codes);
  return least >= leeway && most <= UINT16_MAX - leeway &&
         std::max(most - least, reach >> kFractionBits) <= INT16_MAX - leeway;
}

}  // namespace bellevue::core::modern
