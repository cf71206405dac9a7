// What discard_hidden drops, and what it must not.
#include <gtest/gtest.h>

#include <vector>

#include "codec/helpers.h"
#include "support/frames.h"

namespace bellevue::test {
namespace {

constexpr std::array kColourTypes = {BELLEVUE_UINT8, BELLEVUE_UINT16, BELLEVUE_HALF,
                                     BELLEVUE_FLOAT};

Settings Discarding(int quality) {
  Settings settings = Modern(quality);
  settings.discard_hidden = 1;
  return settings;
}

// Alpha is 0 in every other stripe of five columns. What lies under it is noise from `secret`.
FrameRaster Striped(const Frame& frame, uint64_t secret) {
  FrameRaster raster = MakeFrameRaster(frame, Fill::kRender);
  const FrameRaster noise = MakeFrameRaster(frame, Fill::kNoise, secret);
  for (size_t c = 0; c < frame.channels.size(); ++c) {
    const Channel& channel = frame.channels[c];
    const uint32_t opaque = IsFloating(channel.type) ? BitsOfValue(1, channel.type) : 255;
    std::vector<uint32_t> bits = raster.Bits(c);
    const std::vector<uint32_t> under = noise.Bits(c);
    for (size_t n = 0; n < bits.size(); ++n) {
      const bool hidden = n % frame.width / 5 % 2 == 0;
      bits[n] = channel.name == "A" ? (hidden ? 0 : opaque) : (hidden ? under[n] : bits[n]);
    }
    raster.SetBits(c, bits);
  }
  return raster;
}

TEST(HiddenColour, LeavesNoTraceWhereverAlphaLies) {
  for (const uint32_t type : kColourTypes) {
    for (const Frame& frame : {Frame{70, 40, {{"R", type}, {"G", type}, {"B", type}, {"A", type}}},
                               Frame{70, 40, {{"A", type}, {"B", type}, {"G", type}, {"R", type}}},
                               Frame{70, 40, {{"Y", type}, {"A", BELLEVUE_FLOAT}}}}) {
      for (const int quality : {100, 80}) {
        EXPECT_TRUE(Encode(Striped(frame, 1), Discarding(quality)) ==
                    Encode(Striped(frame, 2), Discarding(quality)))
            << "type " << type << ", first " << frame.channels[0].name << ", quality " << quality;
        EXPECT_FALSE(Encode(Striped(frame, 1), Modern(quality)) ==
                     Encode(Striped(frame, 2), Modern(quality)));
      }
    }
  }
}

TEST(HiddenColour, LeavesNoTraceInThePreview) {
  const Frame frame{2000, 2000, {{"Y", BELLEVUE_UINT8}, {"A", BELLEVUE_UINT8}}};
  EXPECT_TRUE(Encode(Striped(frame, 1), Discarding(100)) ==
              Encode(Striped(frame, 2), Discarding(100)));
}

TEST(HiddenColour, IsLightIfPremultipliedAndStays) {
  for (const uint32_t type : kColourTypes) {
    const FrameRaster glow =
        Striped({70, 40, {{"R", type}, {"G", type}, {"B", type}, {"A", type}}, true}, 1);
    for (const int quality : {100, 80}) {
      EXPECT_TRUE(DecodeFrame(Encode(glow, Discarding(quality))).pixels ==
                  DecodeFrame(Encode(glow, Modern(quality))).pixels)
          << "type " << type << ", quality " << quality;
    }
  }
}

}  // namespace
}  // namespace bellevue::test
