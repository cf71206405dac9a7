// The header, the blocks and the trailer.
#include <gtest/gtest.h>

#include <algorithm>
#include <iterator>
#include <string>

#include "codec/forgery.h"
#include "codec/helpers.h"
#include "support/images.h"

namespace bellevue::test {
namespace {

Raster Tiny() { return MakeRaster(Image(5, 3, 4), Content::kPhoto); }

Forgery TinyForgery(const Settings& settings = Classic()) {
  return Forgery(Encode(Tiny(), settings));
}

Metadata MetadataOf(const Bytes& file) { return Decoder(file.data(), file.size()).metadata(); }

bool IsRecognized(const Bytes& file) { return Recognize(file.data(), file.size()); }

TEST(Container, WritesTheExampleOfTheSpecification) {
  Raster block(Image(2, 2, 1));
  block.pixels = {200, 100, 60, 8};
  // clang-format off
  const Bytes expected = {
      0x16, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 2, 0, 8, 0,  // TGA header
      'B', 'E', 'L', 'L', 'E', 'V', 'U', 'E', 0, 1, 1, 0, 1, 0, 1, 4, 0, 0,  // ID field
      0x62, 0x83, 0x68, 0x95,  // its checksum
      0x5C, 0x8A, 0x8F, 0x83,  // payload
      0x81, 5, 0, 0x4E, 0xA7, 0x97, 0x84, 0, 0,  // index and padding
      9, 0, 0, 0, 0xB5, 0x29, 0x89, 0xCE, 0xBE, 'V'};  // trailer
  // clang-format on
  EXPECT_EQ(Encode(block, Classic("-l 1 -q 4 -z 0")), expected);
  EXPECT_EQ(Decode(expected).pixels, (Bytes{204, 100, 60, 4}));
}

TEST(Container, CompressedFilesAreOnesThatOtherReadersRefuse) {
  for (const Settings& settings : {Modern(), Modern(80), Classic()}) {
    for (size_t extra = 0; extra < 4; ++extra) {
      Metadata metadata;
      metadata.color_space.assign(extra, 'x');
      const Bytes file = Encode(Tiny(), settings, metadata);
      EXPECT_GE(file[kImageTypeAt], 128);
      EXPECT_EQ(file.size() % 4, 3U);
      EXPECT_EQ(Forgery(file).Seal(), file);
    }
  }
}

TEST(Container, ProbeReadsTheImageAndSettingsFromTheHeaderAlone) {
  Settings modern = Modern(71);
  modern.tune = BELLEVUE_TUNE_PSNR;
  modern.effort = 8;
  modern.lossy_alpha = 1;
  modern.independent_channels = 1;
  Raster raster = Tiny();
  raster.image.premultiplied = 1;
  for (const Settings& settings :
       {modern, Classic("-l 5 -q 200 -z 7 -b -Z -i"), Classic("-z 0 -a -s -r")}) {
    const Bytes file = Encode(raster, settings);
    const Header header = Probe(file.data(), 18 + file[0]);
    EXPECT_EQ(header.format_version, header.settings.profile == BELLEVUE_PROFILE_CLASSIC ? 1U : 2U);
    EXPECT_EQ(header.image.row_bytes(), 20U);
    EXPECT_EQ(header.image.height, 3U);
    EXPECT_EQ(header.image.premultiplied, 1U);
    for (const bellevue_option* option : Options()) {
      EXPECT_EQ(header.settings.Get(option->name), settings.Get(option->name)) << option->name;
    }
  }
}

TEST(Container, SettingsWithoutEffectLeaveNoTrace) {
  Settings lossless = Classic("-l 5 -b");
  lossless.profile = BELLEVUE_PROFILE_MODERN;
  lossless.tune = BELLEVUE_TUNE_PSNR;
  lossless.lossy_alpha = 1;
  EXPECT_EQ(Encode(Tiny(), lossless), Encode(Tiny()));
  Settings classic = Classic();
  classic.quality = 10;
  EXPECT_EQ(Encode(Tiny(), classic), Encode(Tiny(), Classic()));
}

TEST(Container, AnOrdinaryTgaIsNotOursWhateverItsIdSays) {
  const Bytes viewable = Encode(Tiny(), Classic("-z 0"));
  EXPECT_TRUE(IsRecognized(viewable));

  Bytes copied_text = viewable;
  copied_text[0] = 8;
  Bytes copied_id = viewable;
  copied_id[kImageTypeAt] = 10;
  Bytes foreign(100);
  foreign[kImageTypeAt] = 0xBE;
  const std::string png = "\x89PNG\r\n\x1A\n and more of another format";
  for (const Bytes& file : {copied_text, copied_id, foreign, Bytes(png.begin(), png.end())}) {
    EXPECT_FALSE(IsRecognized(file));
    EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_NOT_BELLEVUE, "not a Bellevue file", file));
  }

  const std::string footer = std::string(8, '\0') + "TRUEVISION-XFILE." + '\0';
  Bytes saved_again = viewable;
  saved_again.resize(18 + viewable[0] + Tiny().pixels.size());
  std::copy(footer.begin(), footer.end(), std::back_inserter(saved_again));
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_NOT_BELLEVUE, "another program", saved_again));
}

