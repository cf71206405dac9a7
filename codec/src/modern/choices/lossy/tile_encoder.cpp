#include "modern/choices/lossy/tile_encoder.h"

#include <cstdlib>

#include "modern/choices/lossy/black.h"
#include "modern/choices/lossy/level_optimizer.h"
#include "modern/lossy/narrowing.h"
#include "modern/lossy/quantizer.h"
#include "modern/wavelet/levels.h"
#include "modern/wavelet/low_band.h"

namespace bellevue::core::modern {
namespace {

static_assert(kStageRows == 1 << (kBlockLevel - 1));

// The first level also decides the block scales, just before it needs them.
template <class T>
struct MaskingQuantizer {
  const Tuning& tuning;
  int level;
  BlockScales& scales;
  Quantizer<T> quantizer;

  void Apply(const Planes<T>& bands, size_t first, size_t end, CoefficientPlanes<T>& coefficients) {
    if (level == 1 && tuning.masking != 0) {
      ChooseBlockScales(tuning, coefficients.shape, bands[0], first, end, scales);
    }
    quantizer.Apply(bands, first, end, coefficients);
  }
};

template <class T>
void QuantizeLowBand(const CoarseLevels<T>& coarse, const StepTable& table) {
  const PlaneShape shape = LowBandShape(coarse.area);
  for (size_t c = 0; c < coarse.channels; ++c) {
    const auto step = static_cast<int32_t>(table.steps[c].low);
    for (size_t y = 0; y < shape.rows; ++y) {
      for (T& value : std::span(coarse.low[c].row(y), shape.band_width)) {
        value = static_cast<T>((value + (value < 0 ? -step : step) / 2) / step);
      }
    }
  }
}

}  // namespace

template <class T>
LossyTileEncoder<T>::LossyTileEncoder(size_t channels, const TileGrid& grid)
    : arena_((grid.tile_width + 4 * kRowSlack) * (grid.Tile(0).height / 4 + 4) * sizeof(T) *
             channels) {}

template <class T>
void LossyTileEncoder<T>::QuantizeFineLevel(EncoderWorkspace& workspace,
                                            const BlockSource<T>& source, int level,
                                            const CoefficientPlanes<T>* children,
                                            const Planes<T>& low,
                                            CoefficientPlanes<T>& coefficients, T* reach) {
  Arena& arena = workspace.arena;
  const Arena::Scope scope(arena);
  const PlaneShape& shape = coefficients.shape;
  const size_t channels = coefficients.channels;
  MaskingQuantizer<T> stage{
      tuning(), level, scales_, {workspace, shape, level, tuning().table, scales_, tuning().zone}};
  if (!tuning().optimizes) {
    AnalyzeLevel(workspace, source, area_, level, stage, low, coefficients, reach);
    return;
  }
  const Planes<T> bands = NewPlanes<T>(arena, channels, shape.width(), shape.rows);
  AnalyzeLevel(workspace, source, area_, level, stage, low, bands, coefficients, reach);
  auto parents = CoefficientPlanes<T>::Make(
      arena, PlaneShape::OfLevel(area_.width, area_.height, level + 1), channels);
  if (tuning().passes != 0) {
    Quantizer<T> quantizer(workspace, parents.shape, level + 1, tuning().table, scales_,
                           tuning().zone);
    AnalyzeLevel(workspace, BlocksOfLowBand(workspace, low, channels, area_.AtLevel(level)), area_,
                 level + 1, quantizer, NewLowBand<T>(arena, channels, area_, level + 1), parents);
  }
  OptimizeLevel<T>(workspace, tuning(), scales_,
                   {level, bands, coefficients, &parents, children, low});
}

template <class T>
auto LossyTileEncoder<T>::QuantizeCoarseLevels(EncoderWorkspace& workspace,
                                               const CoarseLevels<T>& coarse, bool optimize) const
    -> AllLevels {
  AllLevels levels;
  levels[kFineLevels] = second_level_;
  const auto quantize = [&](int level) {
    const PlaneShape shape = coarse.shape(level);
    levels[level] = CoefficientPlanes<T>::Make(workspace.arena, shape, coarse.channels);
    Quantizer<T>(workspace, shape, level, tuning().table, scales_, tuning().zone)
        .Apply(coarse.bands[level], 0, shape.rows, levels[level]);
  };
  for (int level = kFineLevels + 1; level <= kLevels; ++level) {
    quantize(level);
    if (optimize) {
      if (level < kLevels) {
        quantize(level + 1);
      }
      const Planes<T> correction =
          NewZeroLowBand<T>(workspace.arena, coarse.channels, area_, level);
      OptimizeLevel<T>(
          workspace, tuning(), scales_,
          {level, coarse.bands[level], levels[level],
           level < kLevels ? &levels[level + 1] : nullptr, &levels[level - 1], correction});
      coarse.AddToLowBand(workspace, level, correction);
    }
  }
  return levels;
}

template <class T>
Bytes LossyTileEncoder<T>::EncodeFineLevel(EncoderWorkspace& workspace,
                                           const CoefficientPlanes<T>& coefficients,
                                           const CoefficientPlanes<T>& parents,
                                           Lanes& lanes) const {
  if constexpr (sizeof(T) > 2) {
    if (tuning().table.narrow_fine_levels) {
      const Arena::Scope scope(workspace.arena);
      const CoefficientPlanes<int16_t> narrow_parents = Narrowed(workspace.arena, parents);
      return EncodePlanes(workspace, Narrowed(workspace.arena, coefficients), &narrow_parents, {},
                          lanes);
    }
  }
  return EncodePlanes(workspace, coefficients, &parents, {}, lanes);
}

template <class T>
void LossyTileEncoder<T>::Start(EncoderWorkspace& workspace, const Rect& area, const Raster& raster,
                                const TilePlan& plan) {
  area_ = area;
  plan_ = plan;
  if (plan.narrow_tuning != nullptr) {
    plan_.tuning = plan.narrow_tuning;
    ++plan_.table;
  }
  const Arena::Scope scope(workspace.arena);
  const uint32_t margin = plan.tuning->black_margin;
  const Raster coded = margin != 0 ? WithBlackSunk(workspace.arena, raster, margin) : raster;
  if (!CodeFineLevels(workspace, coded)) {
    plan_ = plan;
    CodeFineLevels(workspace, coded);
  }
  pins_ = plan_.chunk_choices ? PinnedBlocks::Find(raster, plan_.extremes) : PinnedBlocks();
}

template <class T>
bool LossyTileEncoder<T>::CodeFineLevels(EncoderWorkspace& workspace, const Raster& raster) {
  const Arena::Scope scope(workspace.arena);
  const StepTable& table = tuning().table;
  const size_t channels = table.colour.channels;
  arena_.Clear();
  scales_ = BlockScales(area_);
  T reach = 0;
  T* const wanted_reach = table.narrow_fine_levels ? &reach : nullptr;

  auto first = CoefficientPlanes<T>::Make(
      workspace.arena, PlaneShape::OfLevel(area_.width, area_.height, 1), channels);
  const Planes<T> first_low = NewLowBand<T>(workspace.arena, channels, area_, 1);
  QuantizeFineLevel(workspace, BlocksOfPixels<T>(workspace, raster, table.colour), 1, nullptr,
                    first_low, first, wanted_reach);

  second_level_ = CoefficientPlanes<T>::Make(
      arena_, PlaneShape::OfLevel(area_.width, area_.height, 2), channels);
  low_ = NewLowBand<T>(arena_, channels, area_, 2);
  QuantizeFineLevel(workspace, BlocksOfLowBand(workspace, first_low, channels, area_.AtLevel(1)), 2,
                    &first, low_, second_level_, wanted_reach);
  if (table.narrow_fine_levels && !FitsNarrowLevels(raster, reach, table, scales_)) {
    return false;
  }

  lanes_ = FreshLanes();
  first_level_ = EncodeFineLevel(workspace, first, second_level_, lanes_);
  return true;
}

template <class T>
size_t LossyTileEncoder<T>::LikelyBytes() const {
  constexpr size_t kRowInterval = 7;
  constexpr size_t kFixedBytes = 256;
  constexpr size_t kValueBits = 11;  // With its share of the coarser levels.
  const size_t width = second_level_.shape.width();
  size_t values = 0;
  for (size_t c = 0; c < second_level_.channels; ++c) {
    for (size_t y = 0; y < second_level_.shape.rows; y += kRowInterval) {
      const T* row = second_level_.Values(c, y);
      uint16_t count = 0;
      for (size_t x = 0; x < width; ++x) {
        count = static_cast<uint16_t>(count + (row[x] != 0 ? 1 : 0));
      }
      values += count;
    }
  }
  return kFixedBytes + first_level_.size() + values * kRowInterval * kValueBits / 8;
}

template <class T>
CoarseLevels<T> LossyTileEncoder<T>::OwnCoefficients(EncoderWorkspace& workspace,
                                                     const Rect& around, Neighbours neighbours,
                                                     std::span<const Rect> needed) const {
  // Means do not overlap, so on the way there a level reaches just one coefficient further.
  const Rect window = around.Intersect(area_.Grown(size_t{1} << kLevels));
  const size_t channels = colour().channels;
  CoarseLevels<T> own(workspace.arena, area_, channels, kFineLevels);
  own.Clear();
  const Arena::Scope scope(workspace.arena);
  const Planes<T> input = NewLowBand<T>(workspace.arena, channels, window, kFineLevels);
  for (const LossyTileEncoder* tile : neighbours) {
    const Rect part = tile->area_.Intersect(window);
    CopyPart(part, kFineLevels, channels, tile->low_, tile->area_, input, window);
    if (tile->colour().decorrelate != colour().decorrelate) {
      SwitchColour(part, kFineLevels, input, window, colour().decorrelate);
    }
  }
  CoarseLevels<T> all(workspace.arena, window, channels, kFineLevels);
  all.Analyze(workspace, input);
  for (const Rect& part : needed) {
    own.CopyFrom(all, part.Intersect(area_));
  }
  return own;
}

template <class T>
CodedChunk LossyTileEncoder<T>::Code(EncoderWorkspace& workspace, Tool tool,
                                     const CoarseLevels<T>& coarse) const {
  const StepTable& table = tuning().table;
  const AllLevels coefficients =
      QuantizeCoarseLevels(workspace, coarse, tuning().optimizes && tool == Tool::kLossy);
  QuantizeLowBand(coarse, table);

  CodedChunk chunk{{tool, static_cast<uint8_t>(coarse.channels),
                    table.colour.decorrelate && !plan_.chunk_choices},
                   {}};
  Lanes lanes = FreshLanes();
  if (tool == Tool::kLossy) {
    lanes = lanes_;
    chunk.segments[SegmentOfLevel(1)] = first_level_;
    chunk.segments[SegmentOfLevel(2)] =
        EncodeFineLevel(workspace, second_level_, coefficients[3], lanes);
  }
  for (int level = kFineLevels + 1; level <= kLevels; ++level) {
    BitWriter parameters;
    if (level == kScaledLevels) {
      scales_.Write(parameters);
    }
    chunk.segments[SegmentOfLevel(level)] = EncodePlanes(
        workspace, coefficients[level], level < kLevels ? &coefficients[level + 1] : nullptr,
        std::move(parameters), lanes);
  }
  BitWriter choices;
  if (plan_.chunk_choices) {
    choices.WriteGolomb(static_cast<uint32_t>(plan_.table));
    (tool == Tool::kLossy ? pins_ : PinnedBlocks()).Write(choices);
  }
  chunk.segments[0] = std::move(choices).Finish(
      EncodeLowBand(workspace, coarse.low, area_, coarse.channels, lanes));
  return chunk;
}

template <class T>
CodedChunk LossyTileEncoder<T>::Finish(EncoderWorkspace& workspace, const Rect& window,
                                       Neighbours neighbours) const {
  const Arena::Scope scope(workspace.arena);
  return Code(workspace, Tool::kLossy, OwnCoefficients(workspace, window, neighbours, {&area_, 1}));
}

template <class T>
CodedChunk LossyTileEncoder<T>::FinishCoarseOnly(EncoderWorkspace& workspace, const Rect& window,
                                                 Neighbours neighbours,
                                                 std::span<const Rect> needed) const {
  const Arena::Scope scope(workspace.arena);
  return Code(workspace, Tool::kCoarseOnly, OwnCoefficients(workspace, window, neighbours, needed));
}

template class LossyTileEncoder<int16_t>;
template class LossyTileEncoder<int32_t>;

}  // namespace bellevue::core::modern
