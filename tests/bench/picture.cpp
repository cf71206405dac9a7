#include "picture.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <fstream>
#include <stdexcept>
#include <string>

namespace bellevue::bench {

Buffer::Buffer(void* memory, size_t byte_count, void (*release)(void*))
    : owner(memory, release), size(byte_count) {
  if (memory == nullptr) {
    throw std::runtime_error("a codec failed, or memory ran out");
  }
}

Picture ReadPicture(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  Shape shape{0, 0, 3};
  std::string word;
  file >> word;
  if (word == "P6") {
    file >> shape.width >> shape.height >> word;
  } else {
    file >> word >> shape.width >> word >> shape.height >> word >> shape.channels;
    while (file >> word && word != "ENDHDR") {
    }
  }
  file.ignore();
  Picture picture(shape);
  if (!file.read(reinterpret_cast<char*>(picture.row(0)), shape.size_bytes())) {
    throw std::runtime_error("cannot read " + path.string());
  }
  return picture;
}

void WritePpm(const Picture& picture, const std::filesystem::path& path) {
  std::ofstream file(path, std::ios::binary);
  file << "P6\n" << picture.shape.width << ' ' << picture.shape.height << "\n255\n";
  file.write(reinterpret_cast<const char*>(picture.row(0)), picture.shape.size_bytes());
  if (!file.flush()) {
    throw std::runtime_error("cannot write " + path.string());
  }
}

bool Identical(const Picture& a, const Picture& b) {
  return a.pixels.size == b.pixels.size && std::memcmp(a.row(0), b.row(0), a.pixels.size) == 0;
}

Psnr Compare(const Picture& a, const Picture& b) {
  double luma_error = 0;
  int64_t rgb_error = 0;
  const uint8_t* first = a.row(0);
  const uint8_t* second = b.row(0);
  for (size_t i = 0; i < a.pixels.size; i += a.shape.channels) {
    const int red = first[i] - second[i];
    const int green = first[i + 1] - second[i + 1];
    const int blue = first[i + 2] - second[i + 2];
    const double luma = 0.299 * red + 0.587 * green + 0.114 * blue;
    luma_error += luma * luma;
    rgb_error += red * red + green * green + blue * blue;
  }
  const auto decibels = [&a](double error) {
    return std::min(kHighestPsnr, 10 * std::log10(255.0 * 255.0 * a.shape.pixel_count() / error));
  };
  return {decibels(luma_error), decibels(rgb_error / 3.0)};
}

}  // namespace bellevue::bench
