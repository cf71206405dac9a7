// The library and the plain decoder, against the frozen files and against each other.
#include <gtest/gtest.h>
#include <zlib.h>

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

#include "conformance/features.h"
#include "conformance/plain/decoder.h"
#include "support/images.h"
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
                     const std::array<Bytes, plain::kSizes>& sizes) {
  std::ostringstream text;
  text << shape.width << ' ' << shape.height << ' ' << shape.channels << ' ' << shape.bits << ' '
       << Hash(file);
  for (const Bytes& pixels : sizes) {
    text << ' ' << Hash(pixels);
  }
  return text.str();
}

std::string ByLibrary(const Bytes& file, const Context& context = {}) {
  std::array<Bytes, plain::kSizes> sizes;
  for (int s = 0; s < plain::kSizes; ++s) {
    sizes[s] = Decode(file, View(1 << s), context).pixels;
  }
  return Describe(file, Probe(file.data(), file.size()).image, sizes);
}

std::string ByPlainDecoder(const Bytes& file) {
  const plain::Decoded decoded = plain::Decode(file);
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

TEST(Conformance, PlainDecoderGivesTheManifest) {
  for (const auto& [name, expected] : ReadManifest()) {
    SCOPED_TRACE(name);
    EXPECT_EQ(ByPlainDecoder(ReadFile(name)), expected);
  }
}

TEST(Conformance, ManifestListsEveryFile) {
  const auto manifest = ReadManifest();
  for (const auto& entry :
       std::filesystem::directory_iterator(std::filesystem::path(kFolder) / "files")) {
    const std::string name = entry.path().filename();
    EXPECT_TRUE(manifest.contains(name)) << "manifest.txt lacks the line\n"
                                         << name << ' ' << ByPlainDecoder(ReadFile(name));
  }
}

TEST(Conformance, FilesCoverEveryFeature) {
  const plain::Features wanted = AllFeatures();
  plain::Features used;
  for (const auto& entry : ReadManifest()) {
    used.merge(plain::Decode(ReadFile(entry.first)).features);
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
      const Raster whole = Decode(file, View(scale));
      for (int region = 0; region < 8; ++region) {
        const int x = random.Between(0, whole.image.width - 1);
        const int y = random.Between(0, whole.image.height - 1);
        const int width = random.Between(1, whole.image.width - x);
        const int height = random.Between(1, whole.image.height - y);
        EXPECT_EQ(Hash(Decode(file, View(scale, x, y, width, height)).pixels),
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
    const Decoder decoder(file.data(), file.size());
    const plain::Decoded decoded = plain::Decode(file);
    EXPECT_TRUE(fields(decoder.metadata()) == fields(decoded)) << entry.first;
    EXPECT_EQ(decoder.image().premultiplied == 1, decoded.premultiplied) << entry.first;
  }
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
    const Bytes file = Encode(MakeRaster(image, content, seed), settings);
    EXPECT_EQ(ByLibrary(file), ByPlainDecoder(file));
  }
}

}  // namespace
}  // namespace bellevue::test
