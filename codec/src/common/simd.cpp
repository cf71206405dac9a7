#include "common/simd.h"

#include <bellevue/bellevue.h>

#include <algorithm>

#if defined(_MSC_VER)
#include <hwy/targets.h>
#endif

namespace bellevue::core {
namespace {

// The compiler's probe stands in for Highway's, whose library takes 5 ms to load in version 1.0.
SimdTarget WidestSupported() {
#if defined(BELLEVUE_ARM64)
  return SimdTarget::kNeon;
#elif defined(_MSC_VER)
  const int64_t targets = hwy::SupportedTargets();
  if ((targets & HWY_AVX2) == 0) {
    return (targets & HWY_SSE4) != 0 ? SimdTarget::kSse4 : SimdTarget::kPortable;
  }
  return (targets & HWY_AVX3) != 0 ? SimdTarget::kAvx512 : SimdTarget::kAvx2;
#elif defined(__x86_64__) || defined(__i386__)
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("pclmul") ||
      !__builtin_cpu_supports("aes")) {
    return SimdTarget::kPortable;
  }
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") ||
      !__builtin_cpu_supports("fma")) {
    return SimdTarget::kSse4;
  }
  if (!__builtin_cpu_supports("avx512vl") || !__builtin_cpu_supports("avx512dq") ||
      !__builtin_cpu_supports("avx512bw")) {
    return SimdTarget::kAvx2;
  }
  return SimdTarget::kAvx512;
#else
  return SimdTarget::kPortable;
#endif
}

}  // namespace

SimdTarget ResolveSimd(int32_t simd) {
  const SimdTarget widest = WidestSupported();
  if (simd == BELLEVUE_SIMD_PORTABLE) {
    return SimdTarget::kPortable;
  }
  if (widest == SimdTarget::kNeon) {
    return widest;
  }
#ifdef BELLEVUE_DECODER_ONLY
  return widest >= SimdTarget::kAvx2 && simd != BELLEVUE_SIMD_SSE4 ? SimdTarget::kAvx2
                                                                   : SimdTarget::kPortable;
#else
  switch (simd) {
    case BELLEVUE_SIMD_SSE4:
      return std::min(widest, SimdTarget::kSse4);
    case BELLEVUE_SIMD_AVX2:
      return std::min(widest, SimdTarget::kAvx2);
    default:
      return widest;
  }
#endif
}

const char* SimdName(SimdTarget target) {
  switch (target) {
    case SimdTarget::kSse4:
      return "SSE4";
    case SimdTarget::kAvx2:
      return "AVX2";
    case SimdTarget::kAvx512:
      return "AVX-512";
    case SimdTarget::kNeon:
      return "NEON";
    case SimdTarget::kPortable:
      break;
  }
  return "portable";
}

}  // namespace bellevue::core
