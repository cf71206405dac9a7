// The row operations of hosts that are worth explicit vector code. Each returns how many pixels it
// did, from the first on, and scalar code finishes the row.
#ifndef BELLEVUE_PIXELS_KERNELS_H_
#define BELLEVUE_PIXELS_KERNELS_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "common/simd.h"

namespace bellevue::core::pixels {

// Rearranges the bytes of as many pixels as fit in kBytes both before and after.
struct Shuffle {
  static constexpr size_t kBytes = 16;
  static constexpr uint8_t kNoSource = 0x80;

  size_t from_bytes = 0;  // Of a pixel.
  size_t to_bytes = 0;
  size_t step = 0;  // Pixels.
  std::array<uint8_t, kBytes> sources{};
  std::array<uint8_t, kBytes> constants{};  // Where there is no source, and otherwise 0.
};

struct Kernels {
  // Sets each colour to (colour * alpha + bias) / 255.
  size_t (*premultiply_rgba8)(uint8_t* pixels, size_t count, uint16_t bias);
  // It loads a block before it stores one, and stays within both runs.
  size_t (*shuffle)(const Shuffle& shuffle, const uint8_t* from, uint8_t* to, size_t count);
};

const Kernels& KernelsFor(SimdTarget target);

}  // namespace bellevue::core::pixels

#endif  // BELLEVUE_PIXELS_KERNELS_H_
