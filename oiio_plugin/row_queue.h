// Feeds an encoder, which needs whole rows from the top down, with tiles and rows in any order.
#ifndef BELLEVUE_OIIO_PLUGIN_ROW_QUEUE_H_
#define BELLEVUE_OIIO_PLUGIN_ROW_QUEUE_H_

#include <bellevue/bellevue.hpp>

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "geometry.h"

namespace bellevue::oiio {

class RowQueue {
 public:
  explicit RowQueue(const Frame& frame = {})
      : width_(frame.width), pixel_bytes_(frame.pixel_bytes()) {}

  // Throws if part of `area` was given before.
  void Add(const Rectangle& area, const uint8_t* pixels, ptrdiff_t stride, Encoder& encoder);

  [[nodiscard]] uint32_t rows_encoded() const { return rows_encoded_; }
  [[nodiscard]] bool untouched() const { return rows_encoded_ == 0 && waiting_.empty(); }

 private:
  struct Row {
    std::vector<uint8_t> pixels;
    std::map<uint32_t, uint32_t> spans;  // First column to end column.
    uint32_t filled = 0;
  };

  void Hold(uint32_t y, const Rectangle& area, const uint8_t* pixels);

  uint32_t width_;
  size_t pixel_bytes_;
  uint32_t rows_encoded_ = 0;
  std::map<uint32_t, Row> waiting_;
};

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_ROW_QUEUE_H_
