#include "formats/conversion.h"

#include <bellevue/colour.hpp>
#include <bellevue/pixels.hpp>

#include <array>

#include "formats/attribute_values.h"
#include "io/endian.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

using Pixel = std::array<uint32_t, 4>;  // RGBA, at the depth of the image.

// Applies `change` to each pixel.
template <class Change>
class Converter final : public ImageReader {
 public:
  Converter(std::unique_ptr<ImageReader> source, Image target, Change change)
      : source_(std::move(source)), change_(change), row_(source_->image().row_bytes()) {
    target.premultiplied = target.has_alpha() ? target.premultiplied : 0;
    Metadata metadata = source_->metadata();
    if (target.channels != source_->image().channels) {
      EraseText(metadata, BELLEVUE_TEXT_CHANNEL_NAMES);
      EraseText(metadata, BELLEVUE_TEXT_ALPHA_CHANNEL);
    }
    if (target.bits < source_->image().bits && BitDepthOf(ReadAttributes(metadata)) >= 8) {
      EraseAttribute(metadata, BELLEVUE_ATTRIBUTE_BIT_DEPTH);
    }
    Describe(target, std::move(metadata));
  }

  void ReadRows(uint8_t* pixels, uint32_t count) override {
    const Image from = source_->image();
    const Image to = image();
    const size_t step = HasColor(from) ? 1 : 0;
    const size_t colors = HasColor(to) ? 3 : 1;
    for (; count > 0; --count, pixels += to.row_bytes()) {
      source_->ReadRows(row_.data(), 1);
      for (size_t x = 0; x < to.width; ++x) {
        const auto load = [&](size_t channel) {
          return LoadSample(row_.data(), x * from.channels + channel, from.bits);
        };
        Pixel pixel = {load(0), load(step), load(2 * step),
                       from.has_alpha() ? load(from.channels - 1) : FullScale(from)};
        change_(pixel);
        for (size_t channel = 0; channel < to.channels; ++channel) {
          StoreSample(pixels, x * to.channels + channel, to.bits,
                      pixel[channel < colors ? channel : 3]);
        }
      }
    }
  }

 private:
  std::unique_ptr<ImageReader> source_;
  Change change_;
  std::vector<uint8_t> row_;
};

template <class Change>
std::unique_ptr<ImageReader> Convert(std::unique_ptr<ImageReader> source, const Image& target,
                                     Change change) {
  const Image& from = source->image();
  if (from.channels == target.channels && from.bits == target.bits) {
    return source;
  }
  return std::make_unique<Converter<Change>>(std::move(source), target, change);
}

class StraightAlphaReader final : public ImageReader {
 public:
  StraightAlphaReader(std::unique_ptr<ImageReader> source, Notes& notes)
      : source_(std::move(source)),
        notes_(notes),
        exponent_(static_cast<float>(AlphaExponentOf(source_->metadata()))) {
    Image straight = source_->image();
    straight.premultiplied = 0;
    Describe(straight, source_->metadata());
  }

  [[nodiscard]] uint32_t batch_rows() const override { return source_->batch_rows(); }
  void ReadRows(uint8_t* pixels, uint32_t count) override {
    source_->ReadRows(pixels, count);
    if (!Unpremultiply(image(), pixels, count, 0, exponent_) && !std::exchange(clipped_, true)) {
      notes_.Warn(
          "straight alpha clips its colours that are brighter than their alpha (a TGA keeps them "
          "with --alpha keep)");
    }
  }

 private:
  std::unique_ptr<ImageReader> source_;
  Notes& notes_;
  float exponent_;
  bool clipped_ = false;
};

}  // namespace

std::unique_ptr<ImageReader> WithChannels(std::unique_ptr<ImageReader> source, uint32_t channels) {
  Image target = source->image();
  target.channels = channels;
  return Convert(std::move(source), target, [target](const Pixel& pixel) {
    if (!target.has_alpha() && pixel[3] != FullScale(target)) {
      throw Failure(
          "the image has transparency, which the output format cannot hold; write PAM, PNG or "
          "TGA, or drop it with --alpha ignore");
    }
    if (!HasColor(target) && (pixel[0] != pixel[1] || pixel[0] != pixel[2])) {
      throw Failure("the image has colour, which the output format cannot hold; write PPM");
    }
  });
}

std::unique_ptr<ImageReader> WithoutAlpha(std::unique_ptr<ImageReader> source) {
  Image target = source->image();
  target.channels -= target.has_alpha() ? 1 : 0;
  return Convert(std::move(source), target, [](const Pixel&) {});
}

std::unique_ptr<ImageReader> WithBits(std::unique_ptr<ImageReader> source, uint32_t bits) {
  Image target = source->image();
  target.bits = bits;
  return Convert(std::move(source), target, [bits](Pixel& pixel) {
    for (uint32_t& sample : pixel) {
      sample = bits == 16 ? sample * 257 : (sample + 128) / 257;
    }
  });
}

std::unique_ptr<ImageReader> WithStraightAlpha(std::unique_ptr<ImageReader> source, Notes& notes) {
  if (source->image().premultiplied == 0) {
    return source;
  }
  return std::make_unique<StraightAlphaReader>(std::move(source), notes);
}

}  // namespace bellevue::tools
