// OpenEXR and Bellevue, from interleaved pixels to memory and back, on the calling thread.
#ifndef BELLEVUE_TESTS_BENCH_HDR_CODECS_H_
#define BELLEVUE_TESTS_BENCH_HDR_CODECS_H_

#include <ImfChannelList.h>
#include <ImfHeader.h>
#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace bellevue::bench {

using Bytes = std::vector<uint8_t>;

struct Picture {
  std::string name;
  Frame frame;
  Bytes pixels;
};

// All its channels, or R, G and B as half.
Picture Load(const std::filesystem::path& path, bool half_rgb);

// Both reuse the memory of their output.
struct Codec {
  std::function<void(const Picture& picture, Bytes& file)> encode;
  std::function<void(const Bytes& file, Picture& picture)> decode;
};

Codec OpenExr(Imf::Compression compression, float dwa_level = 0);
// With AVX2, and tuned for PSNR. It decodes the picture's number of channels, from the first.
Codec Bellevue(int quality);

}  // namespace bellevue::bench

#endif  // BELLEVUE_TESTS_BENCH_HDR_CODECS_H_
