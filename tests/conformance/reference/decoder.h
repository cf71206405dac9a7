// A slow decoder written from docs/format.md alone, which shares no code with the library.
#ifndef BELLEVUE_TESTS_CONFORMANCE_REFERENCE_DECODER_H_
#define BELLEVUE_TESTS_CONFORMANCE_REFERENCE_DECODER_H_

#include <array>
#include <cstdint>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace reference {

using Bytes = std::vector<uint8_t>;

// The names of the parts of the format that a file uses.
using Features = std::set<std::string>;

inline constexpr int kSizes = 6;  // Scales 1, 2, 4, 8, 16 and 32.

enum Type { kU8, kU16, kHalf, kFloat, kU32 };

struct Channel {
  std::string name;
  int type = kU8;
  int role = 0;

  bool operator==(const Channel&) const = default;
};

struct Decoded {
  int version = 0;
  int width = 0;
  int height = 0;
  int channels = 0;
  int bits = 0;  // 0 in a frame.
  std::vector<Channel> channel_list;
  bool premultiplied = false;

  // At scale 2^index: interleaved samples from the top row down, little-endian.
  std::array<Bytes, kSizes> pixels;

  Bytes icc;
  Bytes exif;
  Bytes xmp;
  int orientation = 0;
  std::string color_space;
  std::vector<std::pair<std::string, std::string>> texts;
  std::vector<std::pair<std::string, Bytes>> attachments;

  Features features;
};

// Throws std::runtime_error for a file that does not follow the page.
Decoded Decode(std::span<const uint8_t> file);

}  // namespace reference

#endif  // BELLEVUE_TESTS_CONFORMANCE_REFERENCE_DECODER_H_
