// Any image or frame with any settings must decode, as close as they promise, and alike on
// every vector target.
#include <fuzzer/FuzzedDataProvider.h>

#include <bellevue/bellevue.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "support/frames.h"
#include "support/settings.h"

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
  // These override the quality, and would otherwise nearly always be set.
  const bool later_version = settings.format_version != 1;
  settings.max_error >>=
      later_version && input.ConsumeBool() ? input.ConsumeIntegralInRange(0, 15) : 16;
  return settings;
}

// Without channels.
Frame TakeSize(FuzzedDataProvider& input) {
  const bool is_long = input.ConsumeIntegral<uint8_t>() % 32 == 1;
  const auto first = input.ConsumeIntegralInRange(1U, is_long ? kLongSide : kUsualSide);
  const auto second = input.ConsumeIntegralInRange(1U, std::min(kUsualSide, kMaxPixels / first));
  return input.ConsumeBool() ? Frame{first, second, {}} : Frame{second, first, {}};
}

// The rest of the input, repeated, is the pixels.
void TakePixels(FuzzedDataProvider& input, Bytes& pixels) {
  const Bytes pattern = input.ConsumeRemainingBytes<uint8_t>();
  for (size_t i = 0; i < pixels.size() && !pattern.empty(); ++i) {
    pixels[i] = pattern[i % pattern.size()];
  }
}

Raster TakeRaster(FuzzedDataProvider& input, bool may_be_deep) {
  const Frame size = TakeSize(input);
  const auto channels = input.ConsumeIntegralInRange(1U, 4U);
  Raster raster(
      Image(size.width, size.height, channels, input.ConsumeBool() && may_be_deep ? 16 : 8));
  TakePixels(input, raster.pixels);
  return raster;
}

FrameRaster TakeFrameRaster(FuzzedDataProvider& input) {
  Frame frame = TakeSize(input);
  for (int layer = input.ConsumeIntegralInRange(1, 3); layer > 0; --layer) {
    const auto type = input.ConsumeIntegralInRange<uint32_t>(BELLEVUE_UINT8, BELLEVUE_UINT32);
    for (const char name :
         std::string(input.PickValueInArray({"RGBA", "RGB", "Y", "Z", "UV", "ABGRZ"}))) {
      const bool lossy = input.ConsumeBool() && type != BELLEVUE_UINT32;
      frame.channels.push_back(
          {std::to_string(layer) + "." + name, type, BELLEVUE_ROLE_BY_NAME, lossy});
    }
  }
  FrameRaster raster(frame);
  TakePixels(input, raster.pixels);
  return raster;
}

void CheckPromises(const Raster& source, const Bytes& file, const Settings& settings) {
  const bool bounded = settings.profile == BELLEVUE_PROFILE_MODERN && settings.max_error > 0 &&
                       settings.discard_hidden == 0;
  Require(!bounded || LargestError(source, Decode(file)) <= settings.max_error, "max_error holds");
}

void CheckPromises(const FrameRaster& source, const Bytes& file, const Settings& settings) {
  const FrameRaster decoded = DecodeFrame(file);
  for (size_t c = 0; c < source.frame.channels.size(); ++c) {
    const uint32_t role = decoded.frame.channels[c].role;
    const bool lossy = role == BELLEVUE_ROLE_COLOR || source.frame.channels[c].lossy ||
                       (role == BELLEVUE_ROLE_ALPHA && settings.lossy_alpha != 0);
    if (role == BELLEVUE_ROLE_COLOR && settings.discard_hidden != 0) {
      continue;
    }
    Require(lossy || decoded.Bits(c) == source.Bits(c), "only colour changes");
    const std::vector<double> before = source.Values(c);
    const std::vector<double> after = decoded.Values(c);
    const bool has_negatives = std::ranges::any_of(before, [](double value) { return value < 0; });
    for (size_t n = 0; n < before.size(); ++n) {
      Require(std::isfinite(before[n]) == std::isfinite(after[n]), "what is finite stays so");
      Require(has_negatives || !(after[n] < 0), "nothing turns negative");
    }
  }
}

void CheckSelection(const Bytes& file, const View& view, const Context& context) {
  const FrameRaster whole = DecodeFrame(file, view);
  Random random(file.size());
  const std::vector<bellevue_selected> selection = AnySelection(whole.frame, random);
  Frame frame{whole.frame.width, whole.frame.height, {}};
  for (const bellevue_selected& selected : selection) {
    frame.channels.push_back(whole.frame.channels[selected.channel]);
  }
  FrameRaster expected(frame);
  for (size_t c = 0; c < selection.size(); ++c) {
    expected.SetBits(c, whole.Bits(selection[c].channel));
  }
  Decoder decoder = OpenFrame(file, context);
  decoder.SetView(view);
  Require(decoder.ReadView() == whole.pixels, "every target reads the same");
  decoder.Select(selection);
  Require(decoder.ReadView() == expected.pixels, "a selection is part of the whole");
}

template <class Source>
void Check(const Source& source, const Settings& settings, const Metadata& metadata,
           const View& reduced, const Context& other) {
  const Bytes file = Encode(source, settings, metadata);
  Require(Encode(source, settings, metadata, other) == file, "every target writes the same bytes");
  Require(!settings.lossless() || DecodeFrame(file).pixels == source.pixels, "lossless is exact");
  Require(OpenFrame(file).metadata().attachments.at(0).bytes == metadata.attachments[0].bytes,
          "an attachment is kept");
  CheckPromises(source, file, settings);
  CheckSelection(file, View(), other);
  CheckSelection(file, reduced, other);
}

void RoundTrip(FuzzedDataProvider& input) {
  Settings settings = TakeSettings(input);
  Context other;
  other.simd = input.ConsumeIntegralInRange<int32_t>(BELLEVUE_SIMD_PORTABLE, BELLEVUE_SIMD_AVX2);
  const View reduced(1 << input.ConsumeIntegralInRange(1, 5));
  Metadata metadata;
  metadata.attachments.push_back(
      {"bytes", input.ConsumeBytes<uint8_t>(input.ConsumeIntegralInRange(0, 63))});
  if (input.ConsumeBool()) {
    Check(TakeRaster(input, settings.profile == BELLEVUE_PROFILE_MODERN), settings, metadata,
          reduced, other);
  } else {
    const FrameRaster raster = TakeFrameRaster(input);
    Check(raster, SuitedTo(raster.frame, settings), metadata, reduced, other);
  }
}

}  // namespace
}  // namespace bellevue::test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  FuzzedDataProvider input(data, size);
  bellevue::test::RoundTrip(input);
  return 0;
}
