// Images for tests: made from a seed, cropped, measured, and taken through the codec.
#ifndef BELLEVUE_TESTS_SUPPORT_IMAGES_H_
#define BELLEVUE_TESTS_SUPPORT_IMAGES_H_

#include <bellevue/bellevue.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace bellevue::test {

using Bytes = std::vector<uint8_t>;

// Tightly packed pixels with their description.
struct Raster {
  Raster() = default;
  explicit Raster(const Image& description) : image(description), pixels(image.size_bytes()) {}

  [[nodiscard]] int Sample(uint32_t x, uint32_t y, uint32_t channel) const;
  void SetSample(uint32_t x, uint32_t y, uint32_t channel, int value);
  [[nodiscard]] int max_sample() const { return (1 << image.bits) - 1; }

  Image image;
  Bytes pixels;
};

// The same numbers from a seed with every standard library, which <random> does not promise.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  // From `low` to `high`, both included.
  int Between(int low, int high);

 private:
  uint64_t state_;
};

enum class Content : uint8_t {
  kPhoto,     // Smooth shading, a few edges and a little grain.
  kDrawn,     // Repeated tiles of a few flat colours.
  kMixed,     // A photo on the left, drawn art on the right.
  kNoise,     // Every sample at random.
  kExtremes,  // Every sample 0 or the maximum, at random.
  kFlat,      // One colour.
};
inline constexpr std::array kAllContents = {Content::kPhoto, Content::kDrawn,    Content::kMixed,
                                            Content::kNoise, Content::kExtremes, Content::kFlat};

Raster MakeRaster(const Image& image, Content content, uint64_t seed = 1);

// Each sample is `sample(x, y, channel)`.
template <class Function>
Raster Paint(const Image& image, Function sample) {
  Raster raster(image);
  for (uint32_t y = 0; y < image.height; ++y) {
    for (uint32_t x = 0; x < image.width; ++x) {
      for (uint32_t c = 0; c < image.channels; ++c) {
        raster.SetSample(x, y, c, static_cast<int>(sample(x, y, c)));
      }
    }
  }
  return raster;
}

Raster Crop(const Raster& raster, uint32_t x, uint32_t y, uint32_t width, uint32_t height);

// In dB, and infinite for equal images. The first counts all samples, the second BT.601 luma.
double Psnr(const Raster& a, const Raster& b);
double LumaPsnr(const Raster& a, const Raster& b);

int LargestError(const Raster& a, const Raster& b);

inline Bytes Encode(const Raster& raster, const Settings& settings = {},
                    const Metadata& metadata = {}, const Context& context = {}) {
  return bellevue::Encode(raster.image, raster.pixels.data(), settings, metadata, context);
}

inline Raster Decode(const Bytes& file, const View& view = View(), const Context& context = {}) {
  Decoder decoder(file.data(), file.size(), context);
  Raster raster;
  raster.image = decoder.image();
  raster.image.width = decoder.SetView(view).width;
  raster.image.height = decoder.view().height;
  raster.pixels = decoder.ReadView();
  return raster;
}

}  // namespace bellevue::test

#endif  // BELLEVUE_TESTS_SUPPORT_IMAGES_H_
