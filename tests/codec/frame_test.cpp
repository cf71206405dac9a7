// Frames: what lossless keeps, what is refused, and that nothing depends on how the work is done.
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <string>
#include <vector>

#include "codec/helpers.h"
#include "support/frames.h"
#include "support/runner.h"
#include "support/settings.h"

namespace bellevue::test {
namespace {

Frame Rgb(uint32_t width, uint32_t height, uint32_t type) {
  return {width, height, {{"R", type}, {"G", type}, {"B", type}}};
}

// No sample but the first lies at a multiple of its size.
Frame Mixed(uint32_t width, uint32_t height) {
  return {width,
          height,
          {{"mask", BELLEVUE_UINT8},
           {"R"},
           {"G"},
           {"B"},
           {"Z", BELLEVUE_FLOAT},
           {"id", BELLEVUE_UINT32},
           {"height", BELLEVUE_UINT16}}};
}

Frame Numbered(int count) {
  Frame frame{5, 3, {}};
  for (int c = 0; c < count; ++c) {
    frame.channels.push_back({std::to_string(c), static_cast<uint32_t>(c / 3 % 5)});
  }
  return frame;
}

bool Survives(const FrameRaster& raster, int effort = Settings().effort) {
  Settings settings;
  settings.effort = effort;
  return DecodeFrame(Encode(raster, settings)).pixels == raster.pixels;
}

testing::AssertionResult IsRefused(const Frame& frame, const std::string& words,
                                   const Settings& settings = {}) {
  return Fails(BELLEVUE_ERROR_ARGUMENT, words, [&] { Encoder::OfFrame(frame, {}, settings); });
}

TEST(Frames, KeepEveryHalf) {
  std::vector<uint32_t> all(65536);
  std::iota(all.begin(), all.end(), 0);
  FrameRaster raster(Rgb(256, 256, BELLEVUE_HALF));
  for (const uint32_t step : {1, 40503}) {  // In order, and shuffled.
    for (size_t c = 0; c < 3; ++c) {
      std::ranges::transform(all, all.begin(),
                             [&](uint32_t bits) { return (bits * step + 1) % 65536; });
      raster.SetBits(c, all);
    }
    EXPECT_TRUE(Survives(raster)) << step;
  }
}

TEST(Frames, KeepRampsThroughEveryBorderOf32Bits) {
  for (const uint32_t type : {BELLEVUE_FLOAT, BELLEVUE_UINT32}) {
    for (const uint32_t border : {0U, 0x00800000U, 0x7F800000U, 0x80000000U, 0xFF800000U}) {
      for (const uint32_t step : {1U, 8192U, 1234567U}) {
        std::vector<uint32_t> ramp(size_t{70} * 40);
        for (uint32_t n = 0; n < ramp.size(); ++n) {
          ramp[n] = border + (n % 70 + n / 70 * 3 - 90) * step;
        }
        FrameRaster raster({70, 40, {{"Z", type}}});
        raster.SetBits(0, ramp);
        EXPECT_TRUE(Survives(raster)) << type << ' ' << border << ' ' << step;
      }
    }
  }
}

TEST(Frames, KeepEveryBitOfAnyContent) {
  for (const Fill fill : kAllFills) {
    for (const int effort : {1, 3, 9}) {
      for (const Frame& frame : {Rgb(97, 45, BELLEVUE_HALF), Rgb(97, 45, BELLEVUE_FLOAT),
                                 Rgb(97, 45, BELLEVUE_UINT32), Mixed(67, 33), Mixed(1, 1)}) {
        EXPECT_TRUE(Survives(MakeFrameRaster(frame, fill), effort))
            << "fill " << static_cast<int>(fill) << ", effort " << effort << ", type "
            << frame.channels[0].type;
      }
    }
  }
}

TEST(Frames, KeepTheirDescription) {
  const Frame frame{
      3,
      2,
      {{"Tiefe \xC3\xA4\xFF", BELLEVUE_FLOAT, BELLEVUE_ROLE_COLOR},
       {std::string(BELLEVUE_MAX_CHANNEL_NAME, '.'), BELLEVUE_UINT8, BELLEVUE_ROLE_ALPHA},
       {"R", BELLEVUE_HALF, BELLEVUE_ROLE_DATA}},
      true};
  const Frame read = DecodeFrame(Encode(FrameRaster(frame))).frame;
  EXPECT_TRUE(read.premultiplied);
  ASSERT_EQ(read.channels.size(), 3U);
  for (size_t c = 0; c < 3; ++c) {
    EXPECT_EQ(read.channels[c].name, frame.channels[c].name);
    EXPECT_EQ(read.channels[c].type, frame.channels[c].type);
    EXPECT_EQ(read.channels[c].role, frame.channels[c].role);
  }
}

TEST(Frames, OfAnImagesChannelsAreThatImage) {
  const FrameRaster raster = MakeFrameRaster(Rgb(40, 30, BELLEVUE_UINT16), Fill::kRender);
  for (const Settings& settings : {Modern(), Modern(60)}) {
    EXPECT_TRUE(Encode(raster, settings) ==
                bellevue::Encode(Image(40, 30, 3, 16), raster.pixels.data(), settings));
  }
}

TEST(Frames, HaveUpTo1024Channels) {
  EXPECT_TRUE(Survives(MakeFrameRaster(Numbered(1024), Fill::kSpecials)));
  EXPECT_TRUE(IsRefused(Numbered(1025), "1024"));
  EXPECT_TRUE(IsRefused(Numbered(0), "channel"));
}

TEST(Frames, RefuseWhatTheyCannotStore) {
  EXPECT_TRUE(IsRefused({1, 1, {{""}}}, "name"));
  EXPECT_TRUE(IsRefused({1, 1, {{std::string(256, 'x')}}}, "255"));
  EXPECT_TRUE(IsRefused({1, 1, {{"twin"}, {"other"}, {"twin", BELLEVUE_FLOAT}}}, "twin"));
  EXPECT_TRUE(IsRefused({1, 1, {{"R", 5}}}, "type"));
  EXPECT_TRUE(IsRefused({1, 1, {{"R", BELLEVUE_HALF, 4}}}, "role"));
  EXPECT_TRUE(IsRefused({1, 1, {{"id", BELLEVUE_UINT32, BELLEVUE_ROLE_DATA, true}}}, "uint32"));
  EXPECT_TRUE(IsRefused(Mixed(0, 1), ""));
  EXPECT_TRUE(IsRefused(Mixed(1, 1), "modern", Classic()));
  Settings first_version;
  first_version.format_version = 1;
  EXPECT_TRUE(IsRefused(Mixed(1, 1), "version", first_version));
}

TEST(Frames, AreUnsupportedUnlessTheCallerAsks) {
  const Frame renamed{8, 8, {{"U", BELLEVUE_UINT8}, {"V", BELLEVUE_UINT8}}};
  for (const Frame& frame : {Rgb(8, 8, BELLEVUE_HALF), renamed}) {
    const Bytes file = Encode(FrameRaster(frame));
    EXPECT_TRUE(Recognize(file.data(), file.size()));
    size_t bytes_read = 0;
    EXPECT_TRUE(Fails(BELLEVUE_ERROR_UNSUPPORTED, "", [&] { Probe(file.data(), file.size()); }));
    EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_UNSUPPORTED, "", file));
    EXPECT_TRUE(Fails(BELLEVUE_ERROR_UNSUPPORTED, "",
                      [&] { Decoder(CountingReader(file, bytes_read), file.size()); }));

