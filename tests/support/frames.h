// Frames for tests: made from a seed, cropped, and taken through the codec.
#ifndef BELLEVUE_TESTS_SUPPORT_FRAMES_H_
#define BELLEVUE_TESTS_SUPPORT_FRAMES_H_

#include <array>
#include <utility>

#include "support/half.h"
#include "support/images.h"

namespace bellevue::test {

// Tightly packed pixels with their description.
struct FrameRaster {
  FrameRaster() = default;
  explicit FrameRaster(Frame description)
      : frame(std::move(description)), pixels(frame.size_bytes()) {}

  // The samples of a channel in reading order: their bits, or what those stand for.
  [[nodiscard]] std::vector<uint32_t> Bits(size_t channel) const;
  [[nodiscard]] std::vector<double> Values(size_t channel) const;
  void SetBits(size_t channel, const std::vector<uint32_t>& bits);

  Frame frame;
  Bytes pixels;
};

inline bool IsFloating(uint32_t type) { return type == BELLEVUE_HALF || type == BELLEVUE_FLOAT; }

// Of a half or a float.
uint32_t BitsOfValue(float value, uint32_t type);

enum class Fill : uint8_t {
  kRender,    // A photo; as half or float it spans many stops, none of it negative.
  kSigned,    // As half or float, around zero.
  kSpecials,  // As half or float, a render with NaNs, infinities, -0, denormals and the largest.
  kIds,       // Patches of a few arbitrary bit patterns.
  kWidened,   // 8-bit values, spread over the range of the type or from 0 to 1.
  kNoise,     // Every bit at random.
  kFlat,      // One value.
};
inline constexpr std::array kAllFills = {Fill::kRender,  Fill::kSigned, Fill::kSpecials, Fill::kIds,
                                         Fill::kWidened, Fill::kNoise,  Fill::kFlat};

FrameRaster MakeFrameRaster(const Frame& frame, Fill fill, uint64_t seed = 1);

// Small, but now and then of several tiles. Its layers differ in type and fill, and some are like
// an earlier one.
FrameRaster AnyFrameRaster(Random& random);

FrameRaster Crop(const FrameRaster& raster, uint32_t x, uint32_t y, uint32_t width,
                 uint32_t height);

inline Encoder::Write AppendTo(Bytes& file) {
  return [&file](const void* data, size_t size) {
    const auto* bytes = static_cast<const uint8_t*>(data);
    file.insert(file.end(), bytes, bytes + size);
  };
}

Bytes Encode(const FrameRaster& raster, const Settings& settings = {},
             const Metadata& metadata = {}, const Context& context = {});

inline Decoder OpenFrame(const Bytes& file, Context context = {}) {
  context.frames = 1;
  return {file.data(), file.size(), context};
}

// One to six of the frame's channels, some perhaps twice, as the types that they have.
std::vector<bellevue_selected> AnySelection(const Frame& frame, Random& random);

FrameRaster DecodeFrame(const Bytes& file, const View& view = View(), const Context& context = {});

}  // namespace bellevue::test

#endif  // BELLEVUE_TESTS_SUPPORT_FRAMES_H_
