// The kernels on Highway vectors of 16-bit lanes. The scalar ones finish the end of each row.
#include "classic/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "classic/kernels_vector.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bellevue::core::classic::HWY_NAMESPACE {
#if BELLEVUE_VECTOR_TARGET
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<int16_t> kWords;
constexpr hn::ScalableTag<uint16_t> kUnsignedWords;
constexpr hn::ScalableTag<uint8_t> kBytes;
constexpr hn::Half<decltype(kBytes)> kHalfBytes;
constexpr size_t kWordLanes = hn::MaxLanes(kWords);
constexpr size_t kByteLanes = hn::MaxLanes(kBytes);
using Words = hn::Vec<decltype(kWords)>;
using ByteVector = hn::Vec<decltype(kBytes)>;

HWY_INLINE Words Splat(int value) { return hn::Set(kWords, static_cast<int16_t>(value)); }

HWY_INLINE Words Clamp(Words values, int low, int high) {
  return hn::Min(hn::Max(values, Splat(low)), Splat(high));
}

HWY_INLINE Words LoadWidened(const uint8_t* bytes) {
  return hn::PromoteTo(kWords, hn::LoadU(kHalfBytes, bytes));
}

HWY_INLINE void StoreClamped(Words values, uint8_t* bytes) {
  hn::StoreU(hn::DemoteTo(kHalfBytes, values), kHalfBytes, bytes);
}

// Bytes are widened and narrowed in pairs, which needs no shuffle.
HWY_INLINE Words EvenBytes(ByteVector bytes) {
  return hn::And(hn::BitCast(kWords, bytes), Splat(0xFF));
}

HWY_INLINE Words HighBytes(Words values) {
  return hn::BitCast(kWords, hn::ShiftRight<8>(hn::BitCast(kUnsignedWords, values)));
}

HWY_INLINE Words OddBytes(ByteVector bytes) { return HighBytes(hn::BitCast(kWords, bytes)); }

HWY_INLINE ByteVector PairClamped(Words even, Words odd) {
  return hn::BitCast(kBytes, hn::Or(Clamp(even, 0, 255), hn::ShiftLeft<8>(Clamp(odd, 0, 255))));
}

// Three channels: red, green and blue, or what takes their places: V, Y and U.
template <class Vector>
struct Colors {
  Vector red;
  Vector green;
  Vector blue;
};

HWY_INLINE Words Weigh(Weights weights, const Colors<Words>& in) {
  return HighBytes(in.red * Splat(weights.red) + in.green * Splat(weights.green) +
                   in.blue * Splat(weights.blue) + Splat(weights.bias));
}

HWY_INLINE Colors<Words> ToYuv(const Colors<Words>& in) {
  return {Weigh(kVWeights, in), Weigh(kYWeights, in), Weigh(kUWeights, in)};
}

HWY_INLINE Colors<Words> ToRgb(const Colors<Words>& in) {
  const Words y = in.green;
  const Words u = in.blue - Splat(kNeutral);
  const Words v = in.red - Splat(kNeutral);
  const Words half = Splat(128);
  return {y + v + hn::ShiftRight<8>(v * Splat(kRedPerV) + half),
          y - v + hn::ShiftRight<8>(u * Splat(kGreenPerU) + v * Splat(kGreenPerV) + half),
          y + u + hn::ShiftRight<8>(u * Splat(kBluePerU) + half)};
}

template <Colors<Words> (*Conversion)(const Colors<Words>&)>
HWY_INLINE Colors<ByteVector> Convert(const Colors<ByteVector>& in) {
  const Colors<Words> even =
      Conversion({EvenBytes(in.red), EvenBytes(in.green), EvenBytes(in.blue)});
  const Colors<Words> odd = Conversion({OddBytes(in.red), OddBytes(in.green), OddBytes(in.blue)});
  return {PairClamped(even.red, odd.red), PairClamped(even.green, odd.green),
          PairClamped(even.blue, odd.blue)};
}

void SplitPixels(const uint8_t* pixels, uint32_t channels, bool yuv, const PlaneRows& planes,
                 size_t begin, size_t end) {
  size_t i = begin;
  for (; i + kByteLanes <= end; i += kByteLanes) {
    const uint8_t* first = pixels + i * channels;
    Colors<ByteVector> in = {hn::Zero(kBytes), hn::Zero(kBytes), hn::Zero(kBytes)};
    ByteVector alpha = hn::Zero(kBytes);
    if (channels == 1) {
      in.blue = hn::LoadU(kBytes, first);
    } else if (channels == 2) {
      hn::LoadInterleaved2(kBytes, first, in.blue, alpha);
    } else if (channels == 3) {
      hn::LoadInterleaved3(kBytes, first, in.red, in.green, in.blue);
    } else {
      hn::LoadInterleaved4(kBytes, first, in.red, in.green, in.blue, alpha);
    }
    if (channels >= 3) {
      in = yuv ? Convert<ToYuv>(in) : in;
      hn::StoreU(in.green, kBytes, planes[1] + i);
      hn::StoreU(in.red, kBytes, planes[2] + i);
    }
    hn::StoreU(in.blue, kBytes, planes[0] + i);
    if (channels % 2 == 0) {
      hn::StoreU(alpha, kBytes, planes[channels - 1] + i);
    }
  }
  ScalarKernels().split_pixels(pixels, channels, yuv, planes, i, end);
}

