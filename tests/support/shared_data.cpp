#include "support/shared_data.h"

#include <png.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>

namespace bellevue::test {
namespace {

std::filesystem::path ImageFolder() { return BELLEVUE_SHARED_DIR "/images"; }

}  // namespace

bool HasSharedData() {
  const bool present = std::filesystem::is_directory(ImageFolder());
  if (const char* ci = std::getenv("CI"); !present && ci != nullptr && *ci != 0) {
    throw std::runtime_error("CI needs the test images in " BELLEVUE_SHARED_DIR);
  }
  return present;
}

std::vector<std::string> ListSharedImages(const std::string& set) {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(ImageFolder() / set)) {
    if (entry.path().extension() == ".png") {
      names.push_back(set + "/" + entry.path().filename().string());
    }
  }
  std::sort(names.begin(), names.end());
  return names;
}

Raster LoadSharedImage(const std::string& name) {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  if (png_image_begin_read_from_file(&png, (ImageFolder() / name).string().c_str()) != 0) {
    png.format &= PNG_FORMAT_FLAG_COLOR | PNG_FORMAT_FLAG_ALPHA;
    Raster raster(Image(png.width, png.height, PNG_IMAGE_PIXEL_CHANNELS(png.format)));
    if (png_image_finish_read(&png, nullptr, raster.pixels.data(), 0, nullptr) != 0) {
      return raster;
    }
  }
  throw std::runtime_error(name + ": " + png.message);
}

}  // namespace bellevue::test
