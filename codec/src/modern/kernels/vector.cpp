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
constexpr DecodingKernels<T> kDecoding = {
    FromPlanes<T>, FilterY<T, true>, Merge<T>,        MergePixels<T>, MergeCodes<T>,
    Dequantize<T>, Unpredict<T>,     Undifference<T>, AddMedian<T>,   Decode<T>};

template <class T>
constexpr Kernels<T> kTable = {kDecoding<T>, ToPlanes<T>,       Split<T>,         SplitPixels<T>,
                               FilterX<T>,   FilterY<T, false>, FilterT<T>,       Quantize<T>,
                               Predict<T>,   Difference<T>,     NonzeroGroups<T>, SubtractMedian<T>,
                               Classify<T>,  Encode<T>};

}  // namespace

const DecodingKernelSet& VectorDecodingKernels() {
  static constexpr DecodingKernelSet kSet = {kDecoding<int16_t>, kDecoding<int32_t>,
                                             ExpandSmallPalette};
  return kSet;
}

#ifndef BELLEVUE_DECODER_ONLY
const KernelSet& VectorKernels() {
  static constexpr KernelSet kSet = {kTable<int16_t>, kTable<int32_t>, ExpandSmallPalette};
  return kSet;
}
#endif

#endif

}  // namespace bellevue::core::modern::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bellevue::core::modern {

const DecodingKernelSet& DecodingKernelsFor(SimdTarget target) {
  return BELLEVUE_CHOOSE_TABLE(DecodingKernelSet, target, ScalarDecodingKernels(),
                               VectorDecodingKernels);
}

#ifndef BELLEVUE_DECODER_ONLY
const KernelSet& KernelsFor(SimdTarget target) {
  return BELLEVUE_CHOOSE_TABLE(KernelSet, target, ScalarKernels(), VectorKernels);
}
#endif

}  // namespace bellevue::core::modern
#endif