    // The first release's context ends before the field.
    Context asking;
    asking.frames = 1;
    Context old = asking;
    old.struct_size = offsetof(bellevue_context, more_limits);
    EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_UNSUPPORTED, "", file, old));

    // These speak of a bellevue_image, whatever the context says.
    Bytes pixels(frame.size_bytes());
    for (const Context* context : std::vector<const Context*>{nullptr, &asking}) {
      EXPECT_EQ(bellevue_decode(file.data(), file.size(), context, pixels.data(), pixels.size(), 0,
                                nullptr),
                BELLEVUE_ERROR_UNSUPPORTED);
    }
    EXPECT_FALSE(OpenFrame(file).is_image());
  }
}

TEST(Frames, AreLimitedInBytes) {
  const FrameRaster raster(Mixed(20, 10));
  Context context;
  context.more_limits.max_image_bytes = raster.pixels.size();
  const Bytes file = Encode(raster, {}, {}, context);
  EXPECT_TRUE(DecodeFrame(file, View(), context).pixels == raster.pixels);
  --context.more_limits.max_image_bytes;
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_LIMIT, "bytes", [&] { Encode(raster, {}, {}, context); }));
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_LIMIT, "bytes", [&] { OpenFrame(file, context); }));
  EXPECT_TRUE(
      Fails(BELLEVUE_ERROR_LIMIT, "bytes", [] { Encoder::OfFrame(Mixed(30000, 30000), {}); }));
}

