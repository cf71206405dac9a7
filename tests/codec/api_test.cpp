// Options, size-tagged structs, arguments and limits.
#include <gtest/gtest.h>

#include <cstddef>
#include <cstring>
#include <string>

#include "codec/helpers.h"
#include "support/images.h"

namespace bellevue::test {
namespace {

using detail::Call;

Raster Small() { return MakeRaster(Image(9, 7, 3), Content::kPhoto); }

Bytes EncodeInC(const bellevue_image* image, const void* pixels, const bellevue_settings* settings,

                const bellevue_context* context = nullptr) {
  uint8_t* file = nullptr;
  size_t size = 0;
  Call(bellevue_encode, image, pixels, 0, settings, nullptr, context, &file, &size);
  Bytes copy(file, file + size);
  bellevue_free(file);
  return copy;
}

// A struct as a later release would declare it.
template <class Struct>
struct Newer {
  Struct known;
  uint64_t added;
};

// A struct as an earlier release would, in a block of that size for the sanitizer to guard.
template <class Struct>
Bytes Older(Struct whole, size_t size) {
  whole.struct_size = size;
  Bytes bytes(size);
  std::memcpy(bytes.data(), &whole, size);
  return bytes;
}

template <class Struct>
Struct* As(Bytes& bytes) {
  return reinterpret_cast<Struct*>(bytes.data());
}

TEST(Options, EveryFieldOfTheSettingsIsOneOption) {
  ASSERT_EQ((Options().size() + 1) * sizeof(int32_t),
            offsetof(bellevue_settings, reserved_too) - offsetof(bellevue_settings, profile));
  for (const bellevue_option* option : Options()) {
    EXPECT_EQ(bellevue_option_find(option->name), option);
    EXPECT_TRUE(std::string(option->help).ends_with('.')) << option->name;
    Settings settings;
    const int32_t other =
        option->default_value == option->maximum ? option->minimum : option->maximum;
    settings.Set(option->name, other);
    for (const bellevue_option* read : Options()) {
      EXPECT_EQ(settings.Get(read->name), read == option ? other : read->default_value);
    }
    for (const int32_t outside : {option->minimum - 1, option->maximum + 1}) {
      EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, option->name,
                        [&] { settings.Set(option->name, outside); }));
    }
  }
  EXPECT_TRUE(Settings().lossless());
  EXPECT_EQ(bellevue_option_find("speed"), nullptr);
  EXPECT_EQ(bellevue_option_find(nullptr), nullptr);
}

TEST(Options, ParseTakesNumbersChoicesAndSwitchWords) {
  Settings settings;
  settings.Parse("quality", "85");
  settings.Parse("tune", "PSNR");
  settings.Parse("profile", "1");
  settings.Parse("rgb", "yes");
  settings.Parse("zero_runs", "on");
  settings.Parse("zero_runs", "False");
  EXPECT_EQ(settings.quality, 85);
  EXPECT_EQ(settings.tune, BELLEVUE_TUNE_PSNR);
  EXPECT_EQ(settings.profile, BELLEVUE_PROFILE_CLASSIC);
  EXPECT_EQ(settings.rgb, 1);
  EXPECT_EQ(settings.zero_runs, 0);
}

TEST(Options, ParseSaysWhatIsAllowed) {
  Settings settings;
  for (const char* text : {"", "85x", "8.5", "on", "0", "99999999999"}) {
    EXPECT_TRUE(
        Fails(BELLEVUE_ERROR_ARGUMENT, "1 to 100", [&] { settings.Parse("quality", text); }));
  }
  EXPECT_EQ(settings.quality, 100);
  EXPECT_TRUE(
      Fails(BELLEVUE_ERROR_ARGUMENT, "visual or psnr", [&] { settings.Parse("tune", "x"); }));
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "\"speed\"", [&] { settings.Parse("speed", "1"); }));
}

TEST(Errors, ALongMessageIsCutBetweenCharacters) {
  std::string name = "x";
  for (int i = 0; i < 200; ++i) {
    name += "€";
  }
  Settings settings;
  for (const size_t skipped : {0, 1}) {
    bellevue_error error;
    EXPECT_EQ(bellevue_settings_set(&settings, &name[skipped], 1, &error), BELLEVUE_ERROR_ARGUMENT);
    EXPECT_TRUE(std::string(error.message).ends_with("€"));
  }
}

