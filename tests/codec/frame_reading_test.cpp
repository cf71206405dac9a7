// Reading other pixels than are stored: chosen channels and types, and reduced views.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <string>
#include <vector>

#include "codec/helpers.h"
#include "support/frames.h"
#include "support/settings.h"

namespace bellevue::test {
namespace {

using Selection = std::vector<bellevue_selected>;
using Values = std::vector<double>;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

FrameRaster Read(Decoder& decoder, const Selection& selection) {
  decoder.Select(selection);
  FrameRaster raster;
  raster.frame = {decoder.view().width, decoder.view().height, {}};
  for (const bellevue_selected& selected : selection) {
    raster.frame.channels.push_back({"", selected.type});
  }
  raster.pixels = decoder.ReadView();
  return raster;
}

// Of one channel and one row.
Bytes FileOf(uint32_t type, const Values& values) {
  std::vector<uint32_t> bits;
  for (const double value : values) {
    bits.push_back(IsFloating(type) ? BitsOfValue(static_cast<float>(value), type)
                                    : static_cast<uint32_t>(value));
  }
  FrameRaster raster({static_cast<uint32_t>(values.size()), 1, {{"data", type}}});
  raster.SetBits(0, bits);
  return Encode(raster);
}

Values Convert(uint32_t from, const Values& values, uint32_t to) {
  const Bytes file = FileOf(from, values);
  Context portable;
  portable.simd = BELLEVUE_SIMD_PORTABLE;
  Decoder first = OpenFrame(file);
  Decoder second = OpenFrame(file, portable);
  const FrameRaster read = Read(first, {{0, to}});
  EXPECT_TRUE(Read(second, {{0, to}}).pixels == read.pixels);
  return read.Values(0);
}

void ExpectAnySelection(const Bytes& file, Random& random) {
  const View view(1 << std::max(0, random.Between(-3, 5)));
  const FrameRaster whole = DecodeFrame(file, view);
  Decoder decoder = OpenFrame(file);
  decoder.SetView(view);
  for (int round = 0; round < 3; ++round) {
    const Selection selection = AnySelection(whole.frame, random);
    const FrameRaster read = Read(decoder, selection);
    for (size_t c = 0; c < selection.size(); ++c) {
      EXPECT_TRUE(read.Bits(c) == whole.Bits(selection[c].channel))
          << "round " << round << ", channel " << selection[c].channel << ", scale " << view.scale;
    }
  }
  decoder.Select({});
  EXPECT_TRUE(decoder.ReadView() == whole.pixels);
}

TEST(Select, GivesAnyChannelsInAnyOrder) {
  for (int seed = 0; seed < 80; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const FrameRaster raster = AnyFrameRaster(random);
    const Settings settings = AnySettingsFor(raster.frame, random);
    ExpectAnySelection(Encode(raster, settings), random);
  }
}

TEST(Select, WorksOnImagesOfEitherProfile) {
  Random random(1);
  const Raster raster = MakeRaster(Image(70, 50, 4), Content::kMixed);
  for (const Settings& settings : {Modern(), Modern(70), Classic()}) {
    const Bytes file = Encode(raster, settings);
    ExpectAnySelection(file, random);
    Decoder decoder(file.data(), file.size());
    decoder.SetView(View(1, 9, 7, 1, 1));
    EXPECT_EQ(Read(decoder, {{2, BELLEVUE_UINT16}}).Values(0)[0],
              Decode(file).Sample(9, 7, 2) * 257);
  }
}

TEST(Select, ConvertsFromIntegers) {
  EXPECT_EQ(Convert(BELLEVUE_UINT8, {0, 1, 255}, BELLEVUE_UINT16), (Values{0, 257, 65535}));
  EXPECT_EQ(Convert(BELLEVUE_UINT16, {128, 129, 65535}, BELLEVUE_UINT8), (Values{0, 1, 255}));
  EXPECT_EQ(Convert(BELLEVUE_UINT8, {0, 51, 255}, BELLEVUE_FLOAT), (Values{0, 0.2F, 1}));
  EXPECT_EQ(Convert(BELLEVUE_UINT16, {0, 32768, 65535}, BELLEVUE_HALF), (Values{0, 0.5, 1}));
  EXPECT_EQ(Convert(BELLEVUE_UINT32, {0, 7, 4294967295}, BELLEVUE_FLOAT),
            (Values{0, 7, 4294967296}));
  EXPECT_EQ(Convert(BELLEVUE_UINT32, {0, 1, 7}, BELLEVUE_UINT8), (Values{0, 255, 255}));
}

TEST(Select, RoundsAndClampsToIntegers) {
  const Values values = {-kInfinity, -1, kNan, 0.25, 0.75, 1, 300, kInfinity};
  for (const uint32_t from : {BELLEVUE_HALF, BELLEVUE_FLOAT}) {
    EXPECT_EQ(Convert(from, values, BELLEVUE_UINT8), (Values{0, 0, 0, 64, 191, 255, 255, 255}));
    EXPECT_EQ(Convert(from, values, BELLEVUE_UINT16),
              (Values{0, 0, 0, 16384, 49151, 65535, 65535, 65535}));
    EXPECT_EQ(Convert(from, values, BELLEVUE_UINT32), (Values{0, 0, 0, 0, 1, 1, 300, 4294967295}));
  }
}

TEST(Select, ConvertsBetweenHalfAndFloat) {
  Values halves;
  for (uint32_t bits = 2; bits <= 0x7C00; ++bits) {
    halves.insert(halves.end(), {HalfToFloat(bits), -HalfToFloat(bits)});
  }
  EXPECT_TRUE(Convert(BELLEVUE_HALF, halves, BELLEVUE_FLOAT) == halves);
  EXPECT_TRUE(Convert(BELLEVUE_FLOAT, halves, BELLEVUE_HALF) == halves);
  EXPECT_EQ(Convert(BELLEVUE_FLOAT, {2049, 2051, 2049.5, 65519, 0x1p-25, 0x3p-25}, BELLEVUE_HALF),
            (Values{2048, 2052, 2050, 65504, 0, 0x1p-23}));
  EXPECT_TRUE(std::isnan(Convert(BELLEVUE_FLOAT, {kNan}, BELLEVUE_HALF)[0]));
  EXPECT_TRUE(std::isnan(Convert(BELLEVUE_HALF, {kNan}, BELLEVUE_FLOAT)[0]));
}

TEST(Select, RefusesWhatIsNotThereAndKeepsItsChoice) {
  const Bytes file = FileOf(BELLEVUE_HALF, {1});
  Decoder decoder = OpenFrame(file);
  decoder.Select({{0, BELLEVUE_UINT8}});
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "channel", [&] {
    decoder.Select({{1, BELLEVUE_HALF}});
  }));
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "type", [&] { decoder.Select({{0, 5}}); }));
  EXPECT_EQ(decoder.ReadView(), Bytes{255});
}

