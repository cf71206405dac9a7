// Scratch memory that is taken in order, left uninitialized and reused from tile to tile.
#ifndef BELLEVUE_MODERN_BASE_ARENA_H_
#define BELLEVUE_MODERN_BASE_ARENA_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "common/memory.h"

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define BELLEVUE_ADDRESS_SANITIZER
#endif
#elif defined(__SANITIZE_ADDRESS__)
#define BELLEVUE_ADDRESS_SANITIZER
#endif
#ifdef BELLEVUE_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#endif

namespace bellevue::core::modern {

constexpr size_t RoundUp(size_t value, size_t unit) { return (value + unit - 1) / unit * unit; }

class Arena {
 public:
  // Gives back all that was taken during its life.
  class Scope {
   public:
    explicit Scope(Arena& arena) : arena_(arena), blocks_(arena.active_), used_(arena.used_) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { arena_.Rewind(blocks_, used_); }

   private:
    Arena& arena_;
    size_t blocks_;
    size_t used_;
  };

  explicit Arena(size_t block_bytes) : block_bytes_(block_bytes) {}

  template <class T>
  T* Take(size_t count) {
    const size_t bytes = RoundUp(count * sizeof(T), kAlignment);
    if (kBlockEach || active_ == 0 || used_ + bytes > blocks_[active_ - 1].size) {
      OpenBlock(bytes);
    }
    void* memory = blocks_[active_ - 1].start + used_;
    used_ += bytes;
    return static_cast<T*>(memory);
  }

  template <class T>
  T* TakeZeroed(size_t count) {
    T* memory = Take<T>(count);
    std::fill_n(memory, count, T{});
    return memory;
  }

  [[nodiscard]] size_t block_bytes() const { return block_bytes_; }

  void Clear() { Rewind(0, 0); }

 private:
  static constexpr size_t kAlignment = 64;
  static constexpr size_t kSlack = kAlignment - alignof(std::max_align_t);
  // AddressSanitizer sees an overrun only between separate allocations.
#ifdef BELLEVUE_ADDRESS_SANITIZER
  static constexpr bool kBlockEach = true;
#else
  static constexpr bool kBlockEach = false;
#endif

  struct Block {
    std::unique_ptr<uint8_t, Releaser> memory;
    uint8_t* start = nullptr;
    size_t size = 0;
  };

  void OpenBlock(size_t bytes) {
    if (active_ == blocks_.size()) {
      blocks_.emplace_back();
    }
    Block& block = blocks_[active_];
    if (block.size < bytes || !block.memory) {
      const size_t size = kBlockEach ? bytes : std::max(bytes, block_bytes_);
      block.memory.reset(static_cast<uint8_t*>(Allocate(size + kSlack)));
      block.start =
          block.memory.get() + (0 - reinterpret_cast<uintptr_t>(block.memory.get())) % kAlignment;
      block.size = size;
#ifdef BELLEVUE_ADDRESS_SANITIZER
      ASAN_POISON_MEMORY_REGION(block.memory.get(), block.start - block.memory.get());
      ASAN_POISON_MEMORY_REGION(block.start + size, block.memory.get() + kSlack - block.start);
#endif
    }
    ++active_;
    used_ = 0;
  }

  void Rewind(size_t active, size_t used) {
    active_ = active;
    used_ = used;
    if (kBlockEach) {
      blocks_.erase(blocks_.begin() + static_cast<ptrdiff_t>(active), blocks_.end());
    }
  }

  size_t block_bytes_;
  Vector<Block> blocks_;
  size_t active_ = 0;
  size_t used_ = 0;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_BASE_ARENA_H_