TEST(Errors, NullArgumentsAreRefusedAndTheErrorIsOptional) {
  const Raster raster = Small();
  bellevue_encoder* encoder = nullptr;
  bellevue_decoder* decoder = nullptr;
  for (const bellevue_status status :
       {bellevue_encoder_create(&raster.image, nullptr, nullptr, nullptr, nullptr, nullptr,
                                &encoder, nullptr),
        bellevue_encoder_write_rows(nullptr, nullptr, 0, 1, nullptr),
        bellevue_encoder_finish(nullptr, nullptr),
        bellevue_decoder_open(nullptr, nullptr, 100, nullptr, &decoder, nullptr),
        bellevue_decoder_open_memory(nullptr, 100, nullptr, &decoder, nullptr),
        bellevue_decoder_describe(nullptr, nullptr, nullptr, nullptr, nullptr),
        bellevue_decoder_set_view(nullptr, nullptr, nullptr),
        bellevue_decoder_read_rows(nullptr, 0, 1, nullptr, 0, nullptr),
        bellevue_probe(nullptr, 100, nullptr, nullptr, nullptr, nullptr),
        bellevue_settings_set(nullptr, "quality", 1, nullptr)}) {
    EXPECT_EQ(status, BELLEVUE_ERROR_ARGUMENT);
  }
  bellevue_encoder_destroy(encoder);
  bellevue_decoder_destroy(decoder);
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "image", [] { EncodeInC(nullptr, "", nullptr); }));
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "pixels",
                    [&] { EncodeInC(&raster.image, nullptr, nullptr); }));
}

TEST(Errors, BadImagesAndSettingsAreRefusedByName) {
  const auto refused = [](const char* words, const Image& image, const Settings& settings = {},
                          const Context& context = {}) {
    return Fails(BELLEVUE_ERROR_ARGUMENT, words,
                 [&] { const Encoder encoder(image, nullptr, settings, {}, context); });
  };
  EXPECT_TRUE(refused("0x5", Image(0, 5, 3)));
  EXPECT_TRUE(refused("channels", Image(5, 5, 5)));
  EXPECT_TRUE(refused("bits", Image(5, 5, 3, 32)));
  EXPECT_TRUE(refused("classic", Image(5, 5, 3, 16), Classic()));
  EXPECT_TRUE(refused("quality", Image(5, 5, 3), Modern(0)));
  Context context;
  context.threads = -1;
  EXPECT_TRUE(refused("threads", Image(5, 5, 3), {}, context));
  context = Context();
  context.simd = 99;
  EXPECT_TRUE(refused("simd", Image(5, 5, 3), {}, context));
}

TEST(OneShot, EqualsTheStreamingCallsAndChecksTheBuffer) {
  // Noise outgrows the first guess at the file's size; a flat image leaves most of it unused.
  for (const Content content : {Content::kNoise, Content::kFlat}) {
    const Raster raster = MakeRaster(Image(100, 70, 3), content);
    const Bytes file = EncodeInC(&raster.image, raster.pixels.data(), nullptr);
    EXPECT_EQ(file, Encode(raster));
    Bytes pixels(raster.pixels.size());
    const auto decode = [&](size_t size, ptrdiff_t stride) {
      Call(bellevue_decode, file.data(), file.size(), nullptr, pixels.data(), size, stride);
    };
    decode(pixels.size(), 0);
    EXPECT_EQ(pixels, raster.pixels);
    EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "too small", [&] { decode(pixels.size() - 1, 0); }));
    EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "too small", [&] { decode(pixels.size(), 301); }));
    EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "negative", [&] { decode(pixels.size(), -300); }));
    EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "stride", [&] { decode(pixels.size(), 299); }));
  }
}

TEST(StructSizes, AnOlderCallerGetsDefaultsForWhatItLacks) {
  const Raster raster = Small();
  Bytes image = Older<bellevue_image>(raster.image, offsetof(bellevue_image, premultiplied));
  Bytes context = Older<bellevue_context>(Context(), offsetof(bellevue_context, limits));
  Bytes settings(offsetof(bellevue_settings, quantizer));
  bellevue_settings_init(As<bellevue_settings>(settings), settings.size());
  Call(bellevue_settings_parse, As<bellevue_settings>(settings), "profile", "classic");
  Call(bellevue_settings_set, As<bellevue_settings>(settings), "levels", 3);
  EXPECT_EQ(EncodeInC(As<bellevue_image>(image), raster.pixels.data(),
                      As<bellevue_settings>(settings), As<bellevue_context>(context)),
            Encode(raster, Classic("-l 3")));

  int32_t quantizer = 0;
  Call(bellevue_settings_get, As<bellevue_settings>(settings), "quantizer", &quantizer);
  EXPECT_EQ(quantizer, Settings().quantizer);
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "no room", [&] {
    Call(bellevue_settings_set, As<bellevue_settings>(settings), "quantizer", 2);
  }));
}

