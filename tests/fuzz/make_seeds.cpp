// Writes the first inputs of each fuzzer into a folder named for it.
#include <zlib.h>

#include <bellevue/bellevue.hpp>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>
#include <string>

#include "support/frames.h"
#include "support/settings.h"

namespace bellevue::test {
namespace {

constexpr int kSeedCount = 90;
constexpr size_t kLongestInput = 16384;

void Save(const std::filesystem::path& folder, const std::string& name, const Bytes& bytes) {
  std::filesystem::create_directories(folder);
  std::ofstream file;
  file.exceptions(std::ios::failbit | std::ios::badbit);
  file.open(folder / name, std::ios::binary);
  file.write(reinterpret_cast<const char*>(bytes.data()),
             static_cast<std::streamsize>(bytes.size()));
  file.close();
}

// A lossless, a lossy and a classic file in turn; some are long enough for several tiles.
void SaveSeeds(const std::filesystem::path& folder, int number) {
  Random random(number);
  Settings settings = AnyValidSettings(random);
  const bool classic = number % 3 == 2;
  settings.profile = classic ? BELLEVUE_PROFILE_CLASSIC : BELLEVUE_PROFILE_MODERN;
  settings.quality = number % 3 == 0 ? 100 : settings.quality;
  settings.deflate %= 2;

  Image image;
  image.width = random.Between(1, 70);
  image.height = random.Between(1, 40);
  image.channels = random.Between(1, 4);
  image.bits = !classic && number % 4 == 0 ? 16 : 8;
  if (number % 10 == 0) {
    image.width = number % 20 == 0 ? 2100 : 3;
    image.height = number % 20 == 0 ? 3 : 2100;
  }
  const Raster raster = MakeRaster(image, kAllContents[number / 3 % kAllContents.size()], number);
  Metadata metadata;
  if (number % 7 == 0) {
    metadata = {{1}, {2}, {3}, "sRGB", {{"key", "value"}}, 6};
    metadata.attachments = {{"as it is", {1, 2}}, {"packed", Bytes(200, 7)}};
  }
  Save(folder / "fuzz_decoder", std::to_string(number), Encode(raster, settings, metadata));
  Save(folder / "fuzz_round_trip", std::to_string(number), raster.pixels);
}

void SaveFrameSeeds(const std::filesystem::path& folder, int number) {
  Random random(number);
  FrameRaster raster = AnyFrameRaster(random);
  const Settings settings = AnySettingsFor(raster.frame, random);
  // The fuzzer cuts longer inputs short.
  Bytes file = Encode(raster, settings);
  while (file.size() > kLongestInput) {
    const Frame& frame = raster.frame;
    const bool wide = frame.width > frame.height;
    const bool cut_width = std::min(frame.width, frame.height) == 1 ? wide : !wide;
    raster = Crop(raster, 0, 0, cut_width ? frame.width / 2 : frame.width,
                  cut_width ? frame.height : frame.height / 2);
    file = Encode(raster, settings);
  }
  Save(folder / "fuzz_decoder", std::to_string(number), file);
  raster.pixels.resize(std::min(raster.pixels.size(), kLongestInput));
  Save(folder / "fuzz_round_trip", std::to_string(number), raster.pixels);
}

uint32_t Word(const Bytes& file, size_t place) {
  return file[place] | file[place + 1] << 8 | file[place + 2] << 16 | file[place + 3] << 24;
}

// As the decoder's fuzzer wants them. A segment's checksum is found as a size, followed by the CRC
// of that many further bytes of the payload.
void ZeroChecksums(Bytes& file) {
  const size_t trailer = file.size() - 10;
  const size_t directory = trailer - Word(file, trailer);
  size_t segment = 18 + file[0];
  std::fill_n(&file[segment - 4], 4, 0);
  std::fill_n(&file[trailer + 4], 4, 0);
  for (size_t place = directory; place < trailer; ++place) {
    const bool two_bytes = file[place] >= 128;
    const size_t size = (file[place] & 127) | (two_bytes ? file[place + 1] << 7 : 0);
    const size_t checksum = place + (two_bytes ? 2 : 1);
    if (size <= directory - segment && Word(file, checksum) == crc32_z(0, &file[segment], size)) {
      std::fill_n(&file[checksum], 4, 0);
      segment += size;
    }
  }
}

// They have what the library's encoder does not write, or not for so small an image.
void SaveConformanceSeeds(const std::filesystem::path& folder) {
  for (const auto& entry : std::filesystem::directory_iterator(BELLEVUE_CONFORMANCE_FILES)) {
    std::ifstream stream(entry.path(), std::ios::binary);
    Bytes file{std::istreambuf_iterator<char>(stream), std::istreambuf_iterator<char>()};
    const std::string name = entry.path().filename().string();
    if (file.size() <= kLongestInput && !name.starts_with("classic")) {
      ZeroChecksums(file);
      Save(folder / "fuzz_decoder", name, file);
    }
  }
}

}  // namespace
}  // namespace bellevue::test

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: make_fuzz_seeds FOLDER\n";
    return 2;
  }
  for (int number = 0; number < bellevue::test::kSeedCount; ++number) {
    bellevue::test::SaveSeeds(argv[1], number);
    bellevue::test::SaveFrameSeeds(argv[1], bellevue::test::kSeedCount + number);
  }
  bellevue::test::SaveConformanceSeeds(argv[1]);
  return 0;
}
