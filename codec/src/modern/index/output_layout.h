// Where a reader wants each channel in its pixels, and as what type.
#ifndef BELLEVUE_MODERN_INDEX_OUTPUT_LAYOUT_H_
#define BELLEVUE_MODERN_INDEX_OUTPUT_LAYOUT_H_

#include <algorithm>
#include <cstddef>
#include <span>

#include "common/memory.h"
#include "common/samples.h"
#include "modern/base/raster.h"

namespace bellevue::core::modern {

class OutputLayout {
 public:
  OutputLayout(const Selection& selection, size_t channels)
      : pixel_bytes_(selection.pixel_bytes), places_(channels) {
    for (const SelectedChannel& selected : selection.channels) {
      places_[selected.channel].push_back(selected);
    }
  }

  [[nodiscard]] size_t pixel_bytes() const { return pixel_bytes_; }

  // Each takes a chunk, and the number of its first channel in the image.

  [[nodiscard]] bool WantsAny(const GroupFormat& chunk, size_t first) const {
    return std::ranges::any_of(std::span(places_).subspan(first, chunk.channels),
                               [](const auto& places) { return !places.empty(); });
  }

  [[nodiscard]] bool IsAllOf(const GroupFormat& chunk, size_t first) const {
    return chunk.pixel_bytes() == pixel_bytes_ && KeepsTogether(chunk, first);
  }

  void Insert(const Raster& chunk, size_t first, Rows rows) const {
    if (KeepsTogether(chunk, first)) {
      InsertChannels(chunk, rows.From(0, places_[first][0].offset), pixel_bytes_);
      return;
    }
    for (size_t c = 0; c < chunk.channels; ++c) {
      for (const SelectedChannel& place : places_[first + c]) {
        for (size_t y = 0; y < chunk.height; ++y) {
          ConvertSamples(
              {chunk.rows.row(y) + c * chunk.sample_bytes(), chunk.pixel_bytes(), chunk.type},
              {rows.row(y) + place.offset, pixel_bytes_, place.type}, chunk.width);
        }
      }
    }
  }

 private:
  // Whether its pixels are wanted once, as they are.
  [[nodiscard]] bool KeepsTogether(const GroupFormat& chunk, size_t first) const {
    for (size_t c = 0; c < chunk.channels; ++c) {
      const Vector<SelectedChannel>& places = places_[first + c];
      if (places.size() != 1 || places[0].type != chunk.type ||
          places[0].offset != places_[first][0].offset + c * chunk.sample_bytes()) {
        return false;
      }
    }
    return true;
  }

  size_t pixel_bytes_;
  Vector<Vector<SelectedChannel>> places_;  // By channel.
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_INDEX_OUTPUT_LAYOUT_H_
