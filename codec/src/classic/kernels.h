// The classic profile's work on one row: colour, transform and quantizer, each with its inverse.
#ifndef BELLEVUE_CLASSIC_KERNELS_H_
#define BELLEVUE_CLASSIC_KERNELS_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "common/simd.h"

namespace bellevue::core::classic {

// The byte that stands for no contrast and for no chroma.
inline constexpr int kNeutral = 128;

// A row of each plane, in TGA order: grey, or blue, green, red (U, Y, V); then alpha.
using PlaneRows = std::array<uint8_t*, 4>;

// The horizontal, vertical and diagonal contrasts of a row of 2x2 blocks.
template <class Value>
struct Contrasts {
  Value* x;
  Value* y;
  Value* t;
};

// The means on either side of each block. The same row twice turns the block filter off.
struct Neighbours {
  const uint8_t* before;
  const uint8_t* after;
};

// Each kernel works on the positions from `begin` up to `end`, and touches no others.
// A decoder splits blocks too, for sizes below the stored means.
struct DecodingKernels {
  void (*merge_pixels)(const PlaneRows& planes, uint32_t channels, bool yuv, uint8_t* pixels,
                       size_t begin, size_t end);

  // A position is a block: two samples of `upper` and two of `lower`.
  void (*split_blocks)(const uint8_t* upper, const uint8_t* lower, uint8_t* means,
                       Contrasts<uint8_t> contrasts, size_t begin, size_t end);
  void (*merge_blocks)(const uint8_t* means, Contrasts<int16_t> contrasts, uint8_t* upper,
                       uint8_t* lower, size_t begin, size_t end);

  // `step` is 1 to 255. Dequantized contrasts are centred on 0, not on kNeutral.
  void (*dequantize)(const uint8_t* codes, Neighbours means, int step, int16_t* contrasts,
                     size_t begin, size_t end);
};

struct Kernels : DecodingKernels {
  void (*split_pixels)(const uint8_t* pixels, uint32_t channels, bool yuv, const PlaneRows& planes,
                       size_t begin, size_t end);
  void (*quantize)(uint8_t* contrasts, Neighbours means, int step, size_t begin, size_t end);
};

const DecodingKernels& ScalarDecodingKernels();
const DecodingKernels& DecodingKernelsFor(SimdTarget target);
const Kernels& ScalarKernels();
const Kernels& KernelsFor(SimdTarget target);

// Weights of BT.601 at full range, in 256ths. They keep every sum within 16 bits.
struct Weights {
  int red;
  int green;
  int blue;
  int bias;
};
inline constexpr Weights kYWeights = {77, 150, 29, 128};
inline constexpr Weights kUWeights = {-43, -85, 128, kNeutral * 256 + 127};
inline constexpr Weights kVWeights = {128, -107, -21, kNeutral * 256 + 127};

// The inverse, less a whole U or V for the same reason.
inline constexpr int kRedPerV = 103;
inline constexpr int kGreenPerU = -88;
inline constexpr int kGreenPerV = 73;
inline constexpr int kBluePerU = 198;

}  // namespace bellevue::core::classic

#endif  // BELLEVUE_CLASSIC_KERNELS_H_