TEST(StructSizes, AnOlderCallerIsFilledOnlyAsFarAsItHasRoom) {
  const Bytes file = Encode(Small(), Classic());
  Image image;
  image.struct_size = offsetof(bellevue_image, channels);
  image.channels = 77;
  Call(bellevue_probe, file.data(), file.size(), &image, nullptr, nullptr);
  EXPECT_EQ(image.struct_size, offsetof(bellevue_image, channels));
  EXPECT_EQ(image.height, 7U);
  EXPECT_EQ(image.channels, 77U);
}

TEST(StructSizes, ANewerCallerWorksUntilItUsesANewField) {
  const Raster raster = Small();
  Newer<bellevue_settings> settings{{}, 5};
  bellevue_settings_init(&settings.known, sizeof(settings));
  const Bytes file = EncodeInC(&raster.image, raster.pixels.data(), &settings.known);
  EXPECT_EQ(file, Encode(raster));

  settings.added = 1;
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_UNSUPPORTED, "settings",
                    [&] { EncodeInC(&raster.image, raster.pixels.data(), &settings.known); }));
  Call(bellevue_probe, file.data(), file.size(), nullptr, &settings.known, nullptr);
  EXPECT_EQ(settings.known.struct_size, sizeof(settings));
  EXPECT_EQ(settings.added, 0U);
}

TEST(StructSizes, AnUnsetSizeIsRefused) {
  Raster raster = Small();
  for (const size_t size : {size_t{0}, size_t{13}, ~size_t{3}}) {
    raster.image.struct_size = size;
    EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "image.struct_size", [&] { Encode(raster); }));
  }
}

TEST(Limits, DefaultsRefuseBeforeAnythingIsWritten) {
  const auto create = [](uint32_t width, uint32_t height) {
    const Encoder encoder(
        Image(width, height, 4), [](const void*, size_t) { FAIL(); }, Classic());
  };
  create(32768, 32768);
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_LIMIT, "65535 pixels a side", [&] { create(65536, 1); }));
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_LIMIT, "1073741824 pixels", [&] { create(32768, 32769); }));
  EXPECT_EQ(Context().limits.max_metadata_bytes, 64U << 20);
}

TEST(Limits, EachHoldsToTheUnitInBothDirections) {
  const Raster raster = Small();
  Metadata metadata;
  metadata.icc.resize(996);
  metadata.texts = {{"k", "v"}};
  const Bytes file = Encode(raster, Classic(), metadata);
  const bellevue_limits exact = {.max_pixels = 63, .max_metadata_bytes = 1000, .max_side = 9};
  Context context;
  context.limits = exact;
  EXPECT_EQ(Encode(raster, Classic(), metadata, context), file);
  EXPECT_EQ(Decode(file, View(), context).pixels, Decode(file).pixels);
  for (const auto limit : {&bellevue_limits::max_pixels, &bellevue_limits::max_metadata_bytes,
                           &bellevue_limits::max_side}) {
    context.limits = exact;
    const std::string words = "limit of " + std::to_string(--(context.limits.*limit));
    EXPECT_TRUE(
        Fails(BELLEVUE_ERROR_LIMIT, words, [&] { Encode(raster, Classic(), metadata, context); }));
    EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_LIMIT, words, file, context));
  }
}

TEST(Limits, OversizedMetadataIsRefusedUnread) {
  Metadata metadata;
  metadata.xmp.resize(100000);
  const Bytes file = Encode(Small(), Classic(), metadata);
  Context context;
  context.limits.max_metadata_bytes = 1000;
  size_t bytes_read = 0;
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_LIMIT, "metadata", [&] {
    const Decoder decoder(CountingReader(file, bytes_read), file.size(), context);
  }));
  EXPECT_LT(bytes_read, 1000U);
}

}  // namespace
}  // namespace bellevue::test
