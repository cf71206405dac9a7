// Owned bytes that are not filled with zeros first, so untouched pages cost nothing.
#ifndef BELLEVUE_COMMON_BUFFER_H_
#define BELLEVUE_COMMON_BUFFER_H_

#include <cstddef>
#include <cstdint>
#include <memory>

#include "common/bytes.h"

namespace bellevue::core {

class RawBuffer {
 public:
  RawBuffer() = default;
  explicit RawBuffer(size_t size) : bytes_(static_cast<uint8_t*>(Allocate(size))), size_(size) {}

  [[nodiscard]] uint8_t* data() const { return bytes_.get(); }
  [[nodiscard]] size_t size() const { return bytes_ ? size_ : 0; }
  [[nodiscard]] ByteSpan span() const { return {data(), size()}; }

 private:
  std::unique_ptr<uint8_t, Releaser> bytes_;
  size_t size_ = 0;
};

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_BUFFER_H_
