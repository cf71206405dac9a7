#include "pixels/converter.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <functional>
#include <limits>

#include "common/samples.h"
#include "pixels/alpha.h"

namespace bellevue::core::pixels {
namespace {

constexpr size_t kScratchBytes = 8192;  // It stays in the first cache, and holds the widest pixel.
constexpr float kOne = 1;
constexpr float kLargestHalf = 65504;

using Values = std::array<float, kSampleChunk>;

SampleRun<const uint8_t> Ones() {
  return {reinterpret_cast<const uint8_t*>(&kOne), 0, SampleType::kFloat};
}

bool Overlap(const uint8_t* a, size_t a_size, const uint8_t* b, size_t b_size) {
  return std::less()(a, b + b_size) && std::less()(b, a + a_size);
}

}  // namespace

Converter::Converter(const PixelFormat& format, const Metadata& metadata,
                     const Selection& selection, const Picks& picture,
                     const bellevue_conversion& conversion, SimdTarget simd)
    : format_(format),
      selection_(selection),
      simd_(simd),
      gain_(std::exp2(conversion.exposure)),
      to_nearest_(conversion.rounding == BELLEVUE_ROUND_NEAREST) {
  for (SelectedChannel& selected : selection_.channels) {
    const bool grey = selected.channel == BELLEVUE_CHANNEL_LUMA && picture.size() < 3;
    selected.channel = grey ? picture[0] : selected.channel;
  }
  same_layout_ = selection_ == Selection::All(format);
  Picks shown;  // The colours that reach the result.
  bool whole = true;
  for (size_t c = 0; c < format.size(); ++c) {
    const bool used = std::ranges::any_of(selection_.channels, [&](const SelectedChannel& wanted) {
      return wanted.channel == c || (wanted.channel == BELLEVUE_CHANNEL_LUMA &&
                                     std::count(picture.begin(), picture.begin() + 3, c) != 0);
    });
    whole = whole && used;
    if (used && format[c].role == ChannelRole::kColour) {
      shown.push_back(c);
    }
  }
  effects_ = whole ? 0 : BELLEVUE_EFFECT_CHANNELS_LEFT_OUT;
  PlanColour(metadata, shown, conversion.curve);
  PlanAlpha(metadata, shown, conversion);
  PlanFlows(picture, !shown.empty());
  PlanShuffle();
}

void Converter::PlanColour(const Metadata& metadata, const Picks& shown, uint32_t curve) {
  if (shown.empty()) {
    return;
  }
  const bool floating = TraitsOf(format_[shown[0]].type).floating;
  if (curve == BELLEVUE_CURVE_AUTO) {
    const bool narrows = floating && !TraitsOf(selection_.channels[0].type).floating;
    curve = narrows ? BELLEVUE_CURVE_SRGB : BELLEVUE_CURVE_AS_STORED;
  }
  if (curve == BELLEVUE_CURVE_AS_STORED) {
    return;
  }
  to_srgb_ = curve == BELLEVUE_CURVE_SRGB;
  colour_ = ColorimetryOf(metadata, floating);
  matrix_ = MatrixToSrgb(colour_.chromaticities);
  if (!colour_.known || !matrix_) {
    effects_ |= BELLEVUE_EFFECT_UNKNOWN_COLOR;
  }
  if (colour_.transfer == Transfer::kUnknown) {
    colour_.transfer = floating ? Transfer::kLinear : Transfer::kSrgb;
  }
  const auto is_rgb = [this](size_t c) { return !RgbAround(format_, c).empty(); };
  if (matrix_ && (IsNearlyIdentity(*matrix_) || std::ranges::none_of(shown, is_rgb))) {
    matrix_.reset();
  }
  const bool differs =
      matrix_ || colour_.transfer != (to_srgb_ ? Transfer::kSrgb : Transfer::kLinear);
  effects_ |= differs ? BELLEVUE_EFFECT_RECOLORED : 0;
  recolours_ = differs || gain_ != 1;
}

void Converter::PlanAlpha(const Metadata& metadata, const Picks& shown,
                          const bellevue_conversion& wanted) {
  const bool begins_premultiplied = format_.premultiplied();
  ends_premultiplied_ = wanted.alpha == BELLEVUE_ALPHA_AS_STORED
                            ? begins_premultiplied
                            : wanted.alpha == BELLEVUE_ALPHA_PREMULTIPLIED;
  if (std::ranges::none_of(shown, [this](size_t c) { return AlphaOf(format_, c).has_value(); })) {
    return;
  }
  const float before = begins_premultiplied ? static_cast<float>(AlphaExponentOf(metadata)) : 0;
  float after = ends_premultiplied_ ? (wanted.alpha_exponent != 0 ? wanted.alpha_exponent : 1) : 0;
  const bool bends = recolours_ && (to_srgb_ || colour_.transfer != Transfer::kLinear);
  if (wanted.alpha == BELLEVUE_ALPHA_AS_STORED && !bends) {
    after = before;
  }
  if (before == after && !bends) {
    return;
  }
  effects_ |= before != after ? BELLEVUE_EFFECT_ALPHA_CONVERTED : 0;
  divide_exponent_ = before;
  multiply_exponent_ = after;
  const auto keeps_type = [this](const SelectedChannel& selected) {
    return selected.type == format_[0].type && selected.channel != BELLEVUE_CHANNEL_LUMA;
  };
  integer_alpha_ = !recolours_ && gain_ == 1 && (before == 0 || after == 0) &&
                   HasIntegerAlpha(format_) && std::ranges::all_of(selection_.channels, keeps_type);
}

void Converter::PlanFlows(const Picks& picture, bool has_colour) {
  const bool converts_alpha = !integer_alpha_ && (divide_exponent_ != 0 || multiply_exponent_ != 0);
  for (SelectedChannel selected : selection_.channels) {
    const bool luma = selected.channel == BELLEVUE_CHANNEL_LUMA;
    const size_t source = luma ? picture[0] : selected.channel;
    const ChannelRole role = source < format_.size() ? format_[source].role : ChannelRole::kAlpha;
    const bool colour = role == ChannelRole::kColour;
    const bool scaled = gain_ != 1 && (has_colour ? colour : role == ChannelRole::kData);
    const auto alpha = colour && converts_alpha ? AlphaOf(format_, source) : std::nullopt;
    if (!luma && !scaled && !alpha && !(colour && recolours_)) {
      moves_.push_back(selected);
      continue;
    }
    Picks sources = luma                ? Picks(picture.begin(), picture.begin() + 3)
                    : colour && matrix_ ? RgbAround(format_, source)
                                        : Picks();
    if (sources.empty()) {
      sources = {source};
    }
    selected.channel = luma ? kLumaPlane : std::ranges::find(sources, source) - sources.begin();
    auto flow = std::ranges::find(flows_, sources, &Flow::sources);
    if (flow == flows_.end()) {
      flow = flows_.insert(flow, {sources, alpha, colour, {}});
    }
    flow->outputs.push_back(selected);
  }
}

void Converter::PlanShuffle() {
  const size_t step = Shuffle::kBytes / std::max(from_bytes(), to_bytes());
  const auto converts = [this](const SelectedChannel& move) {
    return move.channel != BELLEVUE_CHANNEL_OPAQUE && move.type != format_[move.channel].type;
  };
  if (step == 0 || !flows_.empty() || std::ranges::any_of(moves_, converts)) {
    return;
  }
  Shuffle& shuffle = shuffle_.emplace(Shuffle{from_bytes(), to_bytes(), step});
  shuffle.sources.fill(Shuffle::kNoSource);
  for (const auto& [channel, type, offset] : moves_) {
    if (channel == BELLEVUE_CHANNEL_OPAQUE) {
      ConvertSamples(Ones(), {&shuffle.constants[offset], to_bytes(), type}, step);
      continue;
    }
    for (size_t pixel = 0; pixel < step; ++pixel) {
      for (size_t byte = 0; byte < TraitsOf(type).bytes; ++byte) {
        shuffle.sources[pixel * to_bytes() + offset + byte] =
            static_cast<uint8_t>(pixel * from_bytes() + format_.offset(channel) + byte);
      }
    }
  }
}

void Converter::Run(const uint8_t* from, uint8_t* to, size_t count) const {
  uint32_t effects = 0;
  if (same_layout_ && flows_.empty()) {
    if (from != to) {
      std::memmove(to, from, count * to_bytes());
    }
    effects = integer_alpha_ ? ConvertIntegerAlpha(to, count) : 0;
  } else if (!TryToShuffle(from, to, count)) {
    const bool staged =
        integer_alpha_ || Overlap(from, count * from_bytes(), to, count * to_bytes());
    const size_t chunk = std::min(flows_.empty() ? SIZE_MAX : kSampleChunk,
                                  staged ? kScratchBytes / from_bytes() : SIZE_MAX);
    std::array<uint8_t, kScratchBytes> scratch;
    for (size_t done = 0, part = 0; done < count; done += part) {
      part = std::min(chunk, count - done);
      const uint8_t* source = from + done * from_bytes();
      if (staged) {
        source = static_cast<uint8_t*>(std::memcpy(scratch.data(), source, part * from_bytes()));
      }
      effects |= integer_alpha_ ? ConvertIntegerAlpha(scratch.data(), part) : 0;
      effects |= Rearrange(source, to + done * to_bytes(), part);
    }
  }
  if ((effects & ~effects_) != 0) {
    effects_ |= effects;
  }
}

// Without a copy of all of them, pixels must lie apart from their result, or at its end.
bool Converter::TryToShuffle(const uint8_t* from, uint8_t* to, size_t count) const {
  constexpr size_t kMargin = Shuffle::kBytes;  // Pixels.
  const bool at_end =
      to_bytes() > from_bytes() && to + count * to_bytes() == from + count * from_bytes();
  if (!shuffle_ || integer_alpha_ || count < 4 * kMargin ||
      (!at_end && Overlap(from, count * from_bytes(), to, count * to_bytes()))) {
    return false;
  }
  const auto shuffle = KernelsFor(simd_).shuffle;
  const size_t done = shuffle(*shuffle_, from, to, count - kMargin);
  if (done == 0) {
    return false;  // The processor has no kernel.
  }
  // The rest goes through room in which the kernel may overrun it.
  std::array<uint8_t, 3 * kMargin * Shuffle::kBytes> before;
  decltype(before) after;
  std::memcpy(before.data(), from + done * from_bytes(), (count - done) * from_bytes());
  std::memset(&before[(count - done) * from_bytes()], 0, kMargin * from_bytes());
  shuffle(*shuffle_, before.data(), after.data(), count - done + kMargin);
  std::memcpy(to + done * to_bytes(), after.data(), (count - done) * to_bytes());
  return true;
}

uint32_t Converter::ConvertIntegerAlpha(uint8_t* pixels, size_t count) const {
  if (divide_exponent_ != 0) {
    return Unpremultiply(format_, pixels, count, divide_exponent_)
               ? 0
               : BELLEVUE_EFFECT_BRIGHTER_THAN_ALPHA;
  }
  const bool erases =
      (effects_ & BELLEVUE_EFFECT_HIDDEN_ERASED) == 0 && HasHiddenColour(format_, pixels, count);
  Premultiply(format_, pixels, count, to_nearest_, multiply_exponent_, simd_);
  return erases ? BELLEVUE_EFFECT_HIDDEN_ERASED : 0;
}

uint32_t Converter::Rearrange(const uint8_t* from, uint8_t* to, size_t count) const {
  const size_t done = shuffle_ ? KernelsFor(simd_).shuffle(*shuffle_, from, to, count) : 0;
  uint32_t effects = 0;
  for (const auto& [channel, type, offset] : moves_) {
    const SampleRun<const uint8_t> source =
        channel == BELLEVUE_CHANNEL_OPAQUE
            ? Ones()
            : SampleRun<const uint8_t>{from + format_.offset(channel), from_bytes(),
                                       format_[channel].type};
    const SampleRun<uint8_t> target{to + offset, to_bytes(), type};
    if (done < count && !ConvertSamples(source.From(done), target.From(done), count - done)) {
      effects |= BELLEVUE_EFFECT_CLIPPED;
    }
  }
  for (const Flow& flow : flows_) {
    effects |= RunFlow(flow, from, to, count);
  }
  return effects;
}

uint32_t Converter::RunFlow(const Flow& flow, const uint8_t* from, uint8_t* to,
                            size_t count) const {
  const auto load = [&](size_t channel, float unit, Values& values) {
    LoadValues({from + format_.offset(channel), from_bytes(), format_[channel].type}, count, unit,
               values.data());
  };
  std::array<Values, kLumaPlane + 1> planes;
  Values alpha;
  const size_t plane_count = flow.sources.size();
  const bool recolours = flow.colour && recolours_;
  const bool divides = flow.alpha && divide_exponent_ != 0;
  const bool multiplies = flow.alpha && multiply_exponent_ != 0;
  const SampleType result = flow.outputs[0].type;
  // Where alpha is all there is to do, that step also changes the unit.
  const bool in_one_step =
      divides != multiplies && !recolours && gain_ == 1 && plane_count == 1 &&
      std::ranges::count(flow.outputs, result, &SelectedChannel::type) == std::ssize(flow.outputs);
  const auto unit_of = [in_one_step](SampleType type) { return in_one_step ? 1 : UnitOf(type); };
  AlphaStep step;
  if (flow.alpha) {
    load(*flow.alpha, 1, alpha);
    step.alpha_unit = UnitOf(format_[*flow.alpha].type);
  }
  if (in_one_step) {
    step.scale = double{UnitOf(result)} / UnitOf(format_[flow.sources[0]].type);
    step.whole = UnitOf(result) != 1;
  }
  uint32_t effects = 0;
  for (size_t p = 0; p < plane_count; ++p) {
    float* values = planes[p].data();
    load(flow.sources[p], unit_of(format_[flow.sources[p]].type), planes[p]);
    if (divides) {
      const bool half = !multiplies && result == SampleType::kHalf;
      step.exponent = divide_exponent_;
      const uint32_t met = DivideByAlpha(values, alpha.data(), count, step,
                                         half ? kLargestHalf : std::numeric_limits<float>::max());
      effects |= multiplies ? 0 : met;
    }
    if (recolours) {
      ToLight(colour_, values, count);
    }
    for (size_t i = 0; gain_ != 1 && i < count; ++i) {
      values[i] *= gain_;
    }
  }
  if (recolours && matrix_ && plane_count == 3) {
    Mix(*matrix_, planes[0].data(), planes[1].data(), planes[2].data(), count);
  }
  for (size_t p = 0; p < plane_count; ++p) {
    if (recolours && to_srgb_) {
      LightToSrgb(planes[p].data(), count);
    }
    if (multiplies) {
      step.exponent = multiply_exponent_;
      effects |= MultiplyByAlpha(planes[p].data(), alpha.data(), count, step, divides);
    }
  }
  for (const auto& [plane, type, offset] : flow.outputs) {
    for (size_t i = 0; plane == kLumaPlane && i < count; ++i) {
      planes[plane][i] = 0.2126F * planes[0][i] + 0.7152F * planes[1][i] + 0.0722F * planes[2][i];
    }
    if (!StoreValues(planes[plane].data(), count, unit_of(type), {to + offset, to_bytes(), type})) {
      effects |= BELLEVUE_EFFECT_CLIPPED;
    }
  }
  return effects;
}

}  // namespace bellevue::core::pixels
