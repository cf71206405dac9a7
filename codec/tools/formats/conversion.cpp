#include "formats/conversion.h"

#include <bellevue/attributes.hpp>
#include <bellevue/colour.hpp>
#include <bellevue/pixels.hpp>

#include <algorithm>
#include <array>
#include <utility>

#include "formats/samples.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

struct EffectReport {
  uint32_t effect;
  void (Notes::*report)(std::string);
  const char* text;
};
constexpr std::array<EffectReport, 5> kEffectReports = {{
    {BELLEVUE_EFFECT_UNKNOWN_COLOR, &Notes::Warn,
     "--srgb cannot tell its curve or its primaries, so its colours may be wrong"},
    {BELLEVUE_EFFECT_CLIPPED, &Notes::Add, "its values outside 0 to 1 are clipped"},
    {BELLEVUE_EFFECT_BRIGHTER_THAN_ALPHA, &Notes::Warn,
     "straight alpha clips its colours that are brighter than their alpha (a TGA keeps them with "
     "--alpha keep)"},
    {BELLEVUE_EFFECT_LIGHT_HIDDEN, &Notes::Warn,
     "straight alpha hides the light that it has under alpha 0"},
    {BELLEVUE_EFFECT_HIDDEN_ERASED, &Notes::Warn,
     "multiplying by alpha loses its colour under alpha 0 (--alpha keep does not)"},
}};

// Gives the effects that are not among those `reported` already, and returns them all.
uint32_t ReportEffects(uint32_t effects, uint32_t reported, Notes& notes) {
  for (const auto& [effect, report, text] : kEffectReports) {
    if ((effects & ~reported & effect) != 0) {
      (notes.*report)(text);
    }
  }
  return effects;
}

class ConvertedReader final : public ImageReader {
 public:
  // `notes` is null where the channels are rearranged, and no value changes.
  ConvertedReader(std::unique_ptr<ImageReader> source, Converter converter, Frame result,
                  Metadata metadata, Notes* notes)
      : source_(std::move(source)),
        converter_(std::move(converter)),
        notes_(notes),
        reported_(converter_.effects()) {
    DescribeChanged(std::move(result), std::move(metadata),
                    notes != nullptr && source_->has_stated_names());
  }

  void ReadRows(uint8_t* pixels, uint32_t count) override {
    row_.resize(source_->frame().row_bytes());
    for (const size_t step = frame().row_bytes(); count > 0; --count, pixels += step) {
      source_->ReadRows(row_.data(), 1);
      converter_.Run(row_.data(), pixels, frame().width, 1);
    }
    if (notes_ != nullptr) {
      reported_ = ReportEffects(converter_.effects(), reported_, *notes_);
    }
  }

 private:
  std::unique_ptr<ImageReader> source_;
  Converter converter_;
  Notes* notes_;
  uint32_t reported_;
  std::vector<uint8_t> row_;
};

class WindowReader final : public ImageReader {
 public:
  WindowReader(std::unique_ptr<ImageReader> source, const Window& from, const Window& to,
               const Windows& windows)
      : source_(std::move(source)),
        left_(int64_t{from.x} - to.x),
        wanted_row_(int64_t{to.y} - from.y),
        row_(source_->frame().row_bytes()) {
    Frame result = source_->frame();
    result.width = to.width;
    result.height = to.height;
    Metadata metadata = source_->metadata();
    SetWindows(windows, metadata);
    DescribeChanged(std::move(result), std::move(metadata), source_->has_stated_names());
  }

  void ReadRows(uint8_t* pixels, uint32_t count) override {
    const auto size = static_cast<int64_t>(frame().pixel_bytes());
    const int64_t begin = std::max<int64_t>(left_, 0);
    const int64_t end = std::min<int64_t>(left_ + source_->frame().width, frame().width);
    std::fill_n(pixels, count * frame().row_bytes(), 0);
    for (; count > 0; --count, ++wanted_row_, pixels += size * frame().width) {
      if (wanted_row_ >= 0 && wanted_row_ < source_->frame().height && begin < end) {
        for (; rows_read_ <= wanted_row_; ++rows_read_) {
          source_->ReadRows(row_.data(), 1);
        }
        std::copy_n(&row_[(begin - left_) * size], (end - begin) * size, pixels + begin * size);
      }
    }
  }

 private:
  std::unique_ptr<ImageReader> source_;
  int64_t left_;        // The column at which the source starts.
  int64_t wanted_row_;  // Of the source.
  int64_t rows_read_ = 0;
  std::vector<uint8_t> row_;
};

Conversion Selecting(const Picks& picks, const Frame& result) {
  Conversion conversion;
  for (size_t c = 0; c < picks.size(); ++c) {
    conversion.channels.push_back({picks[c], result.channels[c].type});
  }
  return conversion;
}

