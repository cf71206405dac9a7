// Run-time choice among the kernel tables that Highway compiles from one source.
#ifndef BELLEVUE_COMMON_SIMD_H_
#define BELLEVUE_COMMON_SIMD_H_

#include <cstdint>

// Every ARM64 processor has NEON, so Highway compiles for the compiler's own target alone. With
// auxv.h, version 1.0 would ask for AES too. SVE's vectors cannot be put in arrays.
#if defined(__aarch64__) || defined(_M_ARM64)
#define BELLEVUE_ARM64
#define HWY_COMPILE_ONLY_STATIC
#define TOOLCHAIN_MISS_SYS_AUXV_H
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#elif defined(__x86_64__) || defined(__i386__) || defined(_M_X64) || defined(_M_IX86)
// With flags such as -march=native, Highway would compile for its best target alone, which may be
// none of these.
#define HWY_BASELINE_TARGETS HWY_BASELINE_SCALAR
#ifdef BELLEVUE_DECODER_ONLY
#define HWY_DISABLED_TARGETS (~(HWY_BASELINE_SCALAR | HWY_AVX2))
#else
#define HWY_DISABLED_TARGETS (~(HWY_BASELINE_SCALAR | HWY_SSE4 | HWY_AVX2 | HWY_AVX3))
#endif
#endif

namespace bellevue::core {

enum class SimdTarget : uint8_t { kPortable, kSse4, kAvx2, kAvx512, kNeon };

// The widest target that the processor has and that a BELLEVUE_SIMD_ value allows.
SimdTarget ResolveSimd(int32_t simd);

const char* SimdName(SimdTarget target);

// A getter is null where the compiler did not build that target.
template <class Table>
using TableGetter = const Table& (*)();

template <class Table>
const Table& ChooseTable(SimdTarget target, const Table& scalar, TableGetter<Table> sse4,
                         TableGetter<Table> avx2, TableGetter<Table> avx512) {
  if (target >= SimdTarget::kAvx512 && avx512 != nullptr) {
    return avx512();
  }
  if (target >= SimdTarget::kAvx2 && avx2 != nullptr) {
    return avx2();
  }
  return target >= SimdTarget::kSse4 && sse4 != nullptr ? sse4() : scalar;
}

}  // namespace bellevue::core

// BELLEVUE_CHOOSE_TABLE is for the HWY_ONCE part of a kernel file. Only the targets for which
// BELLEVUE_VECTOR_TARGET is true need define `getter`; the scalar table is the twin of them all.
#if defined(BELLEVUE_ARM64)
#define BELLEVUE_VECTOR_TARGET 1
#define BELLEVUE_CHOOSE_TABLE(Table, target, scalar, getter) \
  ((target) == ::bellevue::core::SimdTarget::kNeon ? HWY_STATIC_DISPATCH(getter)() : (scalar))
#else
#define BELLEVUE_VECTOR_TARGET \
  (HWY_TARGET == HWY_SSE4 || HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3)
#define BELLEVUE_CHOOSE_TABLE(Table, target, scalar, getter)                    \
  ::bellevue::core::ChooseTable<Table>(target, scalar, HWY_CHOOSE_SSE4(getter), \
                                       HWY_CHOOSE_AVX2(getter), HWY_CHOOSE_AVX3(getter))
#endif

#endif  // BELLEVUE_COMMON_SIMD_H_