void MergePixels(const PlaneRows& planes, uint32_t channels, bool yuv, uint8_t* pixels,
                 size_t begin, size_t end) {
  size_t i = begin;
  for (; i + kByteLanes <= end; i += kByteLanes) {
    uint8_t* first = pixels + i * channels;
    const ByteVector first_plane = hn::LoadU(kBytes, planes[0] + i);
    const ByteVector last_plane = hn::LoadU(kBytes, planes[channels - 1] + i);
    if (channels == 1) {
      hn::StoreU(first_plane, kBytes, first);
      continue;
    }
    if (channels == 2) {
      hn::StoreInterleaved2(first_plane, last_plane, kBytes, first);
      continue;
    }
    Colors<ByteVector> out = {hn::LoadU(kBytes, planes[2] + i), hn::LoadU(kBytes, planes[1] + i),
                              first_plane};
    out = yuv ? Convert<ToRgb>(out) : out;
    if (channels == 3) {
      hn::StoreInterleaved3(out.red, out.green, out.blue, kBytes, first);
    } else {
      hn::StoreInterleaved4(out.red, out.green, out.blue, last_plane, kBytes, first);
    }
  }
  ScalarDecodingKernels().merge_pixels(planes, channels, yuv, pixels, i, end);
}

void SplitBlocks(const uint8_t* upper, const uint8_t* lower, uint8_t* means,
                 Contrasts<uint8_t> contrasts, size_t begin, size_t end) {
  size_t i = begin;
  for (; i + kWordLanes <= end; i += kWordLanes) {
    const ByteVector ab = hn::LoadU(kBytes, upper + 2 * i);
    const ByteVector cd = hn::LoadU(kBytes, lower + 2 * i);
    const Words upper_sum = EvenBytes(ab) + OddBytes(ab);
    const Words lower_sum = EvenBytes(cd) + OddBytes(cd);
    const Words upper_slope = EvenBytes(ab) - OddBytes(ab);
    const Words lower_slope = EvenBytes(cd) - OddBytes(cd);
    StoreClamped(hn::ShiftRight<2>(upper_sum + lower_sum + Splat(2)), means + i);
    StoreClamped(hn::ShiftRight<2>(upper_slope + lower_slope + Splat(514)), contrasts.x + i);
    StoreClamped(hn::ShiftRight<2>(upper_sum - lower_sum + Splat(514)), contrasts.y + i);
    StoreClamped(hn::ShiftRight<2>(upper_slope - lower_slope + Splat(514)), contrasts.t + i);
  }
  ScalarDecodingKernels().split_blocks(upper, lower, means, contrasts, i, end);
}

void MergeBlocks(const uint8_t* means, Contrasts<int16_t> contrasts, uint8_t* upper, uint8_t* lower,
                 size_t begin, size_t end) {
  size_t i = begin;
  for (; i + kWordLanes <= end; i += kWordLanes) {
    const Words m = LoadWidened(means + i);
    const Words x = hn::LoadU(kWords, contrasts.x + i);
    const Words y = hn::LoadU(kWords, contrasts.y + i);
    const Words t = hn::LoadU(kWords, contrasts.t + i);
    hn::StoreU(PairClamped(m + y + (x + t), m + y - (x + t)), kBytes, upper + 2 * i);
    hn::StoreU(PairClamped(m - y + (x - t), m - y - (x - t)), kBytes, lower + 2 * i);
  }
  ScalarDecodingKernels().merge_blocks(means, contrasts, upper, lower, i, end);
}

HWY_INLINE Words Prediction(Neighbours means, size_t i) {
  return hn::ShiftRight<3>(LoadWidened(means.before + i) - LoadWidened(means.after + i));
}

void Quantize(uint8_t* contrasts, Neighbours means, int step, size_t begin, size_t end) {
  // n / step equals (n + 1) * (65535 / step) >> 16 for all n and step up to 255.
  const auto reciprocal = hn::Set(kUnsignedWords, static_cast<uint16_t>(65535 / step));
  size_t i = begin;
  for (; i + kWordLanes <= end; i += kWordLanes) {
    const Words residual =
        Clamp(LoadWidened(contrasts + i) - Prediction(means, i), 0, 255) - Splat(kNeutral);
    const auto rounded = hn::BitCast(kUnsignedWords, hn::Abs(residual) + Splat(step / 2 + 1));
    const Words magnitude = hn::BitCast(kWords, hn::MulHigh(rounded, reciprocal));
    const Words sign = hn::ShiftRight<15>(residual);
    StoreClamped(hn::Xor(magnitude, sign) - sign + Splat(kNeutral), contrasts + i);
  }
  ScalarKernels().quantize(contrasts, means, step, i, end);
}

void Dequantize(const uint8_t* codes, Neighbours means, int step, int16_t* contrasts, size_t begin,
                size_t end) {
  size_t i = begin;
  for (; i + kWordLanes <= end; i += kWordLanes) {
    const Words residual = (LoadWidened(codes + i) - Splat(kNeutral)) * Splat(step);
    hn::StoreU(Clamp(residual, -128, 127) + Prediction(means, i), kWords, contrasts + i);
  }
  ScalarDecodingKernels().dequantize(codes, means, step, contrasts, i, end);
}

constexpr DecodingKernels kDecoding = {MergePixels, SplitBlocks, MergeBlocks, Dequantize};

}  // namespace

const DecodingKernels& VectorDecodingKernels() { return kDecoding; }

const Kernels& VectorKernels() {
  static constexpr Kernels kKernels = {kDecoding, SplitPixels, Quantize};
  return kKernels;
}

#endif  // BELLEVUE_VECTOR_TARGET
}  // namespace bellevue::core::classic::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bellevue::core::classic {

const DecodingKernels& DecodingKernelsFor(SimdTarget target) {
  return BELLEVUE_CHOOSE_TABLE(DecodingKernels, target, ScalarDecodingKernels(),
                               VectorDecodingKernels);
}

const Kernels& KernelsFor(SimdTarget target) {
  return BELLEVUE_CHOOSE_TABLE(Kernels, target, ScalarKernels(), VectorKernels);
}

}  // namespace bellevue::core::classic
#endif
