// The rules of channels.h.
#include <bellevue/attributes.hpp>
#include <bellevue/channels.hpp>
#include <bellevue/search.hpp>

#include <sstream>

#include "codec/helpers.h"
#include "support/frames.h"

namespace bellevue::test {
namespace {

Frame FrameCalled(const std::string& names, uint32_t type = BELLEVUE_HALF) {
  Frame frame{70, 50, {}};
  std::istringstream stream(names);
  for (std::string name; stream >> name;) {
    frame.channels.push_back({name, type});
  }
  return frame;
}

std::string NamesAt(const Frame& frame, const std::vector<uint32_t>& picks) {
  std::string names;
  for (const uint32_t pick : picks) {
    names.append(names.empty() ? "" : " ").append(frame.channels[pick].name);
  }
  return names;
}

std::string Digits(const std::vector<int32_t>& flags) {
  std::string digits;
  for (const int32_t flag : flags) {
    digits += std::to_string(flag);
  }
  return digits;
}

TEST(ChannelLists, TakeChannelsLayersAndPatterns) {
  const Frame frame = FrameCalled("R G Z a.b.R a.b.G a.c.R ab.R x,y *");
  const auto match = [&](const char* list) { return NamesAt(frame, MatchChannels(frame, list)); };
  EXPECT_EQ(match("Z,R,Z"), "Z R");
  EXPECT_EQ(match(" Z ,\tR, "), "Z R");
  EXPECT_EQ(match("a"), "a.b.R a.b.G a.c.R");
  EXPECT_EQ(match("a.c,a.b"), "a.c.R a.b.R a.b.G");
  EXPECT_EQ(match("*.R"), "a.b.R a.c.R ab.R");
  EXPECT_EQ(match("a?"), "ab.R");
  EXPECT_EQ(match("x,y"), "x,y");
  EXPECT_EQ(match("*"), "*");
  EXPECT_EQ(match(""), "");
  EXPECT_TRUE(
      Fails(BELLEVUE_ERROR_ARGUMENT, "named \"B\": the image has R, G, Z", [&] { match("R,B"); }));
}

TEST(MainPicture, IsUnprefixedColourThenTheFinishedLayer) {
  const auto main = [](const char* names, const char* list = "") {
    return NamesAt(FrameCalled(names), PickPicture(FrameCalled(names), list));
  };
  EXPECT_EQ(main("beauty.R beauty.G beauty.B A B G R"), "R G B A");
  EXPECT_EQ(main("v.AO.R v.AO.G v.AO.B v.Combined.A v.Combined.B v.Combined.G v.Combined.R"),
            "v.Combined.R v.Combined.G v.Combined.B v.Combined.A");
  EXPECT_EQ(main("Z albedo.Y Beauty.Y"), "Beauty.Y");
  EXPECT_EQ(main("albedo.Y rgba.red rgba.green rgba.blue"), "rgba.red rgba.green rgba.blue");
  EXPECT_EQ(main("N.X left.Y right.Y"), "left.Y");
  EXPECT_EQ(main("BY RY Y A"), "Y A");
  EXPECT_EQ(main("A Z"), "Z");
  EXPECT_EQ(main("N.Z N.Y N.X"), "N.X N.Y N.Z");
  EXPECT_EQ(main("R G B s.B s.G s.R s.A", "s"), "s.R s.G s.B s.A");
  EXPECT_EQ(main("R G B A Z", "B,Z,R,A"), "B Z R A");
  EXPECT_EQ(main("R G B A Z", "A"), "A");
}

TEST(Alphas, GoWithTheirOwnLayersColour) {
  EXPECT_EQ(FindAlphas(FrameCalled("R A Z s.R s.A t.R")),
            (std::vector<int32_t>{1, -1, -1, 4, -1, -1}));
}

TEST(Cryptomatte, IsKnownByItsTypeOrItsAttributes) {
  const auto lossy = [](Frame frame, const Metadata& metadata = {}) {
    ResolveRoles(frame, metadata);
    return Digits(FindLossy(frame, Modern(80)));
  };
  const char* series = "x00.R x00.G x00.B x00.A x01.R x01.G x01.B x01.A";
  EXPECT_EQ(lossy(FrameCalled(series, BELLEVUE_FLOAT)), "00000000");
  EXPECT_EQ(lossy(FrameCalled(series)), "11101110");
  EXPECT_EQ(lossy(FrameCalled("l01.R l01.G l01.B l01.A", BELLEVUE_FLOAT)), "1110");
  Attribute name{"cryptomatte/0123456/name", BELLEVUE_BASE_STRING};
  name.AddString("x");
  Metadata metadata;
  SetAttributes(metadata, {name});
  EXPECT_EQ(lossy(FrameCalled(series), metadata), "00000000");
}

TEST(ExactChannels, StayExactAndAreNotNamedLossy) {
  for (const uint32_t type : {BELLEVUE_UINT8, BELLEVUE_UINT16, BELLEVUE_HALF, BELLEVUE_FLOAT}) {
    Frame frame = FrameCalled("R G B A Z rest.R rest.G rest.B s.Y N.X", type);
    MarkChannels(frame, "N,Z,A", "rest.G,Z");
    EXPECT_EQ(LossyLayers(frame, Modern(40)),
              (std::vector<std::string>{"R", "G", "B", "A", "s", "N"}));
    EXPECT_TRUE(LossyLayers(frame, Modern()).empty());
    const FrameRaster raster = MakeFrameRaster(frame, Fill::kRender);
    const FrameRaster decoded = DecodeFrame(Encode(raster, Modern(40)));
    std::vector<int32_t> changed;
    for (size_t c = 0; c < frame.channels.size(); ++c) {
      changed.push_back(decoded.Bits(c) != raster.Bits(c) ? 1 : 0);
    }
    EXPECT_EQ(changed, FindLossy(frame, Modern(40))) << type;
  }
}

TEST(LossyFiles, ForgetWhatDescribedTheExactPixels) {
  Attribute hash{"oiio:SHA-1", BELLEVUE_BASE_STRING};
  hash.AddString("AB12");
  Metadata metadata;
  metadata.texts = {{"oiio:AverageColor", "0.5"}, {"Author", "A"}};
  SetAttributes(metadata, {hash, BitDepthAttribute(8)});
  const FrameRaster raster = MakeFrameRaster(FrameCalled("R G B"), Fill::kRender);
  for (const int quality : {100, 60}) {
    const Bytes file = Encode(raster, Modern(quality), metadata);
    const Metadata kept = OpenFrame(file).metadata();
    EXPECT_EQ(kept.texts.size(), quality == 100 ? 2U : 1U);
    EXPECT_EQ(ReadAttributes(kept).size(), quality == 100 ? 2U : 1U);
  }
}

TEST(Targets, TakeAnyImage) {
  const FrameRaster raster = MakeFrameRaster(FrameCalled("R G B Z"), Fill::kRender);
  const auto search = [&raster](const Target& target) {
    return EncodeFrameToTarget(raster.frame, raster.pixels.data(), target);
  };
  const size_t size = Encode(raster, Modern(70)).size();
  const Bytes file = search(Target::Size(size));
  EXPECT_LE(file.size(), size);
  EXPECT_GE(OpenFrame(file).settings().quality, 70);
  EXPECT_EQ(DecodeFrame(file).Bits(3), raster.Bits(3));
  EXPECT_LT(search(Target::Psnr(35)).size(), search(Target::Psnr(50)).size());
  EXPECT_LT(search(Target::Psnr(50)).size(), Encode(raster).size());
}

}  // namespace
}  // namespace bellevue::test
