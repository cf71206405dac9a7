#include "common/memory.h"

#include <cstdint>
#include <cstdlib>
#include <utility>

namespace bellevue::core {
namespace {

thread_local const Heap* current_heap = nullptr;

struct alignas(std::max_align_t) BlockHeader {
  Heap heap;
};

}  // namespace

void* Heap::Allocate(size_t size) const {
  void* memory = is_callers() ? allocate_(user_, size) : std::malloc(size);
  if (memory == nullptr) {
    throw std::bad_alloc();
  }
  return memory;
}

void Heap::Release(void* memory) const noexcept {
  if (is_callers()) {
    release_(user_, memory);
  } else {
    std::free(memory);
  }
}

Heap::Scope::Scope(const Heap& heap) : outer_(std::exchange(current_heap, &heap)) {}

Heap::Scope::~Scope() { current_heap = outer_; }

Heap Heap::Current() { return current_heap != nullptr ? *current_heap : Heap(); }

void* Allocate(size_t size) {
  if (size > PTRDIFF_MAX - sizeof(BlockHeader)) {
    throw std::bad_alloc();
  }
  const Heap heap = Heap::Current();
  return new (heap.Allocate(sizeof(BlockHeader) + size)) BlockHeader{heap} + 1;
}

void* AllocateOrNull(size_t size) noexcept {
  try {
    return Allocate(size);
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

void Release(void* memory) noexcept {
  if (memory != nullptr) {
    BlockHeader* header = static_cast<BlockHeader*>(memory) - 1;
    Heap(header->heap).Release(header);
  }
}

}  // namespace bellevue::core
