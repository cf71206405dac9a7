#include "modern/lossy/tile_encoder.h"

#include <cstdlib>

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
  BlockScales& scales;
  Quantizer<T> quantizer;

  void Apply(const Planes<T>& bands, size_t first, size_t end, CoefficientPlanes<T>& coefficients) {
    if (tuning.masking != 0) {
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
    : arena_((grid.tile_width + 4 * kRowSlack) * (grid.tile_height / 4 + 4) * sizeof(T) *
             channels) {}

template <class T>
void LossyTileEncoder<T>::Start(Workspace& workspace, const Rect& area, const Raster& raster,
                                const TilePlan& plan) {
  plan_ = plan;
  const Arena::Scope scope(workspace.arena);
  const StepTable& table = tuning().table;
  const size_t channels = table.colour.channels;
  arena_.Clear();
  area_ = area;
  scales_ = BlockScales(area);

  auto first = CoefficientPlanes<T>::Make(
      workspace.arena, PlaneShape::OfLevel(area.width, area.height, 1), channels);
  const Planes<T> first_low = NewLowBand<T>(workspace.arena, channels, area, 1);
  MaskingQuantizer<T> masking{
      tuning(), scales_, {workspace, first.shape, 1, table, scales_, tuning().zone}};
  AnalyzeLevel(workspace, BlocksOfPixels<T>(workspace, raster, table.colour), area, 1, masking,
               first_low, first);

  second_level_ =
      CoefficientPlanes<T>::Make(arena_, PlaneShape::OfLevel(area.width, area.height, 2), channels);
  low_ = NewLowBand<T>(arena_, channels, area, 2);
  Quantizer<T> quantizer(workspace, second_level_.shape, 2, table, scales_, tuning().zone);
  AnalyzeLevel(workspace, BlocksOfLowBand(workspace, first_low, channels, area.AtLevel(1)), area, 2,
               quantizer, low_, second_level_);

  pins_ = plan.layer_choices ? PinnedBlocks::Find(raster, plan.extremes) : PinnedBlocks();

  lanes_ = FreshLanes();
  first_level_ = EncodePlanes(workspace, first, &second_level_, {}, lanes_);
}

template <class T>
CoarseLevels<T> LossyTileEncoder<T>::OwnCoefficients(Workspace& workspace, const Rect& window,
                                                     Neighbours neighbours,
                                                     std::span<const Rect> needed) const {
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
CodedLayer LossyTileEncoder<T>::Code(Workspace& workspace, Tool tool,
                                     const CoarseLevels<T>& coarse) const {
  const StepTable& table = tuning().table;
  std::array<CoefficientPlanes<T>, kLevels + 1> coefficients;
  for (int level = kFineLevels + 1; level <= kLevels; ++level) {
    const PlaneShape shape = coarse.shape(level);
    coefficients[level] = CoefficientPlanes<T>::Make(workspace.arena, shape, coarse.channels);
    Quantizer<T>(workspace, shape, level, table, scales_, tuning().zone)
        .Apply(coarse.bands[level], 0, shape.rows, coefficients[level]);
  }
  QuantizeLowBand(coarse, table);

  CodedLayer layer{{tool, static_cast<uint8_t>(coarse.channels),
                    table.colour.decorrelate && !plan_.layer_choices},
                   {}};
  Lanes lanes = FreshLanes();
  if (tool == Tool::kLossy) {
    lanes = lanes_;
    layer.segments[SegmentOfLevel(1)] = first_level_;
    layer.segments[SegmentOfLevel(2)] =
        EncodePlanes(workspace, second_level_, &coefficients[3], {}, lanes);
  }
  for (int level = kFineLevels + 1; level <= kLevels; ++level) {
    BitWriter parameters;
    if (level == kScaledLevels) {
      scales_.Write(parameters);
    }
    layer.segments[SegmentOfLevel(level)] = EncodePlanes(
        workspace, coefficients[level], level < kLevels ? &coefficients[level + 1] : nullptr,
        std::move(parameters), lanes);
  }
  BitWriter choices;
  if (plan_.layer_choices) {
    choices.WriteGolomb(static_cast<uint32_t>(plan_.table));
    (tool == Tool::kLossy ? pins_ : PinnedBlocks()).Write(choices);
  }
  layer.segments[0] = std::move(choices).Finish(
      EncodeLowBand(workspace, coarse.low, area_, coarse.channels, lanes));
  return layer;
}

template <class T>
CodedLayer LossyTileEncoder<T>::Finish(Workspace& workspace, const Rect& window,
                                       Neighbours neighbours) const {
  const Arena::Scope scope(workspace.arena);
  return Code(workspace, Tool::kLossy, OwnCoefficients(workspace, window, neighbours, {&area_, 1}));
}

template <class T>
CodedLayer LossyTileEncoder<T>::FinishCoarseOnly(Workspace& workspace, const Rect& window,
                                                 Neighbours neighbours,
                                                 std::span<const Rect> needed) const {
  const Arena::Scope scope(workspace.arena);
  return Code(workspace, Tool::kCoarseOnly, OwnCoefficients(workspace, window, neighbours, needed));
}

template class LossyTileEncoder<int16_t>;
template class LossyTileEncoder<int32_t>;

}  // namespace bellevue::core::modern
