#include "common/samples.h"

#include <algorithm>
#include <array>
#include <limits>

namespace bellevue::core {
namespace {

// Samples are brought side by side first, so that the arithmetic becomes vector code.
template <class Sample, class Convert>
void Load(SampleRun<const uint8_t> from, size_t count, float* values, Convert convert) {
  std::array<Sample, kSampleChunk> samples;
  for (size_t i = 0; i < count; ++i) {
    samples[i] = LoadSample<Sample>(from.first + i * from.spacing);
  }
  for (size_t i = 0; i < count; ++i) {
    values[i] = convert(samples[i]);
  }
}

template <class Sample, class Convert>
void Store(const float* values, size_t count, SampleRun<uint8_t> to, Convert convert) {
  std::array<decltype(convert(0)), kSampleChunk> samples;
  for (size_t i = 0; i < count; ++i) {
    samples[i] = convert(values[i]);
  }
  for (size_t i = 0; i < count; ++i) {
    StoreSample(static_cast<Sample>(samples[i]), to.first + i * to.spacing);
  }
}

template <class Sample>
void LoadIntegers(SampleRun<const uint8_t> from, size_t count, float* values, float unit) {
  Load<Sample>(from, count, values,
               [unit](Sample sample) { return static_cast<float>(sample) / unit; });
}

template <class Sample>
bool StoreIntegers(const float* values, size_t count, SampleRun<uint8_t> to, float unit) {
  const float low = -0.5F / unit;
  const float high = (static_cast<float>(std::numeric_limits<Sample>::max()) + 0.5F) / unit;
  uint32_t outside = 0;
  for (size_t i = 0; i < count; ++i) {
    outside |= (values[i] >= low ? 0U : 1U) | (values[i] < high ? 0U : 1U);
  }
  Store<Sample>(values, count, to, [=](float value) {
    if constexpr (sizeof(Sample) == 4) {
      return static_cast<uint32_t>(value > 0 ? std::min(value + 0.5, 0xFFFFFFFFp0) : 0);
    } else {
      const float most = std::numeric_limits<Sample>::max() / unit;
      const float within = Choose(value > 0, Choose(value < most, value, most), 0);
      // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is not negative, and lround is a call.
      return static_cast<int32_t>(double{within} * unit + 0.5);
    }
  });
  return outside == 0;
}

template <size_t kBytes>
void Copy(SampleRun<const uint8_t> from, SampleRun<uint8_t> to, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    std::memcpy(to.first + i * to.spacing, from.first + i * from.spacing, kBytes);
  }
}

template <class From, class To>
void ChangeDepth(SampleRun<const uint8_t> from, SampleRun<uint8_t> to, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    const uint32_t sample = LoadSample<From>(from.first + i * from.spacing);
    StoreSample(static_cast<To>(sizeof(To) == 2 ? sample * 257 : (sample + 128) / 257),
                to.first + i * to.spacing);
  }
}

}  // namespace

uint16_t FloatToHalf(float value) {
  const auto bits = std::bit_cast<uint32_t>(value);
  const uint32_t sign = bits >> 16 & 0x8000;
  const uint32_t magnitude = bits & 0x7FFFFFFF;
  if (magnitude > 0x7F800000) {
    return static_cast<uint16_t>(sign | 0x7E00 | (magnitude >> 13 & 0x1FF));
  }
  const uint32_t exponent = magnitude >> 23;
  const bool normal = exponent > 112;
  const uint32_t wide = normal ? magnitude - (112U << 23) : (magnitude & 0x7FFFFF) | 0x800000;
  const uint32_t dropped = normal ? 13 : std::min(126 - exponent, 25U);
  const uint32_t rounded = (wide + (1U << (dropped - 1)) - 1 + (wide >> dropped & 1)) >> dropped;
  return static_cast<uint16_t>(sign | std::min(rounded, 0x7C00U));
}

void LoadValues(SampleRun<const uint8_t> from, size_t count, float unit, float* values) {
  switch (from.type) {
    case SampleType::kUint8:
      return LoadIntegers<uint8_t>(from, count, values, unit);
    case SampleType::kUint16:
      return LoadIntegers<uint16_t>(from, count, values, unit);
    case SampleType::kUint32:
      return LoadIntegers<uint32_t>(from, count, values, unit);
    case SampleType::kHalf:
      return Load<uint16_t>(from, count, values, [](uint16_t half) { return HalfToFloat(half); });
    case SampleType::kFloat:
      return Copy<4>(from, {reinterpret_cast<uint8_t*>(values), 4, from.type}, count);
  }
}

bool StoreValues(const float* values, size_t count, float unit, SampleRun<uint8_t> to) {
  switch (to.type) {
    case SampleType::kUint8:
      return StoreIntegers<uint8_t>(values, count, to, unit);
    case SampleType::kUint16:
      return StoreIntegers<uint16_t>(values, count, to, unit);
    case SampleType::kUint32:
      return StoreIntegers<uint32_t>(values, count, to, unit);
    case SampleType::kHalf:
      Store<uint16_t>(values, count, to, [](float value) { return FloatToHalf(value); });
      break;
    case SampleType::kFloat:
      Copy<4>({reinterpret_cast<const uint8_t*>(values), 4, to.type}, to, count);
  }
  return true;
}

bool ConvertSamples(SampleRun<const uint8_t> from, SampleRun<uint8_t> to, size_t count) {
  if (from.type == to.type) {
    const size_t bytes = TraitsOf(to.type).bytes;
    (bytes == 1 ? Copy<1> : bytes == 2 ? Copy<2> : Copy<4>)(from, to, count);
    return true;
  }
  if (UnitOf(from.type) != 1 && UnitOf(to.type) != 1) {
    (to.type == SampleType::kUint8 ? ChangeDepth<uint16_t, uint8_t>
                                   : ChangeDepth<uint8_t, uint16_t>)(from, to, count);
    return true;
  }
  std::array<float, kSampleChunk> values;
  bool within = true;
  for (size_t done = 0; done < count; done += kSampleChunk) {
    const size_t part = std::min(kSampleChunk, count - done);
    LoadValues(from.From(done), part, UnitOf(from.type), values.data());
    within = StoreValues(values.data(), part, UnitOf(to.type), to.From(done)) && within;
  }
  return within;
}

}  // namespace bellevue::core
