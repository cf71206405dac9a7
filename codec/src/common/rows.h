// Rows of bytes a stride apart.
#ifndef BELLEVUE_COMMON_ROWS_H_
#define BELLEVUE_COMMON_ROWS_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace bellevue::core {

template <class Byte>
struct RowsOf {
  Byte* first = nullptr;
  ptrdiff_t stride = 0;

  [[nodiscard]] Byte* row(size_t y) const { return first + static_cast<ptrdiff_t>(y) * stride; }
  [[nodiscard]] bool AlignedTo(size_t bytes) const {
    return (reinterpret_cast<uintptr_t>(first) | static_cast<uintptr_t>(stride)) % bytes == 0;
  }
  [[nodiscard]] RowsOf From(size_t y, size_t byte_offset = 0) const {
    return {row(y) + byte_offset, stride};
  }
};
using Rows = RowsOf<uint8_t>;
using ConstRows = RowsOf<const uint8_t>;

inline ConstRows AsConst(Rows rows) { return {rows.first, rows.stride}; }

template <class Byte>
void CopyRows(RowsOf<Byte> from, Rows to, size_t row_bytes, size_t row_count) {
  for (size_t y = 0; y < row_count; ++y) {
    std::memcpy(to.row(y), from.row(y), row_bytes);
  }
}

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_ROWS_H_
