// Room for one batch of rows, for callers whose own rows cannot be used where they lie.
#ifndef BELLEVUE_API_ROW_STORE_H_
#define BELLEVUE_API_ROW_STORE_H_

#include <bellevue/bellevue.h>

#include <cstddef>
#include <cstdint>
#include <cstring>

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

template <class Byte>
void CopyRows(RowsOf<Byte> from, Rows to, size_t row_bytes, uint32_t row_count) {
  for (uint32_t y = 0; y < row_count; ++y) {
    std::memcpy(to.row(y), from.row(y), row_bytes);
  }
}

// The profiles may treat 16-bit rows as arrays of uint16_t.
template <class Byte>
bool IsAligned(RowsOf<Byte> rows, const bellevue_image& image) {
  const auto address = reinterpret_cast<uintptr_t>(rows.first);
  return image.bits == 8 || (address % 2 == 0 && rows.stride % 2 == 0);
}

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_ROW_STORE_H_
