#include <gtest/gtest.h>
#include <bellevue/attributes.hpp>
#include <bellevue/colour.hpp>

#include <string>
#include <vector>

namespace bellevue {
namespace {

constexpr const char* kAp0Text = "0.32168 0.33767 0.7347 0.2653 0 1 0.0001 -0.077";

Metadata InSpace(const std::string& name, decltype(Metadata::texts) texts = {}) {
  Metadata metadata;
  metadata.color_space = name;
  metadata.texts = std::move(texts);
  return metadata;
}

TEST(Colorimetry, FollowsEverySpellingOfAName) {
  const struct {
    std::vector<const char*> names;
    const char* id;
    Transfer transfer;
    double red_x;
  } spaces[] = {
      {{"ACEScg", "lin_ap1", "ACES - ACEScg"}, "lin_ap1_scene", Transfer::kLinear, 0.713},
      {{"ACES2065-1", "aces2065_1", "lin_ap0"}, "lin_ap0_scene", Transfer::kLinear, 0.7347},
      {{"Linear", "scene_linear", "lin_srgb", "Linear Rec.709 (sRGB)", "Utility - Linear - sRGB"},
       "lin_rec709_scene",
       Transfer::kLinear,
       0.64},
      {{"Linear P3-D65", "Linear DCI-P3 D65"}, "lin_p3d65_scene", Transfer::kLinear, 0.68},
      {{"Linear Rec.2020"}, "lin_rec2020_scene", Transfer::kLinear, 0.708},
      {{"sRGB", "srgb_tx", "sRGB Encoded Rec.709 (sRGB)"},
       "srgb_rec709_scene",
       Transfer::kSrgb,
       0.64},
      {{"Display P3"}, "srgb_p3d65_display", Transfer::kSrgb, 0.68},
      {{"Gamma2.2", "Gamma 2.2 Encoded Rec.709"}, "g22_rec709_scene", Transfer::kGamma, 0.64},
      {{"AdobeRGB", "Adobe RGB (1998)"}, "g22_adobergb_scene", Transfer::kGamma, 0.64},
      {{"Rec709"}, "ocio:itu709_rec709_scene", Transfer::kRec709, 0.64},
      {{"Rec.2100-PQ - Display"}, "pq_rec2020_display", Transfer::kPq, 0.708}};
  for (auto space : spaces) {
    space.names.push_back(space.id);
    for (const char* name : space.names) {
      const Colorimetry color = ColorimetryOf(InSpace(name), /*floating=*/true);
      EXPECT_TRUE(color.known) << name;
      EXPECT_EQ(color.transfer, space.transfer) << name;
      EXPECT_EQ(color.chromaticities[2], space.red_x) << name;
      EXPECT_EQ(InteropIdOf(name), space.id) << name;
    }
  }
  for (const char* name : {"ACEScct", "KodakLog", "lin_sgamut3", "AgX Base sRGB", "data", "-"}) {
    EXPECT_FALSE(ColorimetryOf(InSpace(name), /*floating=*/true).known) << name;
    EXPECT_EQ(InteropIdOf(name), "") << name;
  }
}

TEST(Colorimetry, FollowsTheTexts) {
  EXPECT_EQ(ColorimetryOf({}, /*floating=*/false).transfer, Transfer::kSrgb);
  EXPECT_EQ(ColorimetryOf({}, /*floating=*/true).transfer, Transfer::kLinear);
  const auto of = [](const char* key, const char* text) {
    return ColorimetryOf(InSpace("", {{key, text}}), /*floating=*/false);
  };
  EXPECT_EQ(of("Gamma", "1.8").gamma, 1.8);
  EXPECT_EQ(of("Chromaticities", kAp0Text).chromaticities[7], -0.077);
  EXPECT_FALSE(of("Chromaticities", "0 0 0 0 0 0 0 0").known);
  EXPECT_EQ(of("CICP", "9 18 0 1").transfer, Transfer::kHlg);
  EXPECT_TRUE(of("CICP", "9 18 0 1").known);
  EXPECT_FALSE(of("CICP", "1 1 0 0").known);
}

TEST(Colorimetry, OpenExrAttributesOutrankPlainLinear) {
  EXPECT_EQ(ColorSpaceOf(InSpace("Linear")), "Linear");
  EXPECT_EQ(ColorSpaceOf(InSpace("Linear", {{"Chromaticities", kAp0Text}})), "lin_ap0_scene");
  Metadata metadata = InSpace("Linear", {{"colorInteropID", "lin_ap1_scene"}});
  EXPECT_EQ(ColorSpaceOf(metadata), "lin_ap1_scene");
  EXPECT_EQ(ColorimetryOf(metadata, /*floating=*/true).chromaticities[2], 0.713);
  SetAttributes(metadata, {{"acesImageContainerFlag", BELLEVUE_BASE_INT32, 1, 0, 0, {1, 0, 0, 0}}});
  EXPECT_EQ(ColorSpaceOf(metadata), "lin_ap0_scene");
  metadata.color_space = "sRGB";
  EXPECT_EQ(ColorSpaceOf(metadata), "sRGB");
}

// Adobe RGB: three colorants, and one curve for all.
std::vector<uint8_t> AdobeProfile() {
  std::vector<uint8_t> icc(128);
  const auto word = [&icc](const char* text) { icc.insert(icc.end(), text, text + 4); };
  const auto numbers = [&icc](const std::vector<uint32_t>& values) {
    for (const uint32_t value : values) {
      for (int shift = 24; shift >= 0; shift -= 8) {
        icc.push_back(static_cast<uint8_t>(value >> shift));
      }
    }
  };
  numbers({6});
  uint32_t at = 204;
  for (const char* tag : {"rXYZ", "gXYZ", "bXYZ", "rTRC", "gTRC", "bTRC"}) {
    word(tag);
    numbers({at, tag[1] == 'X' ? 20U : 14U});
    at += tag[1] == 'X' ? 20 : 0;
  }
  for (const std::vector<uint32_t>& colorant : {std::vector<uint32_t>{0, 39960, 20389, 1276},
                                                {0, 13453, 41004, 3989},
                                                {0, 9777, 4143, 48796}}) {
    word("XYZ ");
    numbers(colorant);
  }
  word("curv");
  numbers({0, 1, 563 << 16});
  return icc;
}

TEST(Colorimetry, ReadsAMatrixProfileAndNoPartOfOne) {
  Metadata metadata = InSpace("sRGB");
  metadata.icc = AdobeProfile();
  const Colorimetry color = ColorimetryOf(metadata, /*floating=*/false);
  EXPECT_TRUE(color.known);
  EXPECT_NEAR(color.gamma, 2.199, 1e-3);
  EXPECT_NEAR(color.chromaticities[5], 0.7016, 1e-3);
  for (metadata.icc.resize(metadata.icc.size() - 3); !metadata.icc.empty();
       metadata.icc.pop_back()) {
    EXPECT_FALSE(ColorimetryOf(metadata, /*floating=*/false).known) << metadata.icc.size();
  }
}

TEST(PixelDescriptions, GoAndLeaveTheRest) {
  Metadata metadata =
      InSpace("", {{"Description", "A wall oiio:SHA-1=3210A1CE oiio:AverageColor=0.5,1e-3 at dusk"},
                   {"ImageDescription", "SHA-1=3210A1CE ConstantColor=[0,0,1]"},
                   {"oiio:SHA-1", "3210A1CE"},
                   {"Title", "SHA-1=AB"}});
  const std::string xmp = "<a>SHA-1=32</a>";
  metadata.xmp.assign(xmp.begin(), xmp.end());
  Attribute average{"oiio:AverageColor", BELLEVUE_BASE_STRING};
  average.AddString("0.5");
  const Attribute preview{"preview", BELLEVUE_BASE_OPAQUE, 1, 0, 0, {1}, "preview"};
  SetAttributes(metadata, {average, BitDepthAttribute(10), preview});
  ForgetPixelDescriptions(metadata);
  EXPECT_EQ(metadata.texts,
            InSpace("", {{"Description", "A wall at dusk"}, {"Title", "SHA-1=AB"}}).texts);
  EXPECT_EQ(std::string(metadata.xmp.begin(), metadata.xmp.end()), "<a>        </a>");
  ASSERT_EQ(ReadAttributes(metadata).size(), 1U);
  EXPECT_EQ(BitDepthOf(ReadAttributes(metadata)), 10);
}

}  // namespace
}  // namespace bellevue
