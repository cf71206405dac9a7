// Zstandard's contexts, in the current heap.
#ifndef BELLEVUE_COMMON_ZSTANDARD_CONTEXTS_H_
#define BELLEVUE_COMMON_ZSTANDARD_CONTEXTS_H_

#define ZSTD_STATIC_LINKING_ONLY  // For custom allocators, which shared builds have too.
#include <zstd.h>
#include <zstd_errors.h>

#include <new>

#include "common/memory.h"

namespace bellevue::core {

inline constexpr ZSTD_customMem kZstandardMemory = {
    [](void* /*user*/, size_t size) { return AllocateOrNull(size); },
    [](void* /*user*/, void* memory) { Release(memory); }, nullptr};

// Both are kinds of Spare.
struct Compressor {
  using Object = ZSTD_CCtx;
  static Object* Create() { return ZSTD_createCCtx_advanced(kZstandardMemory); }
  static void Destroy(Object* context) { ZSTD_freeCCtx(context); }
  static bool IsWorthKeeping(Object* context) { return ZSTD_sizeof_CCtx(context) <= 1 << 21; }
};

struct Decompressor {
  using Object = ZSTD_DCtx;
  static Object* Create() { return ZSTD_createDCtx_advanced(kZstandardMemory); }
  static void Destroy(Object* context) { ZSTD_freeDCtx(context); }
  static bool IsWorthKeeping(Object* /*context*/) { return true; }
};

inline void ThrowIfOutOfMemory(size_t result) {
  if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation) {
    throw std::bad_alloc();
  }
}

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_ZSTANDARD_CONTEXTS_H_
