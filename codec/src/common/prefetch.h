// A hint to the processor, in the words of each compiler.
#ifndef BELLEVUE_COMMON_PREFETCH_H_
#define BELLEVUE_COMMON_PREFETCH_H_

#include <cstddef>

#if !defined(__GNUC__) && (defined(_M_X64) || defined(_M_IX86))
#include <xmmintrin.h>
#endif

namespace bellevue::core {

inline constexpr size_t kCacheLine = 64;

// Into the second-level cache.
inline void Prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__)
  __builtin_prefetch(address, 0, 2);
#elif defined(_M_X64) || defined(_M_IX86)
  _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T1);
#endif
}

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_PREFETCH_H_
