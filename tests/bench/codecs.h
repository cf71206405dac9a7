// Bellevue and its peers behind one interface: memory to memory, each call doing all its own
// set-up and allocation, with the library's defaults.
#ifndef BELLEVUE_TESTS_BENCH_CODECS_H_
#define BELLEVUE_TESTS_BENCH_CODECS_H_

#include <bellevue/bellevue.hpp>
#include <string>

#include "picture.h"

namespace bellevue::bench {

struct Parameters {
  Settings settings;  // Peers read only the quality, where 100 is lossless.
  Context context;
  uint32_t scale = 1;
  uint32_t region = 0;  // The side of a square to decode; 0 is the whole picture.
  bool rgba = false;    // Bellevue shows the picture as 8-bit RGBA.
  // If set, Bellevue, JPEG and QOI write here, and so meet no fresh pages. It must be ample.
  const Buffer* output = nullptr;
};

struct Codec {
  Buffer (*encode)(const Picture& picture, const Parameters& parameters);
  Picture (*decode)(const Buffer& file, const Parameters& parameters);
};

// bellevue, jpeg, jpeg-optimized, png, qoi, webp, jxl or openjph.
const Codec& FindCodec(const std::string& name);

// Also reads the 16-bit PNG files, which only Bellevue and libpng can take.
Picture LoadPicture(const std::filesystem::path& path);

}  // namespace bellevue::bench

#endif  // BELLEVUE_TESTS_BENCH_CODECS_H_