TEST(Select, ReadsOnlyTheWantedLayers) {
  Frame frame{200, 300, {}};
  for (const std::string layer : {"diffuse.", "glossy.", "sheen.", "volume."}) {
    frame.channels.insert(frame.channels.end(),
                          {{layer + "R"}, {layer + "G"}, {layer + "B"}, {layer + "A"}});
  }
  const FrameRaster raster = MakeFrameRaster(frame, Fill::kRender);
  Context context;
  context.frames = 1;
  for (const int quality : {100, 90}) {
    const Bytes file = Encode(raster, Modern(quality));
    size_t bytes_read = 0;
    Decoder decoder(CountingReader(file, bytes_read), file.size(), context);
    Read(decoder, {{8, BELLEVUE_HALF}, {9, BELLEVUE_HALF}, {10, BELLEVUE_FLOAT}});
    EXPECT_LT(bytes_read, file.size() * 3 / 10) << quality;
  }
}

TEST(ReducedFrames, AverageValuesAndNotBits) {
  for (const uint32_t type : {BELLEVUE_HALF, BELLEVUE_FLOAT}) {
    const Bytes file =
        FileOf(type, {0, 1000, -3, 1, 65504, 65504, kInfinity, 1, kInfinity, -kInfinity, 5});
    Values means = DecodeFrame(file, View(2)).Values(0);
    EXPECT_TRUE(std::isnan(means.at(4)));
    means[4] = 0;
    EXPECT_EQ(means, (Values{500, -1, 65504, kInfinity, 0, 5}));
  }
  const double largest = std::numeric_limits<float>::max();
  EXPECT_EQ(DecodeFrame(FileOf(BELLEVUE_FLOAT, {largest, largest}), View(2)).Values(0)[0], largest);
}

