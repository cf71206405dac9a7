#include "modern/choices/lossy/tuning.h"

#include <algorithm>
#include <cstring>
#include <span>

#include "modern/base/distributions.h"

namespace bellevue::core::modern {
namespace {

// Steps are worked out in hundredths of an 8-bit level, and factors in per cent.
constexpr uint64_t kFinestStep = 120;
constexpr int kBestLossyQuality = 99;

struct Anchor {
  int quality;
  uint64_t step;
};

uint64_t Interpolate(std::span<const Anchor> anchors, int quality) {
  const auto after = std::find_if(anchors.begin() + 1, anchors.end(),
                                  [&](const Anchor& anchor) { return anchor.quality >= quality; });
  const Anchor& before = after[-1];
  return after->step + (before.step - after->step) *
                           static_cast<uint64_t>(after->quality - quality) /
                           static_cast<uint64_t>(after->quality - before.quality);
}

// The step of the finest luma contrasts. On photographs it gives a little more luma PSNR than
// libjpeg's quality of the same number.
uint64_t BaseStep(int quality) {
  constexpr std::array<Anchor, 13> kAnchors = {{{1, 15000},
                                                {5, 10500},
                                                {10, 7000},
                                                {20, 4500},
                                                {30, 3450},
                                                {50, 2480},
                                                {75, 1600},
                                                {85, 1080},
                                                {90, 810},
                                                {93, 600},
                                                {96, 330},
                                                {98, 180},
                                                {kBestLossyQuality, kFinestStep}}};
  return Interpolate(kAnchors, quality);
}

// The same for half and float, which are yet to be graded. At 90 it is near OpenEXR's DWA at 45.
uint64_t FloatingStep(int quality) {
  constexpr std::array<Anchor, 11> kAnchors = {{{1, 15000},
                                                {10, 6000},
                                                {30, 2400},
                                                {50, 1200},
                                                {70, 520},
                                                {80, 280},
                                                {85, 185},
                                                {90, 120},
                                                {94, 72},
                                                {97, 36},
                                                {kBestLossyQuality, 8}}};
  return Interpolate(kAnchors, quality);
}

// For levels 1 to 5 and the low band, before each level's gain is allowed for.
using LevelFactors = std::array<uint64_t, kLevels + 1>;

struct QuantizationWeights {
  std::array<LevelFactors, 3> channels;  // Luma, blue chroma, red chroma.
  int masking;
};

// The eye forgives fine detail, chroma, and errors among texture. PSNR weighs every level
// alike, and chroma a little below luma.
constexpr QuantizationWeights kVisual = {
    {{{100, 58, 41, 35, 33, 32}, {200, 150, 124, 112, 124, 100}, {140, 105, 87, 78, 73, 70}}}, 20};
constexpr QuantizationWeights kPsnr = {
    {{{72, 72, 75, 78, 80, 90}, {124, 124, 124, 124, 124, 124}, {124, 124, 124, 124, 124, 124}}},
    0};

constexpr DeadZone kDeadZone = {43 * 655, 35 * 655, 92 * 655};

constexpr int kOptimizingEffort = 4;
constexpr std::array<int, 9> kPasses = {0, 0, 0, 0, 1, 2, 2, 3, 4};

// Some of the fidelity that an effort gains is given back, so that its files are smaller.
constexpr std::array<uint32_t, 9> kStepPercents = {100, 100, 100, 101, 102, 102, 102, 102, 102};

// Near the top, what the eye would forgive is kept as well, to leave no gap below lossless.
uint64_t Forgiveness(int quality) {
  return static_cast<uint64_t>(std::min(100, 12 * (kBestLossyQuality - quality)));
}

// Where a level is more than one value, the top qualities go on past what 8 bits could show.
uint64_t SampleScale(int quality, uint64_t level_size, bool has_codes) {
  if (has_codes) {
    return level_size * FloatingStep(quality) / BaseStep(quality);
  }
  constexpr std::array<uint64_t, 7> kTopScales = {200, 150, 105, 70, 42, 22, 8};
  constexpr int kFirstTopQuality = 100 - static_cast<int>(kTopScales.size());
  if (quality < kFirstTopQuality) {
    return level_size;
  }
  return std::max<uint64_t>(level_size * kTopScales[quality - kFirstTopQuality] / kFullRangeLevel,
                            kLevelUnit);
}

ChannelSteps StepsFor(int quality, SampleType type, uint64_t scale, uint32_t percent,
                      const LevelFactors& factors) {
  // `gain` is the number of halvings that make the band's errors weigh like the finest level's.
  const auto step = [&](uint64_t factor, int gain) {
    if (factor > 100) {
      factor = 100 + (factor - 100) * Forgiveness(quality) / 100;
    }
    const uint64_t hundredths = std::max(BaseStep(quality) * factor * percent / 10000, kFinestStep);
    const uint64_t scaled = hundredths * scale << kFractionBits;
    const uint64_t units = (((scaled << 1 >> (gain + 1)) / kLevelUnit) + 50) / 100;
    return static_cast<uint32_t>(std::clamp<uint64_t>(units, 1, MaxStep(TraitsOf(type).bytes)));
  };
  ChannelSteps steps;
  steps.low = step(factors[kLevels], kLevels);
  for (int i = 0; i < kLevels; ++i) {
    steps.bands[i] = {step(factors[i], i), step(factors[i], i), step(factors[i], i - 1)};
  }
  return steps;
}

constexpr size_t kCell = 4;  // Coefficients a side: 8 pixels.
constexpr size_t kBlock = size_t{1} << (kBlockLevel - 1);

// A cell's texture is the sum of |x| + |y| over two of its rows, in halves of an 8-bit level.
constexpr uint32_t kFlatTexture = 64;  // Added to each, as no area is perfectly unforgiving.
constexpr uint32_t kNeutralTexture = 100;
constexpr uint32_t kSmoothnessOne = 1U << 22;

template <class T>
void AddSmoothness(const T* upper, const T* lower, const PlaneShape& shape, int level_bits,
                   uint32_t* block_sums) {
  const int dropped = kFractionBits - 1 + (sizeof(T) > 2 ? level_bits : 0);
  constexpr size_t kTextureUnit = 4;
  static constexpr auto kSmoothness = [] {
    std::array<uint32_t, 1024> table{};
    for (uint32_t i = 0; i < table.size(); ++i) {
      table[i] = kSmoothnessOne / (i * kTextureUnit + kFlatTexture);
    }
    return table;
  }();
  const auto magnitude = [](T value) {
    const auto negated = static_cast<T>(-value);
    return value > negated ? value : negated;
  };
  std::array<uint16_t, kMaxTileSide / 2> columns;
  const size_t count = shape.band_stride;
  for (size_t x = 0; x < count; ++x) {
    const auto sum =
        static_cast<std::make_unsigned_t<T>>(magnitude(upper[x]) + magnitude(upper[x + count]) +
                                             magnitude(lower[x]) + magnitude(lower[x + count]));
    columns[x] = static_cast<uint16_t>(sum >> dropped);
  }
  for (size_t x = 0; x < shape.band_width; x += kCell) {
    uint64_t four = 0;
    std::memcpy(&four, &columns[x], sizeof(four));
    const uint64_t texture = four * 0x0001000100010001 >> 48;
    block_sums[x / kBlock] +=
        kSmoothness[std::min<size_t>(texture / kTextureUnit, kSmoothness.size() - 1)];
  }
}

}  // namespace

Tuning TuningFor(const bellevue_settings& settings, const GroupFormat& lossy,
                 const Content& content, bool has_codes) {
  Tuning tuning;
  const bool independent = content.independent;
  ColourMode& colour = tuning.table.colour;
  colour.channels = lossy.channels;
  colour.decorrelate = colour.channels >= 3 && !independent;
  tuning.optimizes = settings.effort >= kOptimizingEffort;
  tuning.passes = kPasses[settings.effort - 1];
  const QuantizationWeights& weights = settings.tune == BELLEVUE_TUNE_VISUAL ? kVisual : kPsnr;
  for (size_t c = 0; c < colour.channels; ++c) {
    tuning.table.steps[c] = StepsFor(
        settings.quality, lossy.type,
        SampleScale(settings.quality, content.level_sizes[c], has_codes),
        kStepPercents[settings.effort - 1], weights.channels[colour.decorrelate && c < 3 ? c : 0]);
  }
  tuning.level_bits = FloorLog2(content.level_sizes[0] / kLevelUnit);
  tuning.zone = kDeadZone;
  tuning.black_margin =
      has_codes ? 4 + (3 * tuning.table.steps[0].bands[0][0] >> kFractionBits) : 0;
  // Texture in one independent channel hides nothing in another.
  tuning.masking =
      independent ? 0 : weights.masking * static_cast<int>(Forgiveness(settings.quality)) / 100;
  return tuning;
}

std::optional<Tuning> WithNarrowFineLevels(Tuning tuning) {
  // Under this, the rounding to whole codes would be a fair part of the error.
  constexpr uint32_t kLeastStep = 8 << kFractionBits;
  StepTable& table = tuning.table;
  if (table.steps[0].bands[0][0] < kLeastStep) {
    return std::nullopt;
  }
  table.narrow_fine_levels = true;
  for (ChannelSteps& steps : std::span(table.steps).first(table.colour.channels)) {
    for (auto& level : std::span(steps.bands).first(kFineLevels)) {
      for (uint32_t& step : level) {
        step = (step + (1 << (kFractionBits - 1))) >> kFractionBits;
      }
    }
  }
  return tuning;
}

// The smoothest cells of a block decide, since an edge hides nothing in the sky beside it.
template <class T>
void ChooseBlockScales(const Tuning& tuning, const PlaneShape& shape, const Plane<T>& bands,
                       size_t first, size_t end, BlockScales& scales) {
  std::array<uint32_t, kMaxTileSide / 2 / kBlock> sums{};
  const size_t cell_rows = Halved(end - first, 2);
  for (size_t y = first; y < end; y += kCell) {
    AddSmoothness(bands.row(y), bands.row(std::min(y + 2, end - 1)), shape, tuning.level_bits,
                  sums.data());
  }
  const auto neutral = static_cast<int>(Log2(kSmoothnessOne / (kFlatTexture + kNeutralTexture)));
  uint8_t* out = scales.row(first / kBlock);
  for (size_t block = 0; block < scales.columns(); ++block) {
    const size_t cells = cell_rows * Halved(std::min(kBlock, shape.band_width - block * kBlock), 2);
    const int octaves =
        neutral - static_cast<int>(Log2(static_cast<uint32_t>(sums[block] / cells)));
    const int offset = (octaves * tuning.masking / 16 + 128) >> kCostFractionBits;
    out[block] = static_cast<uint8_t>(
        std::clamp<int>(kNeutralScale + offset, 0, static_cast<int>(kScaleFactors.size()) - 1));
  }
}

template void ChooseBlockScales(const Tuning&, const PlaneShape&, const Plane<int16_t>&, size_t,
                                size_t, BlockScales&);
template void ChooseBlockScales(const Tuning&, const PlaneShape&, const Plane<int32_t>&, size_t,
                                size_t, BlockScales&);

}  // namespace bellevue::core::modern