std::unique_ptr<ImageReader> Rearranged(std::unique_ptr<ImageReader> source, const Picks& picks,
                                        const Frame& result) {
  Converter converter(source->frame(), source->metadata(), Selecting(picks, result));
  Metadata metadata = source->metadata();
  return std::make_unique<ConvertedReader>(std::move(source), std::move(converter), result,
                                           std::move(metadata), nullptr);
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

Metadata MetadataAfter(const SampleChange& change, uint32_t effects, Metadata metadata) {
  if ((effects & (BELLEVUE_EFFECT_RECOLORED | BELLEVUE_EFFECT_ALPHA_CONVERTED)) != 0) {
    EraseText(metadata, BELLEVUE_TEXT_ALPHA_EXPONENT);
  }
  if ((effects & BELLEVUE_EFFECT_RECOLORED) != 0) {
    metadata.color_space = "sRGB";
    metadata.icc.clear();
    std::erase_if(metadata.texts, [](const auto& text) { return IsColorKey(text.first); });
    ForgetOtherColorSpace(metadata);
  }
  if (change.bits == 8 && BitDepthOf(ReadAttributes(metadata)) >= 8) {
    EraseAttributes(metadata,
                    [](const Attribute& one) { return one.name == BELLEVUE_ATTRIBUTE_BIT_DEPTH; });
  }
  return metadata;
}

}  // namespace

std::unique_ptr<ImageReader> WithPicks(std::unique_ptr<ImageReader> source, const Picks& picks) {
  if (picks == FirstChannels(source->frame().channels.size()) || source->TryToPick(picks)) {
    return source;
  }
  const Frame result = Picked(source->frame(), picks);
  return Rearranged(std::move(source), picks, result);
}

std::unique_ptr<ImageReader> WithoutAlpha(std::unique_ptr<ImageReader> source) {
  if (source->has_stated_names() && source->frame().channels.size() % 2 == 0) {
    source->TakeAsColor();  // Whatever is stored in the place of alpha goes.
  }
  const Frame& frame = source->frame();
  Picks picks = FirstChannels(frame.channels.size());
  std::erase_if(picks, [&](uint32_t c) { return frame.channels[c].role == BELLEVUE_ROLE_ALPHA; });
  if (picks.empty()) {
    throw Failure("it has only alpha, so --alpha ignore would leave nothing");
  }
  return WithPicks(std::move(source), picks);
}

std::unique_ptr<ImageReader> Widened(std::unique_ptr<ImageReader> source, size_t count) {
  const Frame& frame = source->frame();
  const auto own = static_cast<uint32_t>(frame.channels.size());
  if (own == count) {
    return source;
  }
  Picks picks = own >= 3 ? FirstChannels(3) : Picks(count >= 3 ? 3 : 1, 0);
  if (count % 2 == 0) {
    picks.push_back(own % 2 == 0 ? own - 1 : BELLEVUE_CHANNEL_OPAQUE);
  }
  Frame result = ColorFrame(frame.width, frame.height, count, frame.channels[0].type);
  result.premultiplied = frame.premultiplied;
  return Rearranged(std::move(source), picks, result);
}

std::unique_ptr<ImageReader> WithSamples(std::unique_ptr<ImageReader> source,
                                         const SampleChange& change, Notes& notes) {
  Frame result = source->frame();
  bool changes = change.exposure != 0;
  for (Channel& channel : result.channels) {
    changes = changes || channel.type != TypeAfter(change, channel.type);
    channel.type = TypeAfter(change, channel.type);
  }
  if (!changes && !change.srgb && change.alpha == BELLEVUE_ALPHA_AS_STORED) {
    return source;
  }
  Conversion conversion = Selecting(FirstChannels(result.channels.size()), result);
  conversion.alpha = change.alpha;
  conversion.curve = change.srgb ? BELLEVUE_CURVE_SRGB : BELLEVUE_CURVE_AS_STORED;
  conversion.exposure = change.exposure;
  Converter converter(source->frame(), source->metadata(), conversion);
  uint32_t effects = ReportEffects(converter.effects(), 0, notes);
  if (change.srgb && GammaOf(source->metadata()) == 1) {
    effects |= BELLEVUE_EFFECT_RECOLORED;  // Or a viewer would bend data, which is left as it is.
  }
  if ((effects & BELLEVUE_EFFECT_ALPHA_CONVERTED) != 0 &&
      change.alpha != BELLEVUE_ALPHA_AS_STORED) {
    result.premultiplied = change.alpha == BELLEVUE_ALPHA_PREMULTIPLIED;
  } else if (!changes && (effects & BELLEVUE_EFFECT_RECOLORED) == 0) {
    return source;
  }
  Metadata metadata = MetadataAfter(change, effects, source->metadata());
  return std::make_unique<ConvertedReader>(std::move(source), std::move(converter),
                                           std::move(result), std::move(metadata), &notes);
}

std::unique_ptr<ImageReader> Reframed(std::unique_ptr<ImageReader> source, const Window& from,
                                      const Window& to, const Windows& windows) {
  return std::make_unique<WindowReader>(std::move(source), from, to, windows);
}

}  // namespace bellevue::tools
