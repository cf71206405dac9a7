#include "pyramid.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "samples.h"

namespace bellevue::oiio {
namespace {

constexpr int kLastDecodedLevel = std::countr_zero(unsigned{BELLEVUE_MAX_SCALE});

// Averages 2x2 blocks, repeating the last row and column of an odd size.
template <class Sample>
void Halve(const Image& image, const Sample* source, Sample* half) {
  const size_t channels = image.channels;
  for (size_t y = 0; y < image.height; y += 2) {
    const Sample* upper = source + y * image.width * channels;
    const Sample* lower = y + 1 < image.height ? upper + image.width * channels : upper;
    for (size_t x = 0; x < image.width; x += 2) {
      const size_t step = x + 1 < image.width ? channels : 0;
      for (size_t i = x * channels; i < (x + 1) * channels; ++i) {
        const int sum = upper[i] + upper[i + step] + lower[i] + lower[i + step];
        *half++ = static_cast<Sample>((sum + 2) / 4);
      }
    }
  }
}

}  // namespace

int Pyramid::level_count() const {
  const Image& image = decoder_.image();
  return 1 + static_cast<int>(std::bit_width(std::max(image.width, image.height) - 1));
}

Image Pyramid::LevelImage(int level) const {
  Image image = decoder_.image();
  image.width = ReduceSide(image.width, level);
  image.height = ReduceSide(image.height, level);
  return image;
}

void Pyramid::Read(int level, const Rectangle& area, uint8_t* pixels, ptrdiff_t stride) {
  if (level <= kLastDecodedLevel) {
    Decode(level, area, pixels, stride);
    return;
  }
  const Image image = LevelImage(level);
  const uint8_t* corner =
      SmallLevel(level).data() + area.y * image.row_bytes() + area.x * image.pixel_bytes();
  for (uint32_t y = 0; y < area.height; ++y) {
    std::memcpy(pixels + y * stride, corner + y * image.row_bytes(),
                area.width * image.pixel_bytes());
  }
}

void Pyramid::Decode(int level, const Rectangle& area, uint8_t* pixels, ptrdiff_t stride) {
  const uint32_t scale = 1U << level;
  const Image image = LevelImage(level);
  if (area.width < image.width) {
    decoder_.SetView(View(scale, area.x, area.y, area.width, area.height));
    decoder_.ReadRows(0, area.height, pixels, stride);
    return;
  }
  // Whole rows share one view, which keeps the batch that was last decoded.
  if (decoder_.view().scale != scale || decoder_.view().width != image.width) {
    decoder_.SetView(View(scale));
  }
  decoder_.ReadRows(area.y, area.height, pixels, stride);
}

const std::vector<uint8_t>& Pyramid::SmallLevel(int level) {
  if (const auto found = small_levels_.find(level); found != small_levels_.end()) {
    return found->second;
  }
  const Image image = LevelImage(level);
  std::vector<uint8_t> pixels(image.size_bytes());
  if (level == kLastDecodedLevel) {
    Decode(level, {0, 0, image.width, image.height}, pixels.data(), 0);
  } else {
    WithSampleType(image, [&]<class Sample>(Sample) {
      Halve(LevelImage(level - 1), reinterpret_cast<const Sample*>(SmallLevel(level - 1).data()),
            reinterpret_cast<Sample*>(pixels.data()));
    });
  }
  return small_levels_[level] = std::move(pixels);
}

}  // namespace bellevue::oiio