TEST(ReducedFrames, KeepTheEnergyOfHighlightsWithAQuality) {
  FrameRaster raster({64, 64, {{"Y"}}});
  std::vector<uint32_t> bits(size_t{64} * 64);
  for (size_t n = 0; n < bits.size(); ++n) {
    bits[n] = BitsOfValue(n % 8 == 0 && n / 64 % 8 == 0 ? 1000 : 0.1F, BELLEVUE_HALF);
  }
  raster.SetBits(0, bits);
  const Bytes file = Encode(raster, Modern(80));
  const auto mean = [&](uint32_t scale) {
    const Values values = DecodeFrame(file, View(scale)).Values(0);
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  };
  for (uint32_t scale = 2; scale <= BELLEVUE_MAX_SCALE; scale *= 2) {
    EXPECT_NEAR(mean(scale) / mean(1), 1, 0.001) << scale;
  }
}

// Every other column is opaque and `visible`, and the rest hides full scale.
Raster Fence(uint32_t channels, uint32_t bits, int visible) {
  Raster raster(Image(70, 300, channels, bits));
  for (uint32_t n = 0; n < 70 * 300; ++n) {
    for (uint32_t c = 0; c + 1 < channels; ++c) {
      raster.SetSample(n % 70, n / 70, c, n % 2 == 0 ? visible : raster.max_sample());
    }
    raster.SetSample(n % 70, n / 70, channels - 1, n % 2 == 0 ? raster.max_sample() : 0);
  }
  return raster;
}

TEST(WeighByAlpha, KeepsHiddenColourOutOfReducedViews) {
  for (const Raster& raster : {Fence(4, 8, 40), Fence(2, 8, 40), Fence(4, 16, 40)}) {
    const Bytes file = Encode(raster);
    Decoder decoder(file.data(), file.size());
    decoder.WeighByAlpha(true);
    EXPECT_TRUE(decoder.ReadView() == raster.pixels);
    const uint32_t type = decoder.frame().channels[0].type;
    for (uint32_t scale = 2; scale <= BELLEVUE_MAX_SCALE; scale *= 2) {
      const View view = decoder.SetView(View(scale, 1, 2));
      const Values colour(size_t{view.width} * view.height, 40);
      EXPECT_EQ(Read(decoder, {{0, type}}).Values(0), colour) << scale;
      EXPECT_NEAR(Read(decoder, {{raster.image.channels - 1, type}}).Values(0)[0],
                  raster.max_sample() / 2.0, 0.5);
    }
    decoder.WeighByAlpha(false);
    EXPECT_GT(Read(decoder, {{0, type}}).Values(0)[0], 140);
  }
}

TEST(WeighByAlpha, ChangesNothingWithoutStraightAlpha) {
  Raster premultiplied = Fence(4, 8, 40);
  premultiplied.image.premultiplied = 1;
  for (const Bytes& file :
       {Encode(premultiplied), Encode(Fence(3, 8, 40)), FileOf(BELLEVUE_HALF, {1, 2, 3})}) {
    Decoder decoder = OpenFrame(file);
    decoder.WeighByAlpha(true);
    decoder.SetView(View(4));
    EXPECT_TRUE(decoder.ReadView() == DecodeFrame(file, View(4)).pixels);
  }
}

TEST(WeighByAlpha, TakesEachLayersOwnAlphaInAnyType) {
  FrameRaster raster({2, 1, {{"a.Y"}, {"a.A"}, {"b.Y", BELLEVUE_FLOAT}, {"b.A"}, {"Z"}}});
  const std::vector<Values> given = {{2, kInfinity}, {1, 0}, {1, 5}, {0.25, 0.75}, {1, 3}};
  for (size_t c = 0; c < given.size(); ++c) {
    const uint32_t type = raster.frame.channels[c].type;
    raster.SetBits(c, {BitsOfValue(given[c][0], type), BitsOfValue(given[c][1], type)});
  }
  const Bytes file = Encode(raster);
  Decoder decoder = OpenFrame(file);
  decoder.WeighByAlpha(true);
  decoder.SetView(View(2));
  const Values expected = {2, 0.5, 4, 0.5, 2};
  for (uint32_t c = 0; c < expected.size(); ++c) {
    EXPECT_EQ(Read(decoder, {{c, BELLEVUE_FLOAT}}).Values(0), Values{expected[c]}) << c;
  }
}

}  // namespace
}  // namespace bellevue::test
