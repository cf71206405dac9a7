#include "support/frames.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <string>

namespace bellevue::test {
namespace {

static_assert(std::endian::native == std::endian::little, "a sample is the low bytes of its bits");

constexpr std::array<uint32_t, 9> kHalfSpecials = {0x7C00, 0xFC00, 0x7E00, 0x7C01, 0xFFFF,
                                                   0x8000, 1,      0x7BFF, 0};
constexpr std::array<uint32_t, 9> kFloatSpecials = {
    0x7F800000, 0xFF800000, 0x7FC00000, 0x7F800001, 0xFFFFFFFF, 0x80000000, 1, 0x7F7FFFFF, 0};

Content ContentOf(Fill fill) {
  switch (fill) {
    case Fill::kIds:
      return Content::kDrawn;
    case Fill::kNoise:
      return Content::kNoise;
    case Fill::kFlat:
      return Content::kFlat;
    default:
      return Content::kPhoto;
  }
}

// From a 16-bit sample of the fill's content.
uint32_t MakeBits(Fill fill, uint32_t type, uint32_t sample, Random& random) {
  const size_t unused_bits = 32 - 8 * SampleBytes(type);
  if (fill == Fill::kIds) {
    return sample * 0x9E3779B9 >> unused_bits;
  }
  if (fill == Fill::kNoise) {
    return (sample << 16 | random.Between(0, 65535)) >> unused_bits;
  }
  if (!IsFloating(type)) {
    return (fill == Fill::kWidened ? (sample >> 8) * 0x01010101 : sample * 65521) >> unused_bits;
  }
  if (fill == Fill::kSpecials && random.Between(0, 60) == 0) {
    return (type == BELLEVUE_HALF ? kHalfSpecials : kFloatSpecials)[random.Between(0, 8)];
  }
  if (fill == Fill::kWidened) {
    return BitsOfValue(static_cast<float>(sample >> 8) / 255, type);
  }
  const float level = static_cast<float>(sample) / 16384;
  return BitsOfValue(fill == Fill::kSigned ? level - 1.5F : level * level * level * level, type);
}

}  // namespace

std::vector<uint32_t> FrameRaster::Bits(size_t channel) const {
  const size_t step = frame.pixel_bytes();
  const size_t offset = frame.offset(channel);
  std::vector<uint32_t> bits(pixels.size() / step);
  for (size_t n = 0; n < bits.size(); ++n) {
    std::memcpy(&bits[n], &pixels[n * step + offset], SampleBytes(frame.channels[channel].type));
  }
  return bits;
}

std::vector<double> FrameRaster::Values(size_t channel) const {
  const uint32_t type = frame.channels[channel].type;
  const std::vector<uint32_t> bits = Bits(channel);
  std::vector<double> values(bits.begin(), bits.end());
  for (size_t n = 0; n < bits.size() && IsFloating(type); ++n) {
    values[n] = type == BELLEVUE_HALF ? HalfToFloat(bits[n]) : std::bit_cast<float>(bits[n]);
  }
  return values;
}

void FrameRaster::SetBits(size_t channel, const std::vector<uint32_t>& bits) {
  const size_t step = frame.pixel_bytes();
  const size_t offset = frame.offset(channel);
  for (size_t n = 0; n < pixels.size() / step; ++n) {
    std::memcpy(&pixels[n * step + offset], &bits.at(n), SampleBytes(frame.channels[channel].type));
  }
}

uint32_t BitsOfValue(float value, uint32_t type) {
  return type == BELLEVUE_HALF ? FloatToHalf(value) : std::bit_cast<uint32_t>(value);
}

FrameRaster MakeFrameRaster(const Frame& frame, Fill fill, uint64_t seed) {
  FrameRaster raster(frame);
  Random random(seed);
  Raster source;
  std::vector<uint32_t> bits(size_t{frame.width} * frame.height);
  for (size_t c = 0; c < frame.channels.size(); ++c) {
    if (c % 4 == 0) {
      source = MakeRaster(Image(frame.width, frame.height, 4, 16), ContentOf(fill), seed + c);
    }
    for (size_t n = 0; n < bits.size(); ++n) {
      const int sample = source.Sample(n % frame.width, n / frame.width, c % 4);
      bits[n] = MakeBits(fill, frame.channels[c].type, sample, random);
    }
    raster.SetBits(c, bits);
  }
  return raster;
}

FrameRaster AnyFrameRaster(Random& random) {
  const int shape = random.Between(0, 9);
  Frame frame;
  frame.width = shape == 0 ? random.Between(1025, 1100) : random.Between(1, shape == 1 ? 30 : 90);
  frame.height = shape == 1 ? random.Between(513, 600) : random.Between(1, shape == 0 ? 20 : 60);

  std::vector<std::vector<uint32_t>> planes;
  FrameRaster part;
  for (int layer = random.Between(1, 3); layer > 0; --layer) {
    const bool like_the_last = !planes.empty() && random.Between(0, 2) == 0;
    if (!like_the_last) {
      const std::string names =
          std::array{"RGB", "RGBA", "RGBA", "Y", "Z", "UV"}[random.Between(0, 5)];
      const uint32_t type = random.Between(BELLEVUE_UINT8, BELLEVUE_UINT32);
      Frame of_layer{frame.width, frame.height, {}};
      for (const char name : names) {
        const bool lossy = type != BELLEVUE_UINT32 && random.Between(0, 5) == 0;
        of_layer.channels.push_back({{name}, type, BELLEVUE_ROLE_BY_NAME, lossy});
      }
      const Fill fill = kAllFills[random.Between(0, kAllFills.size() - 1)];
      part = MakeFrameRaster(of_layer, fill, random.Between(0, 999));
    } else if (random.Between(0, 1) == 0) {
      part.pixels[0] ^= 1;
    }
    for (size_t c = 0; c < part.frame.channels.size(); ++c) {
      frame.channels.push_back(part.frame.channels[c]);
      frame.channels.back().name.insert(0, "pass" + std::to_string(layer) + ".");
      planes.push_back(part.Bits(c));
    }
  }
  FrameRaster raster(frame);
  for (size_t c = 0; c < planes.size(); ++c) {
    raster.SetBits(c, planes[c]);
  }
  return raster;
}

FrameRaster Crop(const FrameRaster& raster, uint32_t x, uint32_t y, uint32_t width,
                 uint32_t height) {
  FrameRaster crop({width, height, raster.frame.channels});
  const size_t pixel_bytes = crop.frame.pixel_bytes();
  for (size_t row = 0; row < height; ++row) {
    std::copy_n(&raster.pixels.at(((y + row) * raster.frame.width + x) * pixel_bytes),
                width * pixel_bytes, &crop.pixels[row * width * pixel_bytes]);
  }
  return crop;
}

Bytes Encode(const FrameRaster& raster, const Settings& settings, const Metadata& metadata,
             const Context& context) {
  Bytes file;
  Encoder encoder = Encoder::OfFrame(raster.frame, AppendTo(file), settings, metadata, context);
  encoder.WriteRows(raster.pixels.data(), raster.frame.height);
  encoder.Finish();
  return file;
}

std::vector<bellevue_selected> AnySelection(const Frame& frame, Random& random) {
  std::vector<bellevue_selected> selection(random.Between(1, 6));
  for (bellevue_selected& selected : selection) {
    selected.channel = random.Between(0, static_cast<int>(frame.channels.size()) - 1);
    selected.type = frame.channels[selected.channel].type;
  }
  return selection;
}

FrameRaster DecodeFrame(const Bytes& file, const View& view, const Context& context) {
  Decoder decoder = OpenFrame(file, context);
  FrameRaster raster;
  raster.frame = decoder.frame();
  raster.frame.width = decoder.SetView(view).width;
  raster.frame.height = decoder.view().height;
  raster.pixels = decoder.ReadView();
  return raster;
}

}  // namespace bellevue::test
