// The kernels of kernels.h on Highway vectors.
#include <algorithm>

#include "pixels/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "pixels/kernels_vector.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bellevue::core::pixels::HWY_NAMESPACE {
#if BELLEVUE_VECTOR_TARGET
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<uint8_t> kBytes;
constexpr hn::ScalableTag<uint16_t> kWords;
constexpr hn::ScalableTag<uint32_t> kPixels;
using Words = hn::Vec<decltype(kWords)>;

HWY_INLINE Words DivideBy255(Words values) {
  return hn::ShiftRight<7>(hn::MulHigh(values, hn::Set(kWords, 0x8081)));
}

size_t PremultiplyRgba8(uint8_t* pixels, size_t count, uint16_t bias) {
  constexpr size_t kStep = hn::MaxLanes(kPixels);
  constexpr size_t kPrefetchPixels = 512;
  const auto opaque = hn::Set(kPixels, 0xFF000000U);
  const Words rounding = hn::Set(kWords, bias);
  size_t done = 0;
  for (; done + kStep <= count; done += kStep) {
    hwy::Prefetch(pixels + 4 * std::min(done + kPrefetchPixels, count));
    const auto rgba = hn::BitCast(kPixels, hn::LoadU(kBytes, pixels + 4 * done));
    const auto made_opaque = hn::Or(rgba, opaque);
    if (hn::AllTrue(kPixels, hn::Eq(rgba, made_opaque))) {
      continue;
    }
    const auto low_alpha = hn::ShiftRight<24>(rgba);
    const Words alpha = hn::BitCast(kWords, hn::Or(low_alpha, hn::ShiftLeft<16>(low_alpha)));
    const Words red_blue = hn::And(hn::BitCast(kWords, rgba), hn::Set(kWords, 0xFF));
    // 255 in the place of alpha scales back to alpha.
    const Words green_alpha = hn::ShiftRight<8>(hn::BitCast(kWords, made_opaque));
    const Words scaled = hn::Or(DivideBy255(red_blue * alpha + rounding),
                                hn::ShiftLeft<8>(DivideBy255(green_alpha * alpha + rounding)));
    hn::StoreU(hn::BitCast(kBytes, scaled), kBytes, pixels + 4 * done);
  }
  return done;
}

// Byte shuffles do not cross 128 bits on x86, and at that width memory is already the limit.
size_t ShuffleBytes(const Shuffle& shuffle, const uint8_t* from, uint8_t* to, size_t count) {
  constexpr hn::Full128<uint8_t> kBlock;
  const auto sources = hn::LoadU(kBlock, shuffle.sources.data());
  const auto constants = hn::LoadU(kBlock, shuffle.constants.data());
  const size_t step = shuffle.step;
  const size_t from_step = step * shuffle.from_bytes;
  const size_t to_step = step * shuffle.to_bytes;
  // A whole block is loaded and stored, however little of it a step uses.
  const size_t reach = (Shuffle::kBytes - 1) / std::min(shuffle.from_bytes, shuffle.to_bytes) + 1;
  size_t done = 0;
  if (to_step == Shuffle::kBytes) {  // A cache line at a time.
    for (; done + 3 * step + reach <= count;
         done += 4 * step, from += 4 * from_step, to += 4 * to_step) {
      const auto moved = [&](size_t i) HWY_ATTR {
        return hn::Or(hn::TableLookupBytesOr0(hn::LoadU(kBlock, from + i * from_step), sources),
                      constants);
      };
      const auto first = moved(0);
      const auto second = moved(1);
      const auto third = moved(2);
      const auto fourth = moved(3);
      hn::StoreU(first, kBlock, to);
      hn::StoreU(second, kBlock, to + Shuffle::kBytes);
      hn::StoreU(third, kBlock, to + 2 * Shuffle::kBytes);
      hn::StoreU(fourth, kBlock, to + 3 * Shuffle::kBytes);
    }
  }
  for (; done + reach <= count; done += step, from += from_step, to += to_step) {
    const auto moved = hn::TableLookupBytesOr0(hn::LoadU(kBlock, from), sources);
    hn::StoreU(hn::Or(moved, constants), kBlock, to);
  }
  return done;
}

}  // namespace

const Kernels& VectorKernels() {
  static constexpr Kernels kKernels = {PremultiplyRgba8, ShuffleBytes};
  return kKernels;
}

#endif  // BELLEVUE_VECTOR_TARGET
}  // namespace bellevue::core::pixels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bellevue::core::pixels {

const Kernels& KernelsFor(SimdTarget target) {
  static constexpr Kernels kNone = {
      [](uint8_t*, size_t, uint16_t) { return size_t{0}; },
      [](const Shuffle&, const uint8_t*, uint8_t*, size_t) { return size_t{0}; }};
  return BELLEVUE_CHOOSE_TABLE(Kernels, target, kNone, VectorKernels);
}

}  // namespace bellevue::core::pixels
#endif
