// Memory for pixels and tiles, from the allocator of the context that the thread is working for.
#ifndef BELLEVUE_COMMON_MEMORY_H_
#define BELLEVUE_COMMON_MEMORY_H_

#include <bellevue/bellevue.h>

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

namespace bellevue::core {

// The caller's allocator, or the system's.
class Heap {
 public:
  Heap() = default;
  explicit Heap(const bellevue_context& context)
      : allocate_(context.allocate), release_(context.release), user_(context.allocator_user) {}

  [[nodiscard]] bool is_callers() const { return allocate_ != nullptr; }
  // Throws std::bad_alloc.
  [[nodiscard]] void* Allocate(size_t size) const;
  void Release(void* memory) const noexcept;
  void operator()(void* memory) const noexcept { Release(memory); }

  // Has the thread work for a heap. Every API call opens one, and so does every worker.
  class Scope {
   public:
    explicit Scope(const Heap& heap);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    const Heap* outer_;
  };
  static Heap Current();

 private:
  bellevue_allocate_fn allocate_ = nullptr;
  bellevue_release_fn release_ = nullptr;
  void* user_ = nullptr;
};

// What the library hands over, for the caller to release.
using Result = std::unique_ptr<void, Heap>;

// From the current heap, aligned as by malloc. A block remembers its heap, so it can be released at
// any time and on any thread.
void* Allocate(size_t size);
void* AllocateOrNull(size_t size) noexcept;
void Release(void* memory) noexcept;

struct Releaser {
  void operator()(void* memory) const noexcept { Release(memory); }
};

template <class T>
struct Allocator {
  static_assert(alignof(T) <= alignof(std::max_align_t));
  using value_type = T;

  Allocator() = default;
  template <class Other>
  Allocator(const Allocator<Other>& /*other*/) noexcept {}

  // NOLINTNEXTLINE(bugprone-sizeof-expression): T may be a pointer.
  T* allocate(size_t count) { return static_cast<T*>(Allocate(count * sizeof(T))); }
  void deallocate(T* memory, size_t /*count*/) noexcept { Release(memory); }
  bool operator==(const Allocator&) const = default;
};

// For all that grows with an image, and never for a static table, which would outlive its heap.
template <class T>
using Vector = std::vector<T, Allocator<T>>;

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_MEMORY_H_
