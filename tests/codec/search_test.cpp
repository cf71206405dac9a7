#include <gtest/gtest.h>
#include <bellevue/search.hpp>

#include <algorithm>
#include <cmath>
#include <random>
#include <string>
#include <vector>

namespace bellevue {
namespace {

using File = std::vector<uint8_t>;

class SearchTest : public testing::Test {
 protected:
  SearchTest() {
    std::minstd_rand grain(1);  // NOLINT(cert-msc*): the same picture every time.
    for (size_t i = 0; i < pixels.size(); ++i) {
      const size_t row = i / image.row_bytes();
      const double wave = std::sin(static_cast<double>(i % image.row_bytes()) / 29) *
                          std::cos(static_cast<double>(row) / 11);
      pixels[i] = static_cast<uint8_t>(120 + 100 * wave + static_cast<double>(grain() % 9));
    }
  }

  [[nodiscard]] File AtQuality(int32_t quality, const Metadata& metadata = {}) const {
    Settings settings;
    settings.quality = quality;
    return Encode(image, pixels.data(), settings, metadata);
  }

  [[nodiscard]] double PsnrOf(const File& file) const {
    const std::vector<uint8_t> decoded = Decoder(file.data(), file.size()).ReadView();
    double squares = 0;
    for (size_t i = 0; i < pixels.size(); i += 3) {
      const auto error = [&](size_t channel) { return decoded[i + channel] - pixels[i + channel]; };
      squares += std::pow(0.299 * error(0) + 0.587 * error(1) + 0.114 * error(2), 2);
    }
    return 10 * std::log10(255.0 * 255 * image.width * image.height / squares);
  }

  [[nodiscard]] std::string Refusal(const Target& target, const Settings& settings = {}) const {
    try {
      EncodeToTarget(image, pixels.data(), target, settings);
    } catch (const Error& error) {
      EXPECT_EQ(error.status(), BELLEVUE_ERROR_ARGUMENT);
      return error.what();
    }
    return "";
  }

  static Settings SettingsOf(const File& file) { return Probe(file.data(), file.size()).settings; }

  Image image{150, 100, 3};
  std::vector<uint8_t> pixels = std::vector<uint8_t>(image.size_bytes());
};

TEST_F(SearchTest, SizeGivesTheBestQualityThatFitsWithItsMetadata) {
  Metadata metadata;
  metadata.icc.resize(300);
  metadata.attachments.push_back({"noise", AtQuality(5)});
  const File file = EncodeToTarget(image, pixels.data(), Target::Size(4000), {}, metadata);
  EXPECT_LE(file.size(), 4000U);
  EXPECT_EQ(file, AtQuality(SettingsOf(file).quality, metadata));
  EXPECT_GT(AtQuality(SettingsOf(file).quality + 1, metadata).size(), 4000U);
  EXPECT_EQ(EncodeToTarget(image, pixels.data(), Target::Size(1 << 20)), AtQuality(100));
}

TEST_F(SearchTest, PsnrGivesTheLowestQualityThatReachesIt) {
  const File file = EncodeToTarget(image, pixels.data(), Target::Psnr(44));
  EXPECT_GE(PsnrOf(file), 44);
  EXPECT_LT(PsnrOf(AtQuality(SettingsOf(file).quality - 1)), 44);
}

TEST_F(SearchTest, OtherSettingsAreKept) {
  Settings settings;
  settings.tune = BELLEVUE_TUNE_PSNR;
  EXPECT_EQ(SettingsOf(EncodeToTarget(image, pixels.data(), Target::Psnr(40), settings)).tune,
            BELLEVUE_TUNE_PSNR);
}

TEST_F(SearchTest, TakesRowsFromTheBottomUp) {
  const auto stride = static_cast<ptrdiff_t>(image.row_bytes());
  std::vector<uint8_t> flipped;
  for (auto end = pixels.end(); end != pixels.begin(); end -= stride) {
    flipped.insert(flipped.end(), end - stride, end);
  }
  const Target target = Target::Psnr(44);
  uint8_t* file = nullptr;
  size_t size = 0;
  ASSERT_EQ(bellevue_encode_to_target(&image, &*(flipped.end() - stride), -stride, &target, nullptr,
                                      nullptr, nullptr, &file, &size, nullptr),
            BELLEVUE_OK);
  EXPECT_EQ(File(file, file + size), EncodeToTarget(image, pixels.data(), target));
  bellevue_free(file);
}

TEST_F(SearchTest, RefusesWhatCannotBeMetOrMakesNoSense) {
  EXPECT_NE(Refusal(Target::Size(20)).find("the smallest is"), std::string::npos);
  Settings classic;
  classic.profile = BELLEVUE_PROFILE_CLASSIC;
  EXPECT_NE(Refusal(Target::Psnr(90), classic).find("the best is"), std::string::npos);
  Settings bounded;
  bounded.max_error = 2;
  EXPECT_NE(Refusal(Target::Psnr(40), bounded).find("max_error"), std::string::npos);
  Target both = Target::Size(4000);
  both.min_psnr = 40;
  for (const Target& target : {both, Target::Size(0), Target::Psnr(-1), Target::Psnr(NAN)}) {
    EXPECT_NE(Refusal(target).find("either"), std::string::npos);
  }
}

TEST_F(SearchTest, ProgressRisesToOneAndCanCancel) {
  std::vector<double> fractions;
  Context context;
  context.progress_user = &fractions;
  context.progress = [](void* user, double fraction) {
    static_cast<std::vector<double>*>(user)->push_back(fraction);
    return 0;
  };
  EncodeToTarget(image, pixels.data(), Target::Psnr(44), {}, {}, context);
  EXPECT_TRUE(std::ranges::is_sorted(fractions));
  EXPECT_EQ(fractions.back(), 1);
  context.progress = [](void*, double fraction) { return fraction > 0.3 ? 1 : 0; };
  try {
    EncodeToTarget(image, pixels.data(), Target::Psnr(44), {}, {}, context);
    ADD_FAILURE();
  } catch (const Error& error) {
    EXPECT_EQ(error.status(), BELLEVUE_ERROR_CANCELLED);
  }
}

}  // namespace
}  // namespace bellevue
