// Any image with any settings must decode, exactly if lossless, and alike on every vector target.
#include <fuzzer/FuzzedDataProvider.h>

#include <bellevue/bellevue.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <stdexcept>

#include "support/images.h"

namespace bellevue::test {
namespace {

// Small images run fast; a few are long enough to have several tiles.
constexpr uint32_t kMaxPixels = 4400;
constexpr uint32_t kUsualSide = 70;
constexpr uint32_t kLongSide = 1100;

void Require(bool holds, const char* claim) {
  if (!holds) {
    throw std::logic_error(claim);
  }
}

Settings TakeSettings(FuzzedDataProvider& input) {
  Settings settings;
  for (const bellevue_option* option : Options()) {
    settings.Set(option->name, input.ConsumeIntegralInRange(option->minimum, option->maximum));
  }
  settings.quality = input.ConsumeBool() ? 100 : settings.quality;
  return settings;
}

// The rest of the input, repeated, is the pixels.
Raster TakeRaster(FuzzedDataProvider& input, bool may_be_deep) {
  const bool is_long = input.ConsumeIntegral<uint8_t>() % 32 == 1;
  const auto first = input.ConsumeIntegralInRange(1U, is_long ? kLongSide : kUsualSide);
  const auto second = input.ConsumeIntegralInRange(1U, std::min(kUsualSide, kMaxPixels / first));
  const auto channels = input.ConsumeIntegralInRange(1U, 4U);
  const uint32_t bits = input.ConsumeBool() && may_be_deep ? 16 : 8;
  Raster raster(input.ConsumeBool() ? Image(first, second, channels, bits)
                                    : Image(second, first, channels, bits));
  const Bytes pattern = input.ConsumeRemainingBytes<uint8_t>();
  for (size_t i = 0; i < raster.pixels.size() && !pattern.empty(); ++i) {
    raster.pixels[i] = pattern[i % pattern.size()];
  }
  return raster;
}

void RoundTrip(FuzzedDataProvider& input) {
  const Settings settings = TakeSettings(input);
  Context other;
  other.simd = input.ConsumeIntegralInRange<int32_t>(BELLEVUE_SIMD_PORTABLE, BELLEVUE_SIMD_AVX2);
  const View reduced(1 << input.ConsumeIntegralInRange(1, 5));
  const Raster source = TakeRaster(input, settings.profile == BELLEVUE_PROFILE_MODERN);

  const Bytes file = Encode(source, settings);
  Require(Encode(source, settings, {}, other) == file, "every target writes the same bytes");
  const Raster decoded = Decode(file);
  Require(!settings.lossless() || decoded.pixels == source.pixels, "lossless is exact");
  Require(Decode(file, View(), other).pixels == decoded.pixels, "every target reads the same");
  Require(Decode(file, reduced, other).pixels == Decode(file, reduced).pixels,
          "every target reduces the same");
}

}  // namespace
}  // namespace bellevue::test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  FuzzedDataProvider input(data, size);
  bellevue::test::RoundTrip(input);
  return 0;
}
