#include "modern/lossy/tuning.h"

#include <algorithm>
#include <cstdlib>

#include "modern/entropy/distributions.h"

namespace bellevue::core::modern {
namespace {

struct Anchor {
  int quality;
  uint64_t step;  // In hundredths of an 8-bit level, for the finest luma contrasts.
};

uint64_t BaseStep(int quality) {
  constexpr std::array<Anchor, 12> kAnchors = {{{1, 11000},
                                                {5, 6500},
                                                {10, 4200},
                                                {20, 2800},
                                                {30, 2200},
                                                {50, 1650},
                                                {75, 1100},
                                                {85, 780},
                                                {90, 600},
                                                {93, 450},
                                                {96, 280},
                                                {99, 100}}};
  const auto* after = std::find_if(kAnchors.begin() + 1, kAnchors.end(),
                                   [&](const Anchor& anchor) { return anchor.quality >= quality; });
  const Anchor& before = after[-1];
  return after->step + (before.step - after->step) *
                           static_cast<uint64_t>(after->quality - quality) /
                           static_cast<uint64_t>(after->quality - before.quality);
}

// In 256ths of the base step, before each level's gain is allowed for.
struct Weights {
  std::array<uint64_t, kLevels + 1> levels;  // The last is the low band's.
  uint64_t diagonal;
};

using ChannelWeights = std::array<Weights, 3>;

// For 16-bit images the top qualities go on past what 8 bits could show.
uint64_t SampleScale(const Job& job) {
  constexpr std::array<uint64_t, 7> kTopScales = {200, 150, 105, 70, 42, 22, 8};
  constexpr int kFirstTopQuality = 100 - static_cast<int>(kTopScales.size());
  if (job.image.bits == 8) {
    return 1;
  }
  const int quality = job.settings.quality;
  return quality < kFirstTopQuality ? 257 : kTopScales[quality - kFirstTopQuality];
}

}  // namespace

Tuning TuningFor(const Job& job) {
  const bellevue_settings& settings = job.settings;
  Tuning tuning;
  if (settings.quality == 100) {
    return tuning;
  }
  const bool has_alpha = job.image.channels % 2 == 0;
  ColourMode& colour = tuning.format.colour;
  colour.channels = job.image.channels - (has_alpha && settings.lossy_alpha == 0 ? 1 : 0);
  colour.decorrelate = colour.channels >= 3 && settings.independent_channels == 0;
  const bool visual = settings.tune == BELLEVUE_TUNE_VISUAL;
  tuning.zone = {uint16_t(TUNE("dz", 44) * 655), uint16_t(TUNE("iso", 36) * 655), uint16_t(TUNE("grp", 92) * 655)};
  tuning.masking = visual ? TUNE("mask", 0) : 0;
  const uint64_t base = BaseStep(settings.quality) * SampleScale(job) << kFractionBits;
  for (size_t c = 0; c < colour.channels; ++c) {
    const int k = colour.decorrelate && c < 3 ? int(c) : 0;
    double L[6] = {1, TUNE("l2", 70) / 100., TUNE("l3", 55) / 100., TUNE("l4", 47) / 100., TUNE("l5", 43) / 100., TUNE("l6", 40) / 100.};
    double C[6] = {1, TUNE("c2", 70) / 100., TUNE("c3", 55) / 100., TUNE("c4", 47) / 100., TUNE("c5", 43) / 100., TUNE("c6", 40) / 100.};
    double P[6] = {1, TUNE("p2", 105) / 100., TUNE("p3", 105) / 100., TUNE("p4", 105) / 100., TUNE("p5", 105) / 100., TUNE("p6", 90) / 100.};
    double* w = visual ? (k ? C : L) : P;
    double m = (visual ? 1 : TUNE("pm", 75) / 100.) * (k == 0 ? 1 : visual ? (k == 1 ? TUNE("cb", 130) : TUNE("cr", 110)) / 100. : TUNE("pc", 125) / 100.);
    const auto step = [&](double v) { return uint32_t(std::clamp<double>(v * m * base / 100 + .5, job.image.bits == 8 ? 1 : 16, MaxStep(job.image.bits / 8))); };
    tuning.format.steps[c].low = step(w[5] / 32);
    for (int l = 0; l < 5; ++l) {
      double d = visual ? (l == 0 ? TUNE("d1", 120) : l == 1 ? TUNE("d2", 110) : TUNE("d3", 100)) / 100. : TUNE("pd", 100) / 100.;
      tuning.format.steps[c].bands[l] = {step(w[l] / (1 << l)), step(w[l] / (1 << l)), step(w[l] * 2 * d / (1 << l))};
    }
  }
  return tuning;
}

template <class T>
void ChooseBlockScales(const Tuning& tuning, const SheetShape& shape, const Plane<T>& bands,
                       size_t first, size_t end, BlockScales& scales) {
  constexpr size_t kCell = 4;
  constexpr size_t kBlock = size_t{1} << (kBlockLevel - 1);
  constexpr int kToEightBits = sizeof(T) == 2 ? 2 : 10;
  for (size_t top = first; top < end; top += kBlock) {
    std::array<uint32_t, kMaxTileSide / 2 / kBlock> sums{};
    std::array<uint32_t, kMaxTileSide / 2 / kBlock> counts{};
    for (size_t y = top; y < std::min(end, top + kBlock); y += kCell) {
      std::array<uint16_t, kMaxTileSide / 2> columns{};
      for (size_t k = 0; k < kCell; ++k) {
        const T* row = bands.row(std::min(y + k, end - 1));
        for (size_t x = 0; x < shape.band_stride; ++x) {
          columns[x] += static_cast<uint16_t>(
              static_cast<T>(std::abs(row[x]) + std::abs(row[x + shape.band_stride])) >> kToEightBits);
        }
      }
      for (size_t x = 0; x < shape.band_width; x += kCell) {
        const uint32_t cell = columns[x] + columns[x + 1] + columns[x + 2] + columns[x + 3];
        sums[x / kBlock] += (1U << 24) / (cell + TUNE("floor", 256));
        ++counts[x / kBlock];
      }
    }
    uint8_t* out = scales.row(top / kBlock);
    for (size_t b = 0; b < scales.columns(); ++b) {
      const int activity = (24 << 8) - int(Log2(sums[b] / counts[b])) - int(Log2(TUNE("floor", 256) + TUNE("mid", 400)));
      out[b] = uint8_t(std::clamp(kNeutralScale + ((activity * tuning.masking / 16 + 128) >> 8), 0, 15));
    }
  }
}

template void ChooseBlockScales(const Tuning&, const SheetShape&, const Plane<int16_t>&, size_t,
                                size_t, BlockScales&);
template void ChooseBlockScales(const Tuning&, const SheetShape&, const Plane<int32_t>&, size_t,
                                size_t, BlockScales&);

}  // namespace bellevue::core::modern
