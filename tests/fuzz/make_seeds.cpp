// Writes the first inputs of each fuzzer into a folder named for it.
#include <bellevue/bellevue.hpp>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>

#include "support/images.h"

namespace bellevue::test {
namespace {

constexpr int kSeedCount = 90;

void Save(const std::filesystem::path& folder, int number, const Bytes& bytes) {
  std::filesystem::create_directories(folder);
  std::ofstream file;
  file.exceptions(std::ios::failbit | std::ios::badbit);
  file.open(folder / std::to_string(number), std::ios::binary);
  file.write(reinterpret_cast<const char*>(bytes.data()),
             static_cast<std::streamsize>(bytes.size()));
  file.close();
}

// A lossless, a lossy and a classic file in turn; some are long enough for several tiles.
void SaveSeeds(const std::filesystem::path& folder, int number) {
  Random random(number);
  Settings settings;
  for (const bellevue_option* option : Options()) {
    settings.Set(option->name, random.Between(option->minimum, option->maximum));
  }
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
  }
  Save(folder / "fuzz_decoder", number, Encode(raster, settings, metadata));
  Save(folder / "fuzz_round_trip", number, raster.pixels);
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
  }
  return 0;
}
