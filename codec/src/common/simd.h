// Run-time choice among the kernel tables that Highway compiles from one source.
#ifndef BELLEVUE_COMMON_SIMD_H_
#define BELLEVUE_COMMON_SIMD_H_

#include <cstdint>

namespace bellevue::core {

enum class SimdTarget : uint8_t { kPortable, kSse4, kAvx2, kAvx512, kNeon };

// The widest target that the processor has and that a BELLEVUE_SIMD_ value allows.
SimdTarget ResolveSimd(int32_t simd);

const char* SimdName(SimdTarget target);

// A getter is null where the compiler did not build that target.
template <class Table>
using TableGetter = const Table& (*)();

template <class Table>
const Table& ChooseTable(SimdTarget target, const Table& plain, TableGetter<Table> sse4,
                         TableGetter<Table> avx2, TableGetter<Table> avx512,
                         TableGetter<Table> neon) {
  if (target == SimdTarget::kNeon) {
    return neon != nullptr ? neon() : plain;
  }
  if (target >= SimdTarget::kAvx512 && avx512 != nullptr) {
    return avx512();
  }
  if (target >= SimdTarget::kAvx2 && avx2 != nullptr) {
    return avx2();
  }
  return target >= SimdTarget::kSse4 && sse4 != nullptr ? sse4() : plain;
}

}  // namespace bellevue::core

// For the HWY_ONCE part of a kernel file. Only the targets named here need define `getter` with
// vectors; the plain table is the portable twin of them all.
#define BELLEVUE_CHOOSE_TABLE(Table, target, plain, getter)                              \
  ::bellevue::core::ChooseTable<Table>(target, plain, HWY_CHOOSE_SSE4(getter),           \
                                       HWY_CHOOSE_AVX2(getter), HWY_CHOOSE_AVX3(getter), \
                                       HWY_CHOOSE_NEON(getter))

// True inside a Highway target that BELLEVUE_CHOOSE_TABLE can select.
#define BELLEVUE_VECTOR_TARGET                                                   \
  (HWY_TARGET == HWY_SSE4 || HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3 || \
   HWY_TARGET == HWY_NEON)

#endif  // BELLEVUE_COMMON_SIMD_H_
