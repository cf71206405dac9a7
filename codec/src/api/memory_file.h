// A growing file in memory that the caller will release.
#ifndef BELLEVUE_API_MEMORY_FILE_H_
#define BELLEVUE_API_MEMORY_FILE_H_

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>
#include <tuple>

#include "common/bytes.h"
#include "common/memory.h"

namespace bellevue::core::api {

class MemoryFile {
 public:
  void Reserve(size_t capacity) {
    const Heap heap = bytes_.get_deleter();
    if (heap.is_callers()) {
      Result moved(heap.Allocate(capacity), heap);
      std::copy_n(static_cast<uint8_t*>(bytes_.get()), size_, static_cast<uint8_t*>(moved.get()));
      bytes_.swap(moved);
    } else if (void* moved = std::realloc(bytes_.get(), capacity)) {  // It seldom has to copy.
      std::ignore = bytes_.release();
      bytes_.reset(moved);
    } else {
      throw std::bad_alloc();
    }
    capacity_ = capacity;
  }

  void Append(ByteSpan bytes) {
    if (bytes.size() > capacity_ - size_) {
      Reserve(size_ + std::max(size_, bytes.size()));
    }
    std::memcpy(static_cast<uint8_t*>(bytes_.get()) + size_, bytes.data(), bytes.size());
    size_ += bytes.size();
  }

  void HandOver(uint8_t** file, size_t* file_size) {
    if (size_ != 0 && capacity_ / 4 > size_) {
      Reserve(size_);
    }
    *file = static_cast<uint8_t*>(bytes_.release());
    *file_size = size_;
  }

 private:
  Result bytes_{nullptr, Heap::Current()};
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_MEMORY_FILE_H_
