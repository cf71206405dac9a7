// Samples as numbers. Halves are converted by their bits, so no processor's mode has a say.
#ifndef BELLEVUE_COMMON_SAMPLES_H_
#define BELLEVUE_COMMON_SAMPLES_H_

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "common/pixel_format.h"

namespace bellevue::core {

template <class Sample>
Sample LoadSample(const uint8_t* bytes) {
  Sample sample;
  std::memcpy(&sample, bytes, sizeof(sample));
  return sample;
}

template <class Sample>
void StoreSample(Sample sample, uint8_t* bytes) {
  std::memcpy(bytes, &sample, sizeof(sample));
}

inline float HalfToFloat(uint16_t half) {
  const uint32_t sign = static_cast<uint32_t>(half & 0x8000) << 16;
  const uint32_t magnitude = half & 0x7FFFU;
  const uint32_t denormal = std::bit_cast<uint32_t>(static_cast<float>(magnitude) * 0x1p-24F);
  const uint32_t other = (magnitude << 13) + (magnitude >= 0x7C00 ? 224U << 23 : 112U << 23);
  return std::bit_cast<float>(sign | (magnitude < 0x400 ? denormal : other));
}

// To the nearest, and to the even one of two.
uint16_t FloatToHalf(float value);

// Samples that are `spacing` bytes apart.
template <class Byte>
struct SampleRun {
  Byte* first;
  size_t spacing;
  SampleType type;
};

// 8- and 16-bit integers stand for 0 to 1, and a uint32 for itself. Integers are rounded and
// clamped, with 0 for NaN. Within one type, every bit is kept.
void ConvertSamples(SampleRun<const uint8_t> from, SampleRun<uint8_t> to, size_t count);

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_SAMPLES_H_
