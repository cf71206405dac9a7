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

// Without a branch, which would keep a loop over floats from becoming vector code.
inline float Choose(bool condition, float yes, float no) {
  const uint32_t mask = 0U - static_cast<uint32_t>(condition);
  return std::bit_cast<float>((std::bit_cast<uint32_t>(yes) & mask) |
                              (std::bit_cast<uint32_t>(no) & ~mask));
}

inline float HalfToFloat(uint16_t half) {
  const uint32_t sign = static_cast<uint32_t>(half & 0x8000) << 16;
  const uint32_t magnitude = half & 0x7FFFU;
  const float denormal = static_cast<float>(half & 0x7FFF) * 0x1p-24F;
  const uint32_t other = (magnitude << 13) + (magnitude >= 0x7C00 ? 224U << 23 : 112U << 23);
  const float size = Choose(magnitude < 0x400, denormal, std::bit_cast<float>(other));
  return std::bit_cast<float>(sign | std::bit_cast<uint32_t>(size));
}

// To the nearest, and to the even one of two.
uint16_t FloatToHalf(float value);

// Samples that are `spacing` bytes apart.
template <class Byte>
struct SampleRun {
  Byte* first;
  size_t spacing;
  SampleType type;

  [[nodiscard]] SampleRun From(size_t index) const {
    return {first + index * spacing, spacing, type};
  }
};

// The sample that stands for 1.
constexpr float UnitOf(SampleType type) {
  return type == SampleType::kUint8 ? UINT8_MAX : type == SampleType::kUint16 ? UINT16_MAX : 1;
}

inline constexpr size_t kSampleChunk = 256;

// Both take at most kSampleChunk samples, and count integers in `unit`s. Storing rounds and clamps
// those, with 0 for NaN, and returns whether none had to be clamped.
void LoadValues(SampleRun<const uint8_t> from, size_t count, float unit, float* values);
bool StoreValues(const float* values, size_t count, float unit, SampleRun<uint8_t> to);

// The same for any number, in the types' own units. Within one type, every bit is kept.
bool ConvertSamples(SampleRun<const uint8_t> from, SampleRun<uint8_t> to, size_t count);

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_SAMPLES_H_