// Rows at an odd address and an odd distance, from the top down or from the bottom up.
struct OddRows {
  OddRows(const Frame& frame, bool upwards)
      : stride(static_cast<ptrdiff_t>(frame.row_bytes() + 2) | 1),
        bytes(stride * frame.height + 1, 0xA5),
        top(upwards ? 1 + stride * (frame.height - 1) : 1) {
    stride = upwards ? -stride : stride;
  }
  OddRows(const FrameRaster& raster, bool upwards) : OddRows(raster.frame, upwards) {
    const size_t row_bytes = raster.frame.row_bytes();
    for (uint32_t y = 0; y < raster.frame.height; ++y) {
      std::copy_n(&raster.pixels[y * row_bytes], row_bytes, Row(y));
    }
  }
  uint8_t* Row(uint32_t y) { return &bytes[top + stride * y]; }

  ptrdiff_t stride;
  Bytes bytes;
  ptrdiff_t top;
};

uint32_t AnyBelow(uint32_t limit, Random& random) {
  return random.Between(0, static_cast<int>(limit) - 1);
}

Bytes EncodeInPieces(const FrameRaster& raster, const Settings& settings, const Context& context,
                     Random& random) {
  OddRows rows(raster, random.Between(0, 1) == 1);
  Bytes file;
  Encoder encoder = Encoder::OfFrame(raster.frame, AppendTo(file), settings, {}, context);
  for (uint32_t y = 0, count = 0; y < raster.frame.height; y += count) {
    count = 1 + AnyBelow(raster.frame.height - y, random);
    encoder.WriteRows(rows.Row(y), count, rows.stride);
  }
  encoder.Finish();
  return file;
}

void ExpectRegionInPieces(const Bytes& file, uint32_t scale, const Context& context,
                          Random& random) {
  const FrameRaster whole = DecodeFrame(file, View(scale));
  View view(scale, 0, 0, whole.frame.width, whole.frame.height);
  if (random.Between(0, 2) != 0) {
    view.x = AnyBelow(view.width, random);
    view.y = AnyBelow(view.height, random);
    view.width = 1 + AnyBelow(view.width - view.x, random);
    view.height = 1 + AnyBelow(view.height - view.y, random);
  }
  const FrameRaster part = Crop(whole, view.x, view.y, view.width, view.height);
  const bool upwards = random.Between(0, 1) == 1;
  OddRows rows(part.frame, upwards);
  Decoder decoder = OpenFrame(file, context);
  decoder.SetView(view);
  for (uint32_t end = view.height, y = 0; end > 0; end = y) {
    y = AnyBelow(end, random);
    decoder.ReadRows(y, end - y, rows.Row(y), rows.stride);
  }
  EXPECT_TRUE(rows.bytes == OddRows(part, upwards).bytes)
      << "scale " << scale << ", " << bellevue_simd_name(context.simd);
}

// Where the alpha of a colour's layer is 0 and discard_hidden applies.
std::vector<bool> Hidden(const FrameRaster& raster, const Frame& roles, size_t colour) {
  const auto layer = [&](size_t c) {
    const std::string& name = roles.channels[c].name;
    return name.substr(0, name.rfind('.') + 1);
  };
  std::vector<bool> hidden(size_t{roles.width} * roles.height);
  for (size_t c = 0; c < roles.channels.size() && !roles.premultiplied; ++c) {
    if (roles.channels[colour].role == BELLEVUE_ROLE_COLOR &&
        roles.channels[c].role == BELLEVUE_ROLE_ALPHA && layer(c) == layer(colour)) {
      const std::vector<double> alphas = raster.Values(c);
      std::transform(alphas.begin(), alphas.end(), hidden.begin(),
                     [](double alpha) { return alpha == 0; });
    }
  }
  return hidden;
}

