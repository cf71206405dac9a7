// Room for one batch of rows, for callers whose own rows cannot be used where they lie.
#ifndef BELLEVUE_API_ROW_STORE_H_
#define BELLEVUE_API_ROW_STORE_H_

#include <cstddef>
#include <cstdint>

#include "common/buffer.h"
#include "common/profile.h"

namespace bellevue::core::api {

class RowStore {
 public:
  // Allocates on first use. The content is kept unless more room is needed than before.
  Rows Reserve(size_t row_bytes, uint32_t row_count) {
    if (buffer_.size() < row_bytes * row_count) {
      buffer_ = {};
      buffer_ = RawBuffer(row_bytes * row_count);
    }
    return {buffer_.data(), static_cast<ptrdiff_t>(row_bytes)};
  }

 private:
  RawBuffer buffer_;
};

// The profiles may treat the rows of a single type as arrays of it.
template <class Byte>
bool IsAligned(RowsOf<Byte> rows, const PixelFormat& format) {
  const size_t bytes = format.widest_sample_bytes();
  return bytes * format.size() != format.pixel_bytes() || rows.AlignedTo(bytes);
}

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_ROW_STORE_H_
