// The call of show.h, and the converter under it.
#include <bellevue/channels.hpp>
#include <bellevue/pixels.hpp>
#include <bellevue/windows.hpp>

#include <cmath>
#include <numeric>

#include "codec/helpers.h"
#include "support/frames.h"
#include "support/runner.h"

namespace bellevue::test {
namespace {

using Numbers = std::vector<double>;

struct Shown {
  Picture picture;
  FrameRaster raster;

  [[nodiscard]] Numbers At(size_t pixel) const {
    Numbers values;
    for (size_t c = 0; c < picture.channel_count; ++c) {
      values.push_back(raster.Values(c).at(pixel));
    }
    return values;
  }
};

Shown ShowFile(const Bytes& file, const Look& look = {}, const Context& context = {}) {
  Shown shown;
  void* pixels = nullptr;
  detail::Call(bellevue_show, file.data(), file.size(), &look, &context, &shown.picture, &pixels);
  const Picture& picture = shown.picture;
  shown.raster =
      FrameRaster(ColorFrame(picture.width, picture.height, picture.channel_count, picture.type));
  std::copy_n(static_cast<uint8_t*>(pixels), picture.size_bytes(), shown.raster.pixels.begin());
  bellevue_free(pixels);
  return shown;
}

Bytes OnePixel(const Numbers& values, uint32_t type, const Metadata& metadata = {},
               bool premultiplied = false) {
  FrameRaster raster(ColorFrame(1, 1, values.size(), type));
  raster.frame.premultiplied = premultiplied;
  for (size_t c = 0; c < values.size(); ++c) {
    raster.SetBits(c, {IsFloating(type) ? BitsOfValue(static_cast<float>(values[c]), type)
                                        : static_cast<uint32_t>(values[c])});
  }
  return Encode(raster, {}, metadata);
}

Look FloatLook(uint32_t curve, uint32_t alpha = BELLEVUE_ALPHA_STRAIGHT) {
  Look look;
  look.layout = BELLEVUE_LAYOUT_OWN;
  look.type = BELLEVUE_FLOAT;
  look.curve = curve;
  look.alpha = alpha;
  return look;
}

Metadata InSpace(const char* name) {
  Metadata metadata;
  metadata.color_space = name;
  return metadata;
}

void ExpectNear(const Numbers& found, const Numbers& expected, double tolerance) {
  ASSERT_EQ(found.size(), expected.size());
  for (size_t i = 0; i < found.size(); ++i) {
    EXPECT_NEAR(found[i], expected[i], tolerance) << "at " << i;
  }
}

TEST(Load, GivesRgbaOrAnError) {
  const Bytes file = OnePixel({0.5, 0, 7}, BELLEVUE_HALF);
  uint32_t width = 0;
  uint32_t height = 0;
  uint8_t* pixels = bellevue_load(file.data(), file.size(), &width, &height, nullptr);
  ASSERT_NE(pixels, nullptr);
  EXPECT_EQ(Bytes(pixels, pixels + 4 * width * height), (Bytes{188, 0, 255, 255}));
  bellevue_free(pixels);
  bellevue_error error{};
  EXPECT_EQ(bellevue_load(file.data(), file.size() - 9, &width, &height, &error), nullptr);
  EXPECT_EQ(error.status, BELLEVUE_ERROR_TRUNCATED);
}

// What sample `c` of a layout must be.
int Arranged(const Raster& raster, uint32_t x, uint32_t y, uint32_t layout, uint32_t c) {
  const uint32_t channels = raster.image.channels;
  if (c == (layout == BELLEVUE_LAYOUT_GREY_ALPHA ? 1 : 3)) {
    return channels % 2 == 0 ? raster.Sample(x, y, channels - 1) : raster.max_sample();
  }
  if (channels >= 3 && layout <= BELLEVUE_LAYOUT_GREY_ALPHA) {
    return static_cast<int>(std::lround(0.2126 * raster.Sample(x, y, 0) +
                                        0.7152 * raster.Sample(x, y, 1) +
                                        0.0722 * raster.Sample(x, y, 2)));
  }
  return raster.Sample(x, y, channels < 3 ? 0 : layout == BELLEVUE_LAYOUT_BGRA ? 2 - c : c);
}

TEST(Show, GivesEachLayoutOfEachImageOnEveryTargetAndThreads) {
  Random random(1);
  Runner runner;
  for (uint32_t round = 0; round < 200; ++round) {
    SCOPED_TRACE("round " + std::to_string(round));
    const Image image(round < 8 ? 3000 : random.Between(1, 70), round < 8 ? 50 : 3, round % 4 + 1,
                      round / 4 % 2 == 0 ? 8 : 16);
    const Raster raster = MakeRaster(image, Content::kNoise, round);
    Look look;
    look.layout = round < 8 ? uint32_t{BELLEVUE_LAYOUT_BGRA} : round / 8 % 5 + 1;
    look.type = BELLEVUE_TYPE_OWN;
    look.bottom_up = random.Between(0, 1);
    Context context = runner.Lend(2);
    context.simd = round / 40;
    const Shown shown = ShowFile(Encode(raster), look, context);
    const double tolerance = look.layout <= BELLEVUE_LAYOUT_GREY_ALPHA && image.channels > 2;
    for (uint32_t c = 0; c < shown.picture.channel_count; ++c) {
      const Numbers values = shown.raster.Values(c);
      for (uint32_t n = 0; n < values.size(); ++n) {
        const uint32_t y =
            look.bottom_up != 0 ? image.height - 1 - n / image.width : n / image.width;
        ASSERT_NEAR(values[n], Arranged(raster, n % image.width, y, look.layout, c), tolerance);
      }
    }
  }
}

TEST(Show, ReadsInPiecesAndEndsWithAnotherChoice) {
  const Raster raster = MakeRaster(Image(90, 600, 3), Content::kMixed);
  for (const Settings& settings : {Modern(), Modern(70), Classic()}) {
    const Bytes file = Encode(raster, settings);
    Look look;
    look.bottom_up = 1;
    look.x = 7;
    look.y = 30;
    const Bytes whole = ShowFile(file, look).raster.pixels;
    Decoder decoder(file.data(), file.size());
    const Picture picture = decoder.Show(look);
    Bytes pieces(picture.size_bytes());
    for (uint32_t row = 0; row < picture.height; row += 57) {
      decoder.ReadRows(row, 57, &pieces[row * picture.row_bytes()]);
    }
    EXPECT_TRUE(pieces == whole);
    decoder.Select({});
    EXPECT_TRUE(decoder.ReadView() == Decode(file).pixels);
  }
}

TEST(Show, ConvertsAlphaAndTellsWhatThatLoses) {
  const auto show = [](const Numbers& pixel, uint32_t type, bool premultiplied, uint32_t effects) {
    Look look = FloatLook(BELLEVUE_CURVE_AS_STORED,
                          premultiplied ? BELLEVUE_ALPHA_STRAIGHT : BELLEVUE_ALPHA_PREMULTIPLIED);
    look.type = BELLEVUE_TYPE_OWN;
    const Shown shown = ShowFile(OnePixel(pixel, type, {}, premultiplied), look);
    EXPECT_EQ(shown.picture.effects, effects | BELLEVUE_EFFECT_ALPHA_CONVERTED);
    EXPECT_EQ(shown.picture.premultiplied, premultiplied ? 0U : 1U);
    return shown.At(0)[0];
  };
  EXPECT_EQ(show({64, 128}, BELLEVUE_UINT8, true, 0), 128);
  EXPECT_EQ(show({128, 128}, BELLEVUE_UINT8, false, 0), 64);
  EXPECT_EQ(show({200, 128}, BELLEVUE_UINT8, true, BELLEVUE_EFFECT_BRIGHTER_THAN_ALPHA), 255);
  EXPECT_EQ(show({200, 0}, BELLEVUE_UINT16, false, BELLEVUE_EFFECT_HIDDEN_ERASED), 0);
  EXPECT_EQ(show({3, 0.5}, BELLEVUE_HALF, true, 0), 6);
  EXPECT_EQ(show({3, 0}, BELLEVUE_HALF, true, BELLEVUE_EFFECT_LIGHT_HIDDEN), 3);
  EXPECT_EQ(show({60000, 0.5}, BELLEVUE_HALF, true, BELLEVUE_EFFECT_BRIGHTER_THAN_ALPHA), 65504);
  EXPECT_EQ(show({HUGE_VAL, 0}, BELLEVUE_FLOAT, false, BELLEVUE_EFFECT_HIDDEN_ERASED), 0);
}

TEST(Show, CurvesPremultipliedColourApartFromItsAlpha) {
  const Bytes file = OnePixel({0.25, 0.5}, BELLEVUE_FLOAT, {}, true);
  ExpectNear(ShowFile(file, FloatLook(BELLEVUE_CURVE_SRGB, BELLEVUE_ALPHA_AS_STORED)).At(0),
             {0.735357 / 2, 0.5}, 1e-5);
  Metadata squared;
  squared.texts = {{BELLEVUE_TEXT_ALPHA_EXPONENT, "2"}};
  EXPECT_EQ(ShowFile(OnePixel({0.25, 0.5}, BELLEVUE_FLOAT, squared, true),
                     FloatLook(BELLEVUE_CURVE_AS_STORED, BELLEVUE_ALPHA_PREMULTIPLIED))
                .At(0),
            (Numbers{0.5, 0.5}));
}

TEST(Show, FollowsTheCurveAndThePrimaries) {
  const auto linear = [](const Numbers& pixel, const char* space) {
    return ShowFile(OnePixel(pixel, BELLEVUE_FLOAT, InSpace(space)),
                    FloatLook(BELLEVUE_CURVE_LINEAR));
  };
  // The first columns of the matrices that ACES publishes.
  ExpectNear(linear({1, 0, 0}, "ACEScg").At(0), {1.70505, -0.13026, -0.02400}, 2e-4);
  ExpectNear(linear({1, 0, 0}, "ACES2065-1").At(0), {2.52169, -0.27648, -0.01538}, 2e-4);
  ExpectNear(linear({0.5, 0.02, 1}, "sRGB").At(0), {0.214041, 0.02 / 12.92, 1}, 1e-5);
  ExpectNear(linear({0.5}, "Gamma2.2").At(0), {0.217638}, 1e-5);
  ExpectNear(linear({0.5}, "Rec709").At(0), {0.259589}, 1e-5);
  ExpectNear(linear({0.58069}, "pq_rec2020_display").At(0), {1}, 1e-3);
  ExpectNear(linear({0.75}, "hlg_rec2020_display").At(0), {1}, 1e-4);
  EXPECT_EQ(linear({1, 0, 0}, "ACEScg").picture.effects, BELLEVUE_EFFECT_RECOLORED);
  EXPECT_EQ(linear({1, 0, 0}, "Linear").picture.effects, 0U);
  EXPECT_EQ(linear({1, 0, 0}, "ACEScct").picture.effects, BELLEVUE_EFFECT_UNKNOWN_COLOR);
}

TEST(Show, ExposesTheLightAndLeavesIntegersAloneUnasked) {
  const Bytes file = OnePixel({137, 0, 255, 9}, BELLEVUE_UINT8, InSpace("Linear"));
  EXPECT_EQ(ShowFile(file).At(0), (Numbers{137, 0, 255, 9}));
  Look look;
  look.curve = BELLEVUE_CURVE_SRGB;
  look.exposure = 1;
  const Shown shown = ShowFile(OnePixel({137, 0, 255, 9}, BELLEVUE_UINT8), look);
  EXPECT_EQ(shown.At(0), (Numbers{188, 0, 255, 9}));
  EXPECT_EQ(shown.picture.effects, BELLEVUE_EFFECT_CLIPPED);
}

TEST(Show, NamesWhatIsWrongWithALook) {
  const Bytes file = OnePixel({1}, BELLEVUE_UINT8);
  const auto fails = [&file](const char* words, auto field, auto value) {
    Look look;
    look.*field = value;
    return Fails(BELLEVUE_ERROR_ARGUMENT, words, [&] { ShowFile(file, look); });
  };
  EXPECT_TRUE(fails("layout", &Look::layout, 6));
  EXPECT_TRUE(fails("type", &Look::type, 5));
  EXPECT_TRUE(fails("curve", &Look::curve, 4));
  EXPECT_TRUE(fails("scale", &Look::scale, 3));
  EXPECT_TRUE(fails("exposure", &Look::exposure, NAN));
  EXPECT_TRUE(fails("outside", &Look::x, 1));
  EXPECT_TRUE(fails("\"sky\"", &Look::channels, "sky"));
}

TEST(Show, FitsAnySize) {
  const Bytes file =
      Encode(Paint(Image(9000, 3, 1), [](uint32_t x, auto, auto) { return x / 40; }));
  for (const uint32_t side : {9000, 8999, 100, 9, 1}) {
    Look look;
    look.fit_side = side;
    const Shown shown = ShowFile(file, look);
    EXPECT_LE(shown.picture.width, side);
    EXPECT_GE(shown.picture.width, side / 2);
    EXPECT_NEAR(shown.At(0)[0], std::min(shown.picture.scale, 9000U) / 80.0, 1) << side;
  }
}

TEST(ReducedViews, PickIdsAndReduceTheRestAsBefore) {
  Frame frame{300,
              530,
              {{"Y"},
               {"Z"},
               {"id", BELLEVUE_UINT32},
               {"Object Index.X", BELLEVUE_FLOAT},
               {"primid", BELLEVUE_UINT16},
               {"CryptoObject00.R", BELLEVUE_FLOAT}}};
  EXPECT_EQ(FindIds(frame), (std::vector<int32_t>{0, 0, 1, 1, 1, 1}));
  const FrameRaster raster = MakeFrameRaster(frame, Fill::kRender);
  FrameRaster renamed = raster;
  renamed.frame.channels[4].name = "height";
  const Bytes file = Encode(raster, Modern(80));
  for (const uint32_t scale : {2, 8, 32}) {
    const FrameRaster reduced = DecodeFrame(file, View(scale));
    for (size_t c = 2; c < frame.channels.size(); ++c) {
      EXPECT_EQ(reduced.Bits(c)[0], raster.Bits(c)[scale / 2 * 301]) << c;
    }
    const FrameRaster averaged = DecodeFrame(Encode(renamed, Modern(80)), View(scale));
    EXPECT_TRUE(reduced.Bits(0) == averaged.Bits(0) && reduced.Bits(4) != averaged.Bits(4));
  }
}

TEST(ReducedViews, LeaveAStillObjectWhereItIsAsTheDataWindowMoves) {
  FrameRaster plane({200, 700, {{"Y", BELLEVUE_FLOAT}}});
  std::vector<uint32_t> bits(size_t{200} * 700);
  for (size_t n = 0; n < bits.size(); ++n) {
    const bool inside = n % 200 >= 41 && n % 200 < 90 && n / 200 >= 41 && n / 200 < 650;
    bits[n] = BitsOfValue(inside ? static_cast<float>(n % 7) : 0, BELLEVUE_FLOAT);
  }
  plane.SetBits(0, bits);
  for (const uint32_t scale : {2, 4, 32, 64}) {
    Look look = FloatLook(BELLEVUE_CURVE_AS_STORED);
    look.scale = scale;
    for (const int32_t corner : {32, 35, 41}) {
      const Window data{corner - 128, corner, 90 - corner, 650 - corner};
      Metadata metadata;
      SetWindows({data, {-128, 0, 200, 700}}, metadata);
      const Bytes file = Encode(Crop(plane, corner, corner, data.width, data.height), {}, metadata);
      const Window reduced = ReducedWindow(data, scale);
      const FrameRaster expected = Crop(ShowFile(Encode(plane), look).raster, corner / scale,
                                        reduced.y, reduced.width, reduced.height);
      const Numbers found = ShowFile(file, look).raster.Values(0);
      // The last row of blocks at 64 is cut short by the display window, and is a mean of means.
      ExpectNear(found, expected.Values(0), scale == 64 ? 0.03 : 1e-6);
    }
  }
}

TEST(Converter, WorksInPlaceAndKeepsOtherChannelsBits) {
  const Frame frame{700, 2, {{"Z"}, {"A"}, {"B"}, {"G"}, {"R"}, {"id", BELLEVUE_UINT32}}, true};
  const FrameRaster raster = MakeFrameRaster(frame, Fill::kSpecials);
  const Converter converter(frame, InSpace("ACEScg"),
                            {{{5, BELLEVUE_UINT32},
                              {4, BELLEVUE_UINT8},
                              {0, BELLEVUE_HALF},
                              {BELLEVUE_CHANNEL_OPAQUE, BELLEVUE_UINT16}},
                             BELLEVUE_ALPHA_STRAIGHT,
                             BELLEVUE_CURVE_SRGB});
  FrameRaster apart(
      {700, 2, {{"id", BELLEVUE_UINT32}, {"R", BELLEVUE_UINT8}, {"Z"}, {"A", BELLEVUE_UINT16}}});
  converter.Run(raster.pixels.data(), apart.pixels.data(), 700, 2);
  EXPECT_TRUE(apart.Bits(0) == raster.Bits(5) && apart.Bits(2) == raster.Bits(0));
  EXPECT_EQ(apart.Bits(3), std::vector<uint32_t>(1400, 65535));
  Bytes in_place = raster.pixels;
  converter.Run(in_place.data(), in_place.data(), 700, 2);
  in_place.resize(apart.pixels.size());
  EXPECT_TRUE(in_place == apart.pixels);
}

TEST(Converter, GivesTheSrgbCurveToTheLastOf16Bits) {
  FrameRaster raster(ColorFrame(65535, 1, 1, BELLEVUE_UINT16));
  std::vector<uint32_t> bits(65535);
  std::iota(bits.begin(), bits.end(), 1);
  raster.SetBits(0, bits);
  Converter(raster.frame, InSpace("Linear"), {.curve = BELLEVUE_CURVE_SRGB})
      .Run(raster.pixels.data(), raster.pixels.data(), 65535, 1);
  const Numbers curved = raster.Values(0);
  for (size_t i = 0; i < bits.size(); ++i) {
    const double light = bits[i] / 65535.0;
    const double exact =
        light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
    ASSERT_NEAR(curved[i], 65535 * exact, 0.55) << bits[i];
  }
}

}  // namespace
}  // namespace bellevue::test
