#include "common/samples.h"

#include <algorithm>
#include <array>
#include <limits>

namespace bellevue::core {
namespace {

constexpr size_t kChunk = 256;

template <class Sample>
constexpr double kFullScale = sizeof(Sample) == 4 ? 1 : std::numeric_limits<Sample>::max();

template <class Sample, class Convert>
void Read(SampleRun<const uint8_t> from, size_t count, double* values, Convert convert) {
  for (size_t i = 0; i < count; ++i) {
    values[i] = convert(LoadSample<Sample>(from.first + i * from.spacing));
  }
}

template <class Convert>
void Write(const double* values, size_t count, SampleRun<uint8_t> to, Convert convert) {
  for (size_t i = 0; i < count; ++i) {
    StoreSample(convert(values[i]), to.first + i * to.spacing);
  }
}

template <class Sample>
constexpr auto kFromInteger = [](Sample sample) { return sample / kFullScale<Sample>; };

template <class Sample>
constexpr auto kToInteger = [](double value) {
  constexpr double kLargest = std::numeric_limits<Sample>::max();
  return static_cast<Sample>(value > 0 ? std::min(value * kFullScale<Sample> + 0.5, kLargest) : 0);
};

void ReadValues(SampleRun<const uint8_t> from, size_t count, double* values) {
  switch (from.type) {
    case SampleType::kUint8:
      return Read<uint8_t>(from, count, values, kFromInteger<uint8_t>);
    case SampleType::kUint16:
      return Read<uint16_t>(from, count, values, kFromInteger<uint16_t>);
    case SampleType::kUint32:
      return Read<uint32_t>(from, count, values, kFromInteger<uint32_t>);
    case SampleType::kHalf:
      return Read<uint16_t>(from, count, values, [](uint16_t half) { return HalfToFloat(half); });
    case SampleType::kFloat:
      return Read<float>(from, count, values, [](float value) { return value; });
  }
}

void WriteValues(const double* values, size_t count, SampleRun<uint8_t> to) {
  switch (to.type) {
    case SampleType::kUint8:
      return Write(values, count, to, kToInteger<uint8_t>);
    case SampleType::kUint16:
      return Write(values, count, to, kToInteger<uint16_t>);
    case SampleType::kUint32:
      return Write(values, count, to, kToInteger<uint32_t>);
    case SampleType::kHalf:
      return Write(values, count, to,
                   [](double value) { return FloatToHalf(static_cast<float>(value)); });
    case SampleType::kFloat:
      return Write(values, count, to, [](double value) { return static_cast<float>(value); });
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

void ConvertSamples(SampleRun<const uint8_t> from, SampleRun<uint8_t> to, size_t count) {
  if (from.type == to.type) {
    const size_t bytes = TraitsOf(to.type).bytes;
    for (size_t i = 0; i < count; ++i) {
      std::copy_n(from.first + i * from.spacing, bytes, to.first + i * to.spacing);
    }
    return;
  }
  std::array<double, kChunk> values;
  for (size_t done = 0; done < count; done += kChunk) {
    const size_t part = std::min(kChunk, count - done);
    ReadValues({from.first + done * from.spacing, from.spacing, from.type}, part, values.data());
    WriteValues(values.data(), part, {to.first + done * to.spacing, to.spacing, to.type});
  }
}

}  // namespace bellevue::core
