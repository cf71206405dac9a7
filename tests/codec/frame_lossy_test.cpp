// Which channels of a frame a quality applies to, and what it may not do to them.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <string>
#include <vector>

#include "codec/helpers.h"
#include "support/frames.h"

namespace bellevue::test {
namespace {

Frame Named(const std::string& names, uint32_t type = BELLEVUE_HALF) {
  Frame frame{130, 90, {}};
  std::istringstream words(names);
  for (std::string name; words >> name;) {
    frame.channels.push_back({name, type});
  }
  return frame;
}

// A letter for each channel: colour, alpha or data.
std::string Roles(Frame frame) {
  ResolveRoles(frame);
  std::string letters;
  for (const Channel& channel : frame.channels) {
    letters += "?cad"[channel.role];
  }
  return letters;
}

// For each channel, whether it changes (x) or not (.).
std::string Changes(const Frame& frame, const Settings& settings = Modern(50)) {
  const FrameRaster source = MakeFrameRaster(frame, Fill::kRender);
  const FrameRaster decoded = DecodeFrame(Encode(source, settings));
  std::string marks;
  for (size_t c = 0; c < frame.channels.size(); ++c) {
    marks += decoded.Bits(c) == source.Bits(c) ? '.' : 'x';
  }
  return marks;
}

TEST(Roles, FollowTheNames) {
  EXPECT_EQ(Roles(Named("R G B A Z ZBack")), "cccadd");
  EXPECT_EQ(Roles(Named("diffuse.R left.specular.g rgba.blue rgba.alpha ViewLayer.Combined.A")),
            "cccaa");
  EXPECT_EQ(Roles(Named("Y A")), "ca");
  EXPECT_EQ(Roles(Named("Y RY BY")), "cdd");
  EXPECT_EQ(Roles(Named("X Y Z")), "ddd");
  EXPECT_EQ(Roles(Named("Normal.Y N.R P.G depth.R motion.R forward.u uv.R id unheard_of")),
            "ddddddddd");
  EXPECT_EQ(
      Roles(Named("CryptoObject00.R CryptoObject00.A ViewLayer.CryptoMaterial01.g asset02.B")),
      "dddc");
  EXPECT_EQ(Roles(Named("R G B", BELLEVUE_UINT32)), "ddd");
}

TEST(Roles, ThatAreGivenStay) {
  EXPECT_EQ(Roles({1,
                   1,
                   {{"R", BELLEVUE_HALF, BELLEVUE_ROLE_DATA},
                    {"Z", BELLEVUE_HALF, BELLEVUE_ROLE_COLOR},
                    {"G"}}}),
            "dcc");
}

TEST(LossyFrames, ChangeOnlyColour) {
  for (const uint32_t type : {BELLEVUE_UINT8, BELLEVUE_UINT16, BELLEVUE_HALF, BELLEVUE_FLOAT}) {
    EXPECT_EQ(Changes(Named("R G B A Z N.X N.Y N.Z Crypto00.R Crypto00.G sss.R sss.G sss.B", type)),
              "xxx.......xxx")
        << type;
    EXPECT_EQ(Changes(Named("A B G R Z", type)), ".xxx.") << type;
    EXPECT_EQ(Changes(Named("R Z G A B", type)), "x.x.x") << type;
  }
  EXPECT_EQ(Changes(Named("R G B", BELLEVUE_UINT32)), "...");
}

TEST(LossyFrames, ChangeOtherChannelsIfAsked) {
  Frame frame = Named("R G B A Z N.X N.Y");
  Settings with_alpha = Modern(50);
  with_alpha.lossy_alpha = 1;
  EXPECT_EQ(Changes(frame, with_alpha), "xxxx...");
  frame.channels[4].lossy = frame.channels[6].lossy = true;
  EXPECT_EQ(Changes(frame), "xxx.x.x");
  EXPECT_EQ(Changes(frame, Modern()), ".......");
}

TEST(LossyFrames, TakeALargestErrorForTheirIntegersAlone) {
  Settings settings;
  settings.max_error = 5;
  EXPECT_TRUE(
      Fails(BELLEVUE_ERROR_ARGUMENT, "max_error", [&] { Changes(Named("R G B"), settings); }));
  const Frame frame{90,
                    50,
                    {{"R"},
                     {"height", BELLEVUE_UINT16, BELLEVUE_ROLE_DATA, true},
                     {"id", BELLEVUE_UINT16},
                     {"Y", BELLEVUE_UINT8}}};
  EXPECT_EQ(Changes(frame, settings), ".x.x");
  const FrameRaster source = MakeFrameRaster(frame, Fill::kRender);
  const FrameRaster decoded = DecodeFrame(Encode(source, settings));
  for (const size_t c : {1, 3}) {
    EXPECT_TRUE(std::ranges::equal(source.Values(c), decoded.Values(c),
                                   [](double a, double b) { return std::abs(a - b) <= 5; }));
  }
}

void ExpectSameKindOfValues(const FrameRaster& source, const FrameRaster& decoded, size_t c) {
  const std::vector<double> before = source.Values(c);
  const std::vector<double> after = decoded.Values(c);
  const std::vector<uint32_t> bits_before = source.Bits(c);
  const std::vector<uint32_t> bits_after = decoded.Bits(c);
  const bool has_negatives =
      std::ranges::any_of(before, [](double v) { return std::isfinite(v) && v < 0; });
  for (size_t n = 0; n < before.size(); ++n) {
    ASSERT_TRUE(std::isfinite(before[n])
                    ? std::isfinite(after[n]) && (has_negatives || after[n] >= 0)
                    : bits_before[n] == bits_after[n])
        << "sample " << n << " of channel " << c << ": " << before[n] << " became " << after[n];
  }
}

TEST(LossyFrames, KeepNanInfinityAndSign) {
  for (const uint32_t type : {BELLEVUE_HALF, BELLEVUE_FLOAT}) {
    for (const Fill fill : kAllFills) {
      FrameRaster source = MakeFrameRaster(Named("R G B", type), fill);
      // Beside whatever the others hold, a channel whose edges ring past both ends of the range.
      std::vector<uint32_t> stripes = source.Bits(2);
      for (size_t n = 0; n < stripes.size(); ++n) {
        stripes[n] = BitsOfValue(n / 7 % 2 == 0 ? 0 : 65504, type);
      }
      source.SetBits(2, stripes);
      for (const int quality : {1, 50, 99}) {
        SCOPED_TRACE(testing::Message() << "type " << type << ", fill " << static_cast<int>(fill)
                                        << ", quality " << quality);
        const FrameRaster decoded = DecodeFrame(Encode(source, Modern(quality)));
        for (size_t c = 0; c < 3; ++c) {
          ExpectSameKindOfValues(source, decoded, c);
        }
      }
    }
  }
}

TEST(LossyFrames, StayCloseAtAnyExposureAndSign) {
  for (const float gain : {1.0F, -1.0F, 1e3F, 1e9F}) {
    FrameRaster source = MakeFrameRaster(Named("Y", BELLEVUE_FLOAT), Fill::kRender);
    std::vector<uint32_t> bits;
    for (const double value : source.Values(0)) {
      bits.push_back(BitsOfValue(static_cast<float>(1 + value) * gain, BELLEVUE_FLOAT));
    }
    source.SetBits(0, bits);
    const std::vector<double> before = source.Values(0);
    const std::vector<double> after = DecodeFrame(Encode(source, Modern(90))).Values(0);
    for (size_t n = 0; n < before.size(); ++n) {
      ASSERT_NEAR(after[n] / before[n], 1, 0.25) << "gain " << gain << ", sample " << n;
    }
  }
}

// In stops, above a floor under which nothing shows.
double LargestChange(const FrameRaster& source, const FrameRaster& decoded) {
  double largest = 0;
  for (size_t c = 0; c < source.frame.channels.size(); ++c) {
    const std::vector<double> before = source.Values(c);
    const std::vector<double> after = decoded.Values(c);
    for (size_t n = 0; n < before.size(); ++n) {
      largest = std::max(largest, std::abs(std::asinh(after[n]) - std::asinh(before[n])));
    }
  }
  return largest / std::log(2);
}

// Cells of every size put the largest slopes on each level, and on the tile's edges. The brightness
// goes from what 16-bit sums can hold to what they cannot.
TEST(LossyFrames, SurviveTheHardestContrasts) {
  Random random(1);
  for (int trial = 0; trial < 400; ++trial) {
    FrameRaster source(Named("R G B"));
    source = Crop(source, 0, 0, random.Between(1, 24), random.Between(1, 24));
    const float bright = std::min(std::exp2(static_cast<float>(trial % 50) / 3), 65504.0F);
    const float dark = trial % 7 == 0 ? -bright : 0;
    const uint32_t width = source.frame.width;
    const int cell_bits = random.Between(0, 2);
    for (size_t c = 0; c < 3; ++c) {
      std::vector<uint32_t> bits = source.Bits(c);
      for (size_t n = 0; n < bits.size(); ++n) {
        const size_t cell = (n / width >> cell_bits) * width + (n % width >> cell_bits);
        Random choice(trial * 10000 + (trial % 2 * c + 1) * 1000 + cell);
        bits[n] = BitsOfValue(choice.Between(0, 1) == 0 ? dark : bright, BELLEVUE_HALF);
      }
      source.SetBits(c, bits);
    }
    Settings settings = Modern(random.Between(85, 95));
    settings.effort = random.Between(1, 9);
    ASSERT_LT(LargestChange(source, DecodeFrame(Encode(source, settings))), 0.5) << trial;
  }
}

// The memory of both the encoder and the decoder follows the size of a batch.
TEST(LossyFrames, OfManyChannelsGoInSmallBatches) {
  Frame frame = Named("R G B A");
  frame.width = 8192;
  frame.height = 4096;
  while (frame.channels.size() < 32) {
    frame.channels.push_back({"light" + std::to_string(frame.channels.size()) + ".Y"});
  }
  for (const uint32_t effort : {1, 9}) {
    Settings settings = Modern(85);
    settings.effort = effort;
    Bytes file;
    const size_t rows = Encoder::OfFrame(frame, AppendTo(file), settings).batch_rows();
    EXPECT_LE(rows * frame.row_bytes(), size_t{64} << 20) << effort;
  }
}

TEST(LossyFrames, KeepAnEmptyBackgroundZero) {
  for (const uint32_t type : {BELLEVUE_HALF, BELLEVUE_FLOAT}) {
    for (const Fill fill : {Fill::kRender, Fill::kSigned}) {
      FrameRaster source = MakeFrameRaster(Named("R G B", type), fill);
      for (size_t c = 0; c < 3; ++c) {
        std::vector<uint32_t> bits = source.Bits(c);
        for (size_t n = 0; n < bits.size(); ++n) {
          bits[n] = n % 130 < 50 ? bits[n] : 0;
        }
        source.SetBits(c, bits);
      }
      const Bytes file = Encode(source, Modern(40));
      EXPECT_FALSE(DecodeFrame(file).pixels == source.pixels);
      const Bytes background = DecodeFrame(file, View(1, 64)).pixels;
      EXPECT_TRUE(background == Bytes(background.size())) << type;
    }
  }
}

// A grainy disc on black, with `floor` added to it.
FrameRaster Disc(uint32_t type, float floor) {
  FrameRaster disc = MakeFrameRaster(Named("R G B", type), Fill::kRender);
  Random random(1);
  for (size_t c = 0; c < 3; ++c) {
    std::vector<uint32_t> bits = disc.Bits(c);
    for (int n = 0; n < static_cast<int>(bits.size()); ++n) {
      const int row = n / 130;
      const float light = floor + static_cast<float>(random.Between(100, 1000)) / 300;
      bits[n] = std::hypot(n % 130 - 60, row - 45) < 37 ? BitsOfValue(light, type) : 0;
    }
    disc.SetBits(c, bits);
  }
  return disc;
}

TEST(LossyFrames, KeepBlackUpToAnEdge) {
  for (const uint32_t type : {BELLEVUE_HALF, BELLEVUE_FLOAT}) {
    for (const float floor : {0.0F, -1.0F}) {
      const FrameRaster source = Disc(type, floor);
      for (const int quality : {30, 75, 91, 98}) {
        const FrameRaster decoded = DecodeFrame(Encode(source, Modern(quality)));
        size_t black = 0;
        size_t lit = 0;
        for (size_t c = 0; c < 3; ++c) {
          const std::vector<double> before = source.Values(c);
          const std::vector<double> after = decoded.Values(c);
          for (size_t n = 0; n < before.size(); ++n) {
            black += before[n] == 0 ? 1 : 0;
            lit += before[n] == 0 && after[n] != 0 ? 1 : 0;
          }
        }
        EXPECT_LT(lit * 200, black)
            << "type " << type << ", floor " << floor << ", quality " << quality;
      }
    }
  }
}

}  // namespace
}  // namespace bellevue::test
