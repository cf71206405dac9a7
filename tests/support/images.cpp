#include "support/images.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <stdexcept>

namespace bellevue::test {
namespace {

// The output function of SplitMix64.
uint64_t Scramble(uint64_t value) {
  value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
  value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
  return value ^ (value >> 31);
}

int Noise(uint64_t seed, uint64_t x, uint64_t y, uint64_t channel) {
  return static_cast<int>(Scramble(seed * 0x9E3779B97F4A7C15 + (x << 24 | y << 4 | channel)) >> 48);
}

// Rises and falls smoothly between 0 and 16384, once in 1024 steps.
int Wave(uint64_t phase) {
  const auto distance = static_cast<int64_t>(std::abs(static_cast<int>(phase % 1024) - 512));
  return static_cast<int>(distance * distance * (1536 - 2 * distance) / 8192);
}

// All content is made with 16 bits.
int MakeSample(Content content, uint64_t seed, uint64_t x, uint64_t y, uint64_t channel) {
  switch (content) {
    case Content::kPhoto:
      return Wave(seed * 97 + 5 * x + 3 * y) + Wave(channel * 150 + 2 * x + 1021 * y) +
             Noise(seed, (x + y / 3) / 41, y / 29, 0) / 3 + Noise(seed, x, y, channel) / 64;
    case Content::kDrawn: {
      const int tile = Noise(seed, x / 16, y / 16, 0) % 4;
      return Noise(seed, Noise(seed, x % 16 / 2, y % 16 / 3, tile) % 7, 0, channel);
    }
    case Content::kExtremes:
      return Noise(seed, x, y, channel) % 2 * 65535;
    case Content::kFlat:
      return Noise(seed, 0, 0, channel);
    default:
      return Noise(seed, x, y, channel);
  }
}

size_t OffsetOf(const Image& image, uint32_t x, uint32_t y, uint32_t channel) {
  return y * image.row_bytes() + x * image.pixel_bytes() + size_t{channel} * (image.bits / 8);
}

// Calls `visit` for each pixel with the differences of its channels.
template <class Visit>
void ForEachDifference(const Raster& a, const Raster& b, Visit visit) {
  if (a.image.width != b.image.width || a.image.height != b.image.height ||
      a.image.channels != b.image.channels || a.image.bits != b.image.bits) {
    throw std::invalid_argument("the images differ in size or kind");
  }
  std::array<int, 4> difference{};
  for (uint32_t y = 0; y < a.image.height; ++y) {
    for (uint32_t x = 0; x < a.image.width; ++x) {
      for (uint32_t channel = 0; channel < a.image.channels; ++channel) {
        difference[channel] = a.Sample(x, y, channel) - b.Sample(x, y, channel);
      }
      visit(difference);
    }
  }
}

double Decibels(const Raster& raster, double squared_errors) {
  const double peak = raster.max_sample();
  return 10 * std::log10(peak * peak * raster.image.width * raster.image.height / squared_errors);
}

}  // namespace

int Raster::Sample(uint32_t x, uint32_t y, uint32_t channel) const {
  const uint8_t* bytes = &pixels[OffsetOf(image, x, y, channel)];
  uint16_t sample = *bytes;
  if (image.bits == 16) {
    std::memcpy(&sample, bytes, sizeof(sample));
  }
  return sample;
}

void Raster::SetSample(uint32_t x, uint32_t y, uint32_t channel, int value) {
  uint8_t* bytes = &pixels[OffsetOf(image, x, y, channel)];
  if (const auto sample = static_cast<uint16_t>(value); image.bits == 16) {
    std::memcpy(bytes, &sample, sizeof(sample));
  } else {
    *bytes = static_cast<uint8_t>(sample);
  }
}

int Random::Between(int low, int high) {
  state_ += 0x9E3779B97F4A7C15;
  return low + static_cast<int>(Scramble(state_) % (high - low + 1));
}

Raster MakeRaster(const Image& image, Content content, uint64_t seed) {
  Raster raster(image);
  for (uint32_t y = 0; y < image.height; ++y) {
    for (uint32_t x = 0; x < image.width; ++x) {
      const Content half = x < image.width / 2 ? Content::kPhoto : Content::kDrawn;
      for (uint32_t channel = 0; channel < image.channels; ++channel) {
        const int sample =
            MakeSample(content == Content::kMixed ? half : content, seed, x, y, channel);
        raster.SetSample(x, y, channel, sample >> (16 - image.bits));
      }
    }
  }
  return raster;
}

Raster Crop(const Raster& raster, uint32_t x, uint32_t y, uint32_t width, uint32_t height) {
  if (x + width > raster.image.width || y + height > raster.image.height) {
    throw std::out_of_range("the crop reaches outside the image");
  }
  Raster crop(Image(width, height, raster.image.channels, raster.image.bits));
  for (uint32_t row = 0; row < height; ++row) {
    std::copy_n(&raster.pixels[OffsetOf(raster.image, x, y + row, 0)], crop.image.row_bytes(),
                &crop.pixels[OffsetOf(crop.image, 0, row, 0)]);
  }
  return crop;
}

double Psnr(const Raster& a, const Raster& b) {
  double sum = 0;
  ForEachDifference(a, b, [&sum](const std::array<int, 4>& difference) {
    for (const double error : difference) {
      sum += error * error;
    }
  });
  return Decibels(a, sum / a.image.channels);
}

double LumaPsnr(const Raster& a, const Raster& b) {
  double sum = 0;
  ForEachDifference(a, b, [&](const std::array<int, 4>& d) {
    const double error = a.image.channels < 3 ? d[0] : 0.299 * d[0] + 0.587 * d[1] + 0.114 * d[2];
    sum += error * error;
  });
  return Decibels(a, sum);
}

int LargestError(const Raster& a, const Raster& b) {
  int largest = 0;
  ForEachDifference(a, b, [&largest](const std::array<int, 4>& difference) {
    for (const int error : difference) {
      largest = std::max(largest, std::abs(error));
    }
  });
  return largest;
}

}  // namespace bellevue::test
