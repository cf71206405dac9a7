#include "formats/samples.h"

#include <array>
#include <bit>
#include <cstring>
#include <functional>

namespace bellevue::tools {
namespace {

constexpr uint16_t kHalfSign = 0x8000;
constexpr uint16_t kHalfInfinity = 0x7C00;

template <class Sample, class Convert>
void Load(const uint8_t* at, size_t step, std::vector<double>& values, Convert convert) {
  for (double& value : values) {
    Sample sample{};
    std::memcpy(&sample, at, sizeof(sample));
    value = convert(sample);
    at += step;
  }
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

void LoadChannel(const Frame& frame, size_t channel, const uint8_t* row,
                 std::vector<double>& values) {
  const uint8_t* at = row + frame.offset(channel);
  const size_t step = frame.pixel_bytes();
  values.resize(frame.width);
  switch (frame.channels[channel].type) {
    case BELLEVUE_UINT8:
      Load<uint8_t>(at, step, values, std::identity());
      break;
    case BELLEVUE_UINT16:
      Load<uint16_t>(at, step, values, std::identity());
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
}

}  // namespace bellevue::tools
