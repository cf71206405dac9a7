// The bytes of a file, in memory or behind a callback.
#ifndef BELLEVUE_CONTAINER_SOURCE_H_
#define BELLEVUE_CONTAINER_SOURCE_H_

#include <bellevue/bellevue.h>

#include <cstddef>
#include <cstdint>
#include <string>

#include "common/bytes.h"
#include "common/failure.h"
#include "common/profile.h"

namespace bellevue::core::container {

class Source final : public PayloadSource {
 public:
  explicit Source(ByteSpan file) : memory_(file.data()), size_(file.size()) {}
  Source(bellevue_read_fn read, void* user, uint64_t size)
      : read_(read), user_(user), size_(size) {}

  // From now on, offsets count from `offset` and only `size` bytes can be read.
  void Narrow(uint64_t offset, uint64_t size) {
    start_ += offset;
    size_ = size;
  }

  [[nodiscard]] uint64_t size() const override { return size_; }

  ByteSpan Read(uint64_t offset, size_t count, Bytes& storage) override {
    if (offset > size_ || count > size_ - offset) {
      FailDamaged("the index points outside the payload");
    }
    if (count == 0) {
      return {};
    }
    if (read_ == nullptr) {
      return {memory_ + start_ + offset, count};
    }
    if (storage.size() < count) {
      storage.resize(count);
    }
    if (read_(user_, start_ + offset, storage.data(), count) != 0) {
      throw Failure(BELLEVUE_ERROR_IO, "cannot read " + std::to_string(count) +
                                           " bytes at offset " + std::to_string(start_ + offset));
    }
    return {storage.data(), count};
  }

 private:
  const uint8_t* memory_ = nullptr;
  bellevue_read_fn read_ = nullptr;
  void* user_ = nullptr;
  uint64_t start_ = 0;
  uint64_t size_;
};

}  // namespace bellevue::core::container

#endif  // BELLEVUE_CONTAINER_SOURCE_H_
