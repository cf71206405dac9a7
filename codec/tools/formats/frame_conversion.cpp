#include "formats/frame_conversion.h"

#include <bellevue/colour.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>
#include <utility>

#include "formats/samples.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

// Makes each row from the same row of its source.
class RowConverter : public ImageReader {
 public:
  explicit RowConverter(std::unique_ptr<ImageReader> source)
      : source_(std::move(source)), row_(source_->frame().row_bytes()) {}

  void ReadRows(uint8_t* pixels, uint32_t count) final {
    for (; count > 0; --count, pixels += frame().row_bytes()) {
      source_->ReadRows(row_.data(), 1);
      Convert(row_.data(), pixels);
    }
  }

 protected:
  [[nodiscard]] const ImageReader& source() const { return *source_; }
  virtual void Convert(const uint8_t* from, uint8_t* to) = 0;

  void CopyChannel(const uint8_t* from, size_t from_channel, uint8_t* to, size_t to_channel) const {
    const size_t from_step = source_->frame().pixel_bytes();
    const size_t to_step = frame().pixel_bytes();
    const size_t size = SampleBytes(frame().channels[to_channel].type);
    from += source_->frame().offset(from_channel);
    to += frame().offset(to_channel);
    for (size_t x = 0; x < frame().width; ++x) {
      std::memcpy(to + x * to_step, from + x * from_step, size);
    }
  }

 private:
  std::unique_ptr<ImageReader> source_;
  std::vector<uint8_t> row_;
};

class Picker final : public RowConverter {
 public:
  Picker(std::unique_ptr<ImageReader> reader, Picks picks, const Frame& result)
      : RowConverter(std::move(reader)), picks_(std::move(picks)) {
    Describe(result, source().metadata());
  }

 private:
  void Convert(const uint8_t* from, uint8_t* to) override {
    for (size_t c = 0; c < picks_.size(); ++c) {
      CopyChannel(from, picks_[c], to, c);
    }
  }

  Picks picks_;
};