void ExpectFaithful(const FrameRaster& source, const FrameRaster& decoded,
                    const Settings& settings) {
  for (size_t c = 0; c < source.frame.channels.size(); ++c) {
    const Channel& channel = decoded.frame.channels[c];
    const bool may_change = source.frame.channels[c].lossy || channel.role == BELLEVUE_ROLE_COLOR ||
                            (channel.role == BELLEVUE_ROLE_ALPHA && settings.lossy_alpha != 0);
    if (may_change && settings.quality != 100 && settings.max_error == 0) {
      continue;
    }
    const int64_t bound = may_change && channel.type <= BELLEVUE_UINT16 ? settings.max_error : 0;
    const std::vector<bool> hidden = Hidden(source, decoded.frame, c);
    const std::vector<uint32_t> before = source.Bits(c);
    const std::vector<uint32_t> after = decoded.Bits(c);
    for (size_t n = 0; n < before.size(); ++n) {
      const int64_t expected = settings.discard_hidden != 0 && hidden[n] ? 0 : before[n];
      ASSERT_LE(std::abs(after[n] - expected), bound) << channel.name << ", sample " << n;
    }
  }
}

TEST(Frames, AreTheSameOnEveryTargetAndThreadCount) {
  int bounded = 0;
  int discarding = 0;
  for (int seed = 1000; seed < 1060; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const FrameRaster raster = AnyFrameRaster(random);
    const Settings settings = AnySettingsFor(raster.frame, random);
    const Bytes file = Encode(raster, settings);
    ExpectFaithful(raster, DecodeFrame(file), settings);
    bounded += settings.max_error != 0 ? 1 : 0;
    discarding += settings.discard_hidden;
    for (int simd = BELLEVUE_SIMD_PORTABLE; simd <= BELLEVUE_SIMD_AVX512; ++simd) {
      Runner runner;
      Context context = runner.Lend(random.Between(1, 3));
      context.simd = simd;
      EXPECT_TRUE(EncodeInPieces(raster, settings, context, random) == file)
          << bellevue_simd_name(simd);
      ExpectRegionInPieces(file, 1, context, random);
      ExpectRegionInPieces(file, 1 << random.Between(1, 5), context, random);
    }
  }
  EXPECT_GE(std::min(bounded, discarding), 3);
}

void ExpectSalvage(const Bytes& damaged, const FrameRaster& sound) {
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_DAMAGED, "checksum", [&] { DecodeFrame(damaged); }));
  std::vector<bellevue_damage> tiles;
  Context context;
  context.damage_user = &tiles;
  context.damage = [](void* user, const bellevue_damage* damage) {
    static_cast<std::vector<bellevue_damage>*>(user)->push_back(*damage);
  };
  const FrameRaster salvaged = DecodeFrame(damaged, View(), context);
  EXPECT_FALSE(tiles.empty());
  size_t intact_rows = 0;
  for (uint32_t y = 0; y < sound.frame.height; ++y) {
    if (std::ranges::none_of(tiles, [&](const auto& tile) { return y - tile.y < tile.height; })) {
      ASSERT_TRUE(Crop(salvaged, 0, y, sound.frame.width, 1).pixels ==
                  Crop(sound, 0, y, sound.frame.width, 1).pixels)
          << "row " << y;
      ++intact_rows;
    }
  }
  EXPECT_GT(intact_rows, 0U);
}

TEST(Frames, AreSalvagedTileByTile) {
  const FrameRaster raster = MakeFrameRaster(Mixed(16, 2100), Fill::kSpecials);
  for (const int quality : {100, 80}) {
    const Bytes file = Encode(raster, Modern(quality));
    const FrameRaster sound = DecodeFrame(file);
    for (size_t place = 50; place < file.size() * 9 / 10; place += place / 3) {
      SCOPED_TRACE("quality " + std::to_string(quality) + ", byte " + std::to_string(place));
      Bytes damaged = file;
      damaged[place] ^= 4;
      ExpectSalvage(damaged, sound);
    }
  }
}

}  // namespace
}  // namespace bellevue::test
