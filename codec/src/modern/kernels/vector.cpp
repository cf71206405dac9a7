// The vector kernels: Highway compiles the parts included here once for each target.
#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "common/prefetch.h"
#include "modern/base/distributions.h"
#include "modern/kernels/kernels.h"
#include "modern/kernels/lane_shuffles.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modern/kernels/vector.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Arrays of vectors stay in registers only if their loops are unrolled.
#define BELLEVUE_UNROLL _Pragma("GCC unroll 8")

HWY_BEFORE_NAMESPACE();
namespace bellevue::core::modern::HWY_NAMESPACE {

#if BELLEVUE_VECTOR_TARGET

namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Each part may use those before it.
// clang-format off
#include "modern/kernels/transform-inl.h"
#include "modern/kernels/colour-inl.h"
#include "modern/kernels/codes-inl.h"
#include "modern/kernels/residual-inl.h"
#include "modern/kernels/median-inl.h"
#include "modern/kernels/palette-inl.h"
#include "modern/kernels/context-inl.h"
#include "modern/kernels/entropy-inl.h"
// clang-format on

template <class T>
constexpr Kernels<T> kTable = {
    ToPlanes<T>,       FromPlanes<T>,   Split<T>,         SplitPixels<T>,    FilterX<T>,
    FilterY<T, false>, FilterT<T>,      FilterY<T, true>, Merge<T>,          MergePixels<T>,
    MergeCodes<T>,     Quantize<T>,     Dequantize<T>,    Predict<T>,        Unpredict<T>,
    Difference<T>,     Undifference<T>, NonzeroGroups<T>, SubtractMedian<T>, AddMedian<T>,
    Classify<T>,       Encode<T>,       Decode<T>};

}  // namespace

const KernelSet& VectorKernels() {
  static constexpr KernelSet kSet = {kTable<int16_t>, kTable<int32_t>, ExpandSmallPalette};
  return kSet;
}

#endif

}  // namespace bellevue::core::modern::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bellevue::core::modern {

const KernelSet& KernelsFor(SimdTarget target) {
  return BELLEVUE_CHOOSE_TABLE(KernelSet, target, PlainKernels(), VectorKernels);
}

}  // namespace bellevue::core::modern
#endif
