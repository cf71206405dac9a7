#include "row_queue.h"

#include <cstring>
#include <iterator>
#include <stdexcept>
#include <string>

namespace bellevue::oiio {

void RowQueue::Add(const Rectangle& area, const uint8_t* pixels, ptrdiff_t stride,
                   Encoder& encoder) {
  if (waiting_.empty() && area.y == rows_encoded_ && area.width == width_) {
    encoder.WriteRows(pixels, area.height, stride);
    rows_encoded_ += area.height;
    return;
  }
  for (uint32_t y = 0; y < area.height; ++y) {
    Hold(area.y + y, area, pixels + y * stride);
  }
  auto next = waiting_.begin();
  while (next != waiting_.end() && next->first == rows_encoded_ && next->second.filled == width_) {
    encoder.WriteRows(next->second.pixels.data(), 1);
    ++rows_encoded_;
    next = waiting_.erase(next);
  }
}

void RowQueue::Hold(uint32_t y, const Rectangle& area, const uint8_t* pixels) {
  Row& row = waiting_[y];
  const auto after = row.spans.lower_bound(area.x + area.width);
  if (y < rows_encoded_ || (after != row.spans.begin() && std::prev(after)->second > area.x)) {
    throw std::runtime_error("pixels of row " + std::to_string(y) + " were written twice");
  }
  row.pixels.resize(width_ * pixel_bytes_);
  std::memcpy(&row.pixels[area.x * pixel_bytes_], pixels, area.width * pixel_bytes_);
  row.spans[area.x] = area.x + area.width;
  row.filled += area.width;
}

}  // namespace bellevue::oiio