TEST(Container, WhatALaterReleaseMayWriteIsRecognizedAndRefusedByName) {
  struct Change {
    int offset;
    uint8_t value;
    const char* words;
  };
  for (const Change& change :
       {Change{kVersionAt, 2, "format version 2"}, Change{kProfileAt, 7, "profile 7"},
        Change{kSampleTypeAt, 1, "16-bit"}, Change{kSampleTypeAt, 2, "half"},
        Change{kSampleTypeAt, 3, "float"}, Change{kSampleTypeAt, 9, "sample type 9"},
        Change{kChannelsAt, 5, "5 channels"}, Change{kFlagsAt, 2, "flag"},
        Change{kSettingsAt + 3, 0x40, "switch"}}) {
    Forgery forgery = TinyForgery();
    forgery.header[change.offset] = change.value;
    EXPECT_TRUE(IsRecognized(forgery.Seal()));
    EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_UNSUPPORTED, change.words, forgery.Seal()));
  }
}

TEST(Container, AnUnknownTuningStillDecodes) {
  Forgery forgery = TinyForgery(Modern(80));
  const Raster expected = Decode(forgery.Seal());
  forgery.header[kSettingsAt + 1] = 9;
  EXPECT_EQ(Decode(forgery.Seal()).pixels, expected.pixels);
}

TEST(Container, ImpossibleHeadersAreDamage) {
  Forgery no_width = TinyForgery();
  no_width.SetSize(0, 3);
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_DAMAGED, "width", no_width.Seal()));
  Forgery no_levels = TinyForgery();
  no_levels.header[kSettingsAt] = 0;
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_DAMAGED, "levels", no_levels.Seal()));
  Forgery short_id = TinyForgery();
  short_id.header.pop_back();
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_DAMAGED, "ID field", short_id.Seal()));
}

TEST(Blocks, UnknownOnesAreSkippedUnlessRequired) {
  Forgery forgery = TinyForgery();
  const Raster expected = Decode(forgery.Seal());
  forgery.AddBlock(0x55, Bytes(300, 0x81));
  EXPECT_EQ(Decode(forgery.Seal()).pixels, expected.pixels);
  forgery.AddBlock(200, {});
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_UNSUPPORTED, "block type 200", forgery.Seal()));
}

TEST(Blocks, MalformedOnesAreDamage) {
  const auto refused = [](const char* words, const Bytes& added) {
    Forgery forgery = TinyForgery();
    forgery.directory.insert(forgery.directory.end(), added.begin(), added.end());
    return FailsToDecode(BELLEVUE_ERROR_DAMAGED, words, forgery.Seal());
  };
  EXPECT_TRUE(refused("twice", {0x81, 0}));
  EXPECT_TRUE(refused("ends early", {2, 9, 1}));
  EXPECT_TRUE(refused("too long", Bytes(12, 0xFF)));
  EXPECT_TRUE(refused("orientation", {5, 1, 9}));
  EXPECT_TRUE(refused("colour-space", {6, 1, 'x'}));
  EXPECT_TRUE(refused("text", {7, 0}));
  EXPECT_TRUE(refused("text", {7, 4, 'k', 0, 0, 'v'}));
  EXPECT_TRUE(refused("text", {7, 3, 0, 'v', 0}));
  Forgery no_index = TinyForgery();
  no_index.directory.clear();
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_DAMAGED, "no index", no_index.Seal()));
}

TEST(Metadata, SurvivesInOrderInEveryKindOfFile) {
  Metadata metadata = FullMetadata();
  metadata.texts.emplace_back(BELLEVUE_TEXT_IMAGE_ID, "not UTF-8: \xE9\xFF\x1B[0m\n");
  metadata.icc.resize(70000, 3);
  for (const Settings& settings : {Modern(), Modern(50), Classic(), Classic("-z 0")}) {
    const Metadata read = MetadataOf(Encode(Tiny(), settings, metadata));
    EXPECT_EQ(read.icc, metadata.icc);
    EXPECT_EQ(read.exif, metadata.exif);
    EXPECT_EQ(read.xmp, metadata.xmp);
    EXPECT_EQ(read.color_space, metadata.color_space);
    EXPECT_EQ(read.texts, metadata.texts);
    EXPECT_EQ(read.orientation, metadata.orientation);
  }
}

TEST(Metadata, IsAbsentUnlessGiven) {
  const Metadata read = MetadataOf(Encode(Tiny(), Classic()));
  EXPECT_EQ(read.icc.size() + read.exif.size() + read.xmp.size() + read.color_space.size() +
                read.texts.size() + read.orientation,
            0U);
}

TEST(Metadata, WhatCannotBeStoredIsRefused) {
  Metadata metadata;
  const auto encode = [&metadata] { Encode(Tiny(), Classic(), metadata); };
  metadata.orientation = 9;
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "orientation", encode));
  metadata.orientation = 0;
  metadata.texts = {{"", "value"}};
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "key", encode));
  metadata.texts = {{"key", std::string("a\0b", 3)}};
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "NUL", encode));
  metadata.texts.assign(65536, {"key", ""});
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_LIMIT, "65535 entries", encode));
}

}  // namespace
}  // namespace bellevue::test