Picks AllOf(const Frame& frame) {
  Picks all(frame.channels.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

uint32_t TypeAfter(const SampleChange& change, uint32_t type) {
  if (change.bits != 0) {
    return change.bits == 8 ? BELLEVUE_UINT8 : BELLEVUE_UINT16;
  }
  if (change.floating && IsFraction(type)) {
    return type == BELLEVUE_UINT8 ? BELLEVUE_HALF : BELLEVUE_FLOAT;
  }
  return type;
}

double SrgbOfLight(double light) {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

class SampleConverter final : public RowConverter {
 public:
  SampleConverter(std::unique_ptr<ImageReader> reader, const Frame& result, bool srgb, Notes& notes)
      : RowConverter(std::move(reader)),
        srgb_(srgb),
        exponent_(AlphaExponentOf(source().metadata())),
        notes_(notes) {
    Metadata metadata = source().metadata();
    for (size_t c = 0; c < result.channels.size(); ++c) {
      const bool changes = srgb || result.premultiplied != source().frame().premultiplied;
      alphas_.push_back(changes ? AlphaOf(result, c) : std::nullopt);
    }
    if (srgb || result.premultiplied != source().frame().premultiplied) {
      EraseText(metadata, BELLEVUE_TEXT_ALPHA_EXPONENT);
    }
    if (srgb) {
      metadata.color_space = "sRGB";
      metadata.icc.clear();
      EraseText(metadata, BELLEVUE_TEXT_GAMMA);
      EraseText(metadata, BELLEVUE_TEXT_CICP);
    }
    Describe(result, std::move(metadata));
  }

 private:
  void Convert(const uint8_t* from, uint8_t* to) override {
    const Frame& before = source().frame();
    for (size_t c = 0; c < alphas_.size(); ++c) {
      const Channel& channel = frame().channels[c];
      const bool curved = srgb_ && channel.role == BELLEVUE_ROLE_COLOR;
      const std::optional<size_t> alpha = alphas_[c];
      if (!curved && !alpha && channel.type == before.channels[c].type) {
        CopyChannel(from, c, to, c);
        continue;
      }
      std::vector<double> values = LoadChannel(before, c, from);
      if (alpha && before.premultiplied) {
        Divide(values, LoadChannel(before, *alpha, from));
      }
      if (curved) {
        std::ranges::transform(values, values.begin(), SrgbOfLight);
      }
      if (alpha && frame().premultiplied) {
        Multiply(values, LoadChannel(before, *alpha, from));
      }
      if (!StoreChannel(values, frame(), c, to) && !std::exchange(clipped_, true)) {
        notes_.Add("its values outside 0 to 1 are clipped");
      }
    }
  }

  void Divide(std::vector<double>& colour, const std::vector<double>& alpha) {
    for (size_t x = 0; x < colour.size(); ++x) {
      if (alpha[x] > 0) {
        colour[x] /= exponent_ == 1 ? alpha[x] : std::pow(alpha[x], exponent_);
      } else if (colour[x] != 0 && !std::exchange(hidden_, true)) {
        notes_.Warn("straight alpha hides the light that it has under alpha 0");
      }
    }
  }

  void Multiply(std::vector<double>& colour, const std::vector<double>& alpha) {
    for (size_t x = 0; x < colour.size(); ++x) {
      if (alpha[x] == 0 && colour[x] != 0 && !std::exchange(hidden_, true)) {
        notes_.Warn("multiplying by alpha loses its colour under alpha 0 (--alpha keep does not)");
      }
      colour[x] *= alpha[x];
    }
  }

  bool srgb_;
  double exponent_;
  Notes& notes_;
  std::vector<std::optional<size_t>>
      alphas_;  // Of each channel that must be divided or multiplied.
  bool clipped_ = false;
  bool hidden_ = false;
};

bool IsLinearLight(const ImageReader& source) {
  const Metadata& metadata = source.metadata();
  const bool untagged = metadata.color_space.empty() && metadata.icc.empty();
  return GammaOf(metadata) == 1 ||
         (untagged && GammaOf(metadata) == 0 && !IsFraction(source.frame().channels[0].type));
}

}  // namespace

std::unique_ptr<ImageReader> WithPicks(std::unique_ptr<ImageReader> source, const Picks& picks) {
  if (picks == AllOf(source->frame()) || source->TryToPick(picks)) {
    return source;
  }
  const Frame result = Picked(source->frame(), picks);
  return std::make_unique<Picker>(std::move(source), picks, result);
}

std::unique_ptr<ImageReader> WithoutAlphaChannels(std::unique_ptr<ImageReader> source) {
  const Frame& frame = source->frame();
  Picks picks = AllOf(frame);
  std::erase_if(picks, [&](size_t c) { return frame.channels[c].role == BELLEVUE_ROLE_ALPHA; });
  if (picks.empty()) {
    throw Failure("it has only alpha, so --alpha ignore would leave nothing");
  }
  return WithPicks(std::move(source), picks);
}

std::unique_ptr<ImageReader> AsImage(std::unique_ptr<ImageReader> source) {
  if (source->is_image()) {
    return source;
  }
  const Frame& frame = source->frame();
  Image image(frame.width, frame.height, static_cast<uint32_t>(frame.channels.size()),
              frame.channels[0].type == BELLEVUE_UINT8 ? 8 : 16);
  image.premultiplied = frame.premultiplied && HasAlpha(frame) ? 1 : 0;
  Picks all = AllOf(frame);
  return std::make_unique<Picker>(std::move(source), std::move(all), FrameOf(image));
}

std::unique_ptr<ImageReader> WithSamples(std::unique_ptr<ImageReader> source, SampleChange change,
                                         Notes& notes) {
  Frame result = source->frame();
  const bool srgb = change.srgb && IsLinearLight(*source);
  bool changes = srgb;
  if (change.premultiplied == !result.premultiplied && HasAlpha(result)) {
    result.premultiplied = !result.premultiplied;
    changes = true;
  }
  for (Channel& channel : result.channels) {
    changes = changes || channel.type != TypeAfter(change, channel.type);
    channel.type = TypeAfter(change, channel.type);
  }
  if (!changes) {
    return source;
  }
  return std::make_unique<SampleConverter>(std::move(source), result, srgb, notes);
}

}  // namespace bellevue::tools
