// The library and the reference decoder, against the frozen files and against each other.
#include <gtest/gtest.h>
#include <zlib.h>
#include <bellevue/channels.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <iterator>
#include <map>
#include <sstream>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "conformance/features.h"
#include "conformance/reference/decoder.h"
#include "support/frames.h"
#include "support/runner.h"
#include "support/settings.h"

namespace bellevue::test {
namespace {

static_assert(std::endian::native == std::endian::little, "samples are hashed as they lie");

constexpr const char* kFolder = BELLEVUE_CONFORMANCE_DIR;

Bytes ReadFile(const std::string& name) {
  std::ifstream stream(std::filesystem::path(kFolder) / "files" / name, std::ios::binary);
  EXPECT_TRUE(stream.is_open()) << name << " is missing";
  return {std::istreambuf_iterator<char>(stream), std::istreambuf_iterator<char>()};
}

// For each file's name, the rest of its line.
std::map<std::string, std::string> ReadManifest() {
  std::map<std::string, std::string> manifest;
  std::ifstream stream(std::filesystem::path(kFolder) / "manifest.txt");
  for (std::string name, rest; stream >> name >> std::ws && std::getline(stream, rest);) {
    EXPECT_TRUE(manifest.emplace(name, rest).second) << name << " is listed twice";
  }
  EXPECT_FALSE(manifest.empty());
  return manifest;
}

std::string Hash(const Bytes& bytes) {
  std::ostringstream text;
  text << std::hex << std::setfill('0') << std::setw(8) << crc32_z(0, bytes.data(), bytes.size())
       << std::setw(8) << adler32_z(1, bytes.data(), bytes.size());
  return text.str();
}

// A line of the manifest, after the name.
template <class Shape>
std::string Describe(const Bytes& file, const Shape& shape,
                     const std::array<Bytes, reference::kSizes>& sizes) {
  std::ostringstream text;
  text << shape.width << ' ' << shape.height << ' ' << shape.channels << ' ' << shape.bits << ' '
       << Hash(file);
  for (const Bytes& pixels : sizes) {
    text << ' ' << Hash(pixels);
  }
  return text.str();
}

// The library shows a block's middle ID, where the format has a mean. This checks that, and then
// puts the format's values in their place.
FrameRaster WithMeansOfIds(FrameRaster reduced, const Bytes& file, int s) {
  const std::vector<int32_t> ids = FindIds(reduced.frame);
  if (s == 0 || std::ranges::count(ids, 1) == 0) {
    return reduced;
  }
  const FrameRaster full = DecodeFrame(file);
  FrameRaster means = reduced;
  means.pixels = reference::Decode(file).pixels[s];
  const auto middle = [s](size_t block, size_t side) {
    return std::min((2 * block + 1) << (s - 1), side - 1);
  };
  for (size_t c = 0; c < ids.size(); ++c) {
    if (ids[c] != 0) {
      const std::vector<uint32_t> all = full.Bits(c);
      std::vector<uint32_t> picked(size_t{reduced.frame.width} * reduced.frame.height);
      for (size_t n = 0; n < picked.size(); ++n) {
        picked[n] = all[middle(n / reduced.frame.width, full.frame.height) * full.frame.width +
                        middle(n % reduced.frame.width, full.frame.width)];
      }
      EXPECT_TRUE(reduced.Bits(c) == picked) << "channel " << c << " at scale " << (1 << s);
      reduced.SetBits(c, means.Bits(c));
    }
  }
  return reduced;
}

std::string ByLibrary(const Bytes& file, const Context& context = {}) {
  std::array<Bytes, reference::kSizes> sizes;
  for (int s = 0; s < reference::kSizes; ++s) {
    sizes[s] = WithMeansOfIds(DecodeFrame(file, View(1 << s), context), file, s).pixels;
  }
  const Decoder decoder = OpenFrame(file);
  Image shape = decoder.image();
  shape.channels = decoder.frame().channels.size();
  shape.bits = decoder.is_image() ? shape.bits : 0;
  return Describe(file, shape, sizes);
}

std::string ByReferenceDecoder(const Bytes& file) {
  const reference::Decoded decoded = reference::Decode(file);
  return Describe(file, decoded, decoded.pixels);
}

void ExpectManifestOnEveryTarget(Context context) {
  for (const auto& [name, expected] : ReadManifest()) {
    const Bytes file = ReadFile(name);
    for (context.simd = BELLEVUE_SIMD_BEST; context.simd <= BELLEVUE_SIMD_AVX512; ++context.simd) {
      EXPECT_EQ(ByLibrary(file, context), expected)
          << name << " with " << bellevue_simd_name(context.simd);
    }
  }
}

TEST(Conformance, LibraryGivesTheManifest) { ExpectManifestOnEveryTarget({}); }

// The files are too small for the library to start threads of its own.
TEST(Conformance, LibraryGivesTheManifestWithTwoThreads) {
  Runner runner;
  ExpectManifestOnEveryTarget(runner.Lend(2));
  EXPECT_GT(runner.threads_started, 100U);
}

TEST(Conformance, ReferenceDecoderGivesTheManifest) {
  for (const auto& [name, expected] : ReadManifest()) {
    SCOPED_TRACE(name);
    EXPECT_EQ(ByReferenceDecoder(ReadFile(name)), expected);
  }
}

TEST(Conformance, ManifestListsEveryFile) {
  const auto manifest = ReadManifest();
  for (const auto& entry :
       std::filesystem::directory_iterator(std::filesystem::path(kFolder) / "files")) {
    const std::string name = entry.path().filename().string();
    EXPECT_TRUE(manifest.contains(name)) << "manifest.txt lacks the line\n"
                                         << name << ' ' << ByReferenceDecoder(ReadFile(name));
  }
}

TEST(Conformance, FilesCoverEveryFeature) {
  const reference::Features wanted = AllFeatures();
  reference::Features used;
  for (const auto& entry : ReadManifest()) {
    used.merge(reference::Decode(ReadFile(entry.first)).features);
  }
  for (const std::string& feature : wanted) {
    EXPECT_TRUE(used.contains(feature)) << "no file has: " << feature;
  }
  for (const std::string& feature : used) {
    EXPECT_TRUE(wanted.contains(feature)) << "features.cpp lacks: " << feature;
  }
}

TEST(Conformance, RegionsEqualTheirPartOfTheWhole) {
  Random random(1);
  for (const auto& entry : ReadManifest()) {
    const Bytes file = ReadFile(entry.first);
    for (uint32_t scale = 1; scale <= BELLEVUE_MAX_SCALE; scale *= 2) {
      const FrameRaster whole = DecodeFrame(file, View(scale));
      for (int region = 0; region < 8; ++region) {
        const int x = random.Between(0, whole.frame.width - 1);
        const int y = random.Between(0, whole.frame.height - 1);
        const int width = random.Between(1, whole.frame.width - x);
        const int height = random.Between(1, whole.frame.height - y);
        EXPECT_EQ(Hash(DecodeFrame(file, View(scale, x, y, width, height)).pixels),
                  Hash(Crop(whole, x, y, width, height).pixels))
            << entry.first << " at scale " << scale << ": " << width << 'x' << height << '+' << x
            << '+' << y;
      }
    }
  }
}

TEST(Conformance, DecodersAgreeOnMetadata) {
  const auto fields = [](const auto& from) {
    return std::tuple(from.icc, from.exif, from.xmp, from.color_space, from.texts,
                      static_cast<int>(from.orientation));
  };
  for (const auto& entry : ReadManifest()) {
    const Bytes file = ReadFile(entry.first);
    const Decoder decoder = OpenFrame(file);
    const reference::Decoded decoded = reference::Decode(file);
    EXPECT_TRUE(fields(decoder.metadata()) == fields(decoded)) << entry.first;
    EXPECT_EQ(decoder.frame().premultiplied, decoded.premultiplied) << entry.first;
    std::vector<reference::Channel> channels;
    for (const Channel& channel : decoder.frame().channels) {
      channels.push_back(
          {channel.name, static_cast<int>(channel.type), static_cast<int>(channel.role)});
    }
    EXPECT_TRUE(channels == decoded.channel_list) << entry.first;
    std::vector<std::pair<std::string, Bytes>> attachments;
    for (const Attachment& attachment : decoder.metadata().attachments) {
      attachments.emplace_back(attachment.name, attachment.bytes);
    }
    EXPECT_EQ(attachments, decoded.attachments) << entry.first;
  }
}

// Returns what the file uses.
reference::Features ExpectAgreement(const Bytes& file) {
  const reference::Decoded decoded = reference::Decode(file);
  EXPECT_EQ(ByLibrary(file), Describe(file, decoded, decoded.pixels));
  return decoded.features;
}

TEST(Conformance, DecodersAgreeOnFreshFiles) {
  for (int seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    Settings settings = AnyValidSettings(random);
    const bool classic = seed % 3 == 0;
    settings.profile = classic ? BELLEVUE_PROFILE_CLASSIC : BELLEVUE_PROFILE_MODERN;
    settings.quality = seed % 3 == 1 ? 100 : settings.quality;

    // Some are wide or tall enough for several tiles.
    Image image;
    image.width = seed % 10 == 0 ? random.Between(1025, 1200) : random.Between(1, 100);
    image.height = seed % 10 == 1 ? random.Between(513, 600) : random.Between(1, 70);
    image.channels = random.Between(1, 4);
    image.bits = classic ? 8 : 8 * random.Between(1, 2);
    const Content content = kAllContents[random.Between(0, kAllContents.size() - 1)];
    ExpectAgreement(Encode(MakeRaster(image, content, seed), settings));
  }
}

TEST(Conformance, DecodersAgreeOnFreshFrames) {
  reference::Features used;
  for (int seed = 0; seed < 90; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    const FrameRaster raster = AnyFrameRaster(random);
    const Settings settings = AnySettingsFor(raster.frame, random);
    used.merge(ExpectAgreement(Encode(raster, settings)));
  }
  for (const char* feature :
       {"half lossy", "float lossy", "u32 median", "exceptions", "half narrow fine levels"}) {
    EXPECT_TRUE(used.contains(feature)) << feature;
  }
}

TEST(Conformance, DecodersAgreeOnSmallAndLargeCoefficients) {
  for (const Content content : {Content::kPhoto, Content::kMixed, Content::kExtremes}) {
    for (const int quality : {20, 85, 99}) {
      Settings settings;
      settings.quality = quality;
      ExpectAgreement(Encode(MakeRaster(Image(200, 70, 3, 16), content), settings));
    }
  }
}

TEST(Conformance, DecodersAgreeOnALargestError) {
  for (const Content content : kAllContents) {
    for (const int bits : {8, 16}) {
      Settings settings;
      settings.max_error = bits == 8 ? 3 : 500;
      const Bytes file = Encode(MakeRaster(Image(90, 50, 4, bits), content), settings);
      EXPECT_TRUE(ExpectAgreement(file).contains("max_error"));
    }
  }
}

TEST(Conformance, DecodersAgreeOnWidenedSamples) {
  for (const int bits : {8, 10, 12}) {
    const int largest = (1 << bits) - 1;
    for (const int full_scale : {largest << (16 - bits), 65535}) {
      Raster raster = MakeRaster(Image(150, 100, 3, 16), Content::kPhoto);
      for (uint32_t n = 0; n < 150 * 100 * 3; ++n) {
        const int value = raster.Sample(n / 3 % 150, n / 450, n % 3) >> (16 - bits);
        raster.SetSample(n / 3 % 150, n / 450, n % 3, (value * full_scale + largest / 2) / largest);
      }
      EXPECT_TRUE(ExpectAgreement(Encode(raster)).contains("u16 value map")) << bits << " bits";
    }
  }
}

TEST(Conformance, DecodersAgreeOnRepeatedTiles) {
  const Raster once = MakeRaster(Image(1024, 20, 2), Content::kPhoto);
  Raster twice(Image(2048, 20, 2));
  for (size_t row = 0; row < 40; ++row) {
    std::copy_n(&once.pixels[row / 2 * 2048], 2048, &twice.pixels[row * 2048]);
  }
  EXPECT_TRUE(ExpectAgreement(Encode(twice)).contains("repeat"));
}

TEST(Conformance, DecodersAgreeOnAPreview) {
  const Bytes file = Encode(MakeRaster(Image(2049, 2050, 1), Content::kMixed));
  EXPECT_TRUE(ExpectAgreement(file).contains("preview"));
}

}  // namespace
}  // namespace bellevue::test
