#include "formats/samples.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

namespace bellevue::tools {
namespace {

constexpr uint16_t kHalfSign = 0x8000;
constexpr uint16_t kHalfInfinity = 0x7C00;
constexpr uint16_t kHalfNan = 0x7E00;

uint16_t HalfOf(double value) {
  const double size = std::abs(value);
  uint16_t bits = std::isnan(value) ? kHalfNan : kHalfInfinity;
  if (size < 65520) {
    // A mantissa that rounds up carries into the exponent.
    const int exponent = size < 0x1p-14 ? -14 : std::ilogb(size);
    bits = static_cast<uint16_t>((exponent + 14) * 1024 +
                                 std::lrint(std::scalbn(size, 10 - exponent)));
  }
  return std::signbit(value) ? bits | kHalfSign : bits;
}

template <class Sample, class Convert>
void Load(const uint8_t* at, size_t step, std::vector<double>& values, Convert convert) {
  for (double& value : values) {
    Sample sample{};
    std::memcpy(&sample, at, sizeof(sample));
    value = convert(sample);
    at += step;
  }
}

template <class Convert>
void Store(const std::vector<double>& values, uint8_t* at, size_t step, Convert convert) {
  for (const double value : values) {
    const auto sample = convert(value);
    std::memcpy(at, &sample, sizeof(sample));
    at += step;
  }
}

template <class Sample>
bool StoreIntegers(const std::vector<double>& values, uint8_t* at, size_t step, double scale) {
  constexpr double kMost = std::numeric_limits<Sample>::max();
  bool within = true;
  Store(values, at, step, [&](double value) {
    const double rounded = value * scale + 0.5;
    within = within && rounded >= 0 && rounded < kMost + 1;
    return static_cast<Sample>(rounded >= 0 ? std::min(rounded, kMost) : 0);
  });
  return within;
}

}  // namespace

std::string TypeName(uint32_t type) {
  constexpr std::array kNames = {"uint8", "uint16", "half", "float", "uint32"};
  return kNames.at(type);
}

double ValueOfHalf(uint16_t bits) {
  const uint32_t size = bits & ~uint32_t{kHalfSign};
  // Shifted into a float, its exponent is 112 too low.
  const float value = size >= kHalfInfinity ? std::bit_cast<float>(0x7F800000 | size << 13)
                                            : std::bit_cast<float>(size << 13) * 0x1p112F;
  return (bits & kHalfSign) != 0 ? -value : value;
}

std::vector<double> LoadChannel(const Frame& frame, size_t channel, const uint8_t* row) {
  const uint8_t* at = row + frame.offset(channel);
  const size_t step = frame.pixel_bytes();
  std::vector<double> values(frame.width);
  switch (frame.channels[channel].type) {
    case BELLEVUE_UINT8:
      Load<uint8_t>(at, step, values, [](double sample) { return sample / UINT8_MAX; });
      break;
    case BELLEVUE_UINT16:
      Load<uint16_t>(at, step, values, [](double sample) { return sample / UINT16_MAX; });
      break;
    case BELLEVUE_HALF:
      Load<uint16_t>(at, step, values, ValueOfHalf);
      break;
    case BELLEVUE_FLOAT:
      Load<float>(at, step, values, std::identity());
      break;
    default:
      Load<uint32_t>(at, step, values, std::identity());
  }
  return values;
}

bool StoreChannel(const std::vector<double>& values, const Frame& frame, size_t channel,
                  uint8_t* row) {
  uint8_t* at = row + frame.offset(channel);
  const size_t step = frame.pixel_bytes();
  switch (frame.channels[channel].type) {
    case BELLEVUE_UINT8:
      return StoreIntegers<uint8_t>(values, at, step, UINT8_MAX);
    case BELLEVUE_UINT16:
      return StoreIntegers<uint16_t>(values, at, step, UINT16_MAX);
    case BELLEVUE_HALF:
      Store(values, at, step, HalfOf);
      return true;
    case BELLEVUE_FLOAT:
      Store(values, at, step, [](double value) { return static_cast<float>(value); });
      return true;
    default:
      return StoreIntegers<uint32_t>(values, at, step, 1);
  }
}

}  // namespace bellevue::tools
