#include "modern/lossy/tile_decoder.h"

#include <algorithm>

#include "modern/lossy/narrowing.h"
#include "modern/lossy/quantizer.h"
#include "modern/wavelet/levels.h"
#include "modern/wavelet/low_band.h"

namespace bellevue::core::modern {
namespace {

template <class T>
void DequantizeLowBand(const CoarseLevels<T>& coarse, const StepTable& table) {
  const PlaneShape shape = LowBandShape(coarse.area);
  for (size_t c = 0; c < coarse.channels; ++c) {
    for (size_t y = 0; y < shape.rows; ++y) {
      for (T& value : std::span(coarse.low[c].row(y), shape.band_width)) {
        value = static_cast<T>(int64_t{value} * table.steps[c].low);
      }
    }
  }
}

// In a salvage: gives `lost` the nearest means of `kept`, so that no black bleeds across.
template <class T>
void ContinueLowBand(const CoarseLevels<T>& coarse, const Rect& kept, const Rect& lost) {
  const Rect from = kept.RelativeTo(coarse.area).AtLevel(kLevels);
  const Rect to = lost.RelativeTo(coarse.area).AtLevel(kLevels);
  for (size_t c = 0; c < coarse.channels; ++c) {
    for (size_t y = to.y; y < to.bottom(); ++y) {
      const T* nearest = coarse.low[c].row(std::clamp(y, from.y, from.bottom() - 1));
      for (size_t x = to.x; x < to.right(); ++x) {
        coarse.low[c].row(y)[x] = nearest[std::clamp(x, from.x, from.right() - 1)];
      }
    }
  }
}

// The part `area` of a window's low band. What lies outside the window is left unset: it cannot
// reach the crop.
template <class T>
Planes<T> OwnLowBand(Arena& arena, const CoarseLevels<T>& window, Planes<T> low, const Rect& area) {
  const Rect part = area.Intersect(window.area);
  if (part.area() < area.area()) {
    const Planes<T> copy = NewLowBand<T>(arena, window.channels, area, window.base);
    CopyPart(part, window.base, window.channels, low, window.area, copy, area);
    return copy;
  }
  const Rect place = area.RelativeTo(window.area).AtLevel(window.base);
  for (size_t c = 0; c < window.channels; ++c) {
    low[c].origin = low[c].row(place.y) + place.x;
  }
  return low;
}

}  // namespace

template <class T>
LossyTileDecoder<T>::LossyTileDecoder(const LossyFormat& format, const TileGrid& grid)
    : format_(format),
      arena_((grid.tile_width + 6 * kRowSlack) * (grid.Tile(0).height / 8 + 4) * sizeof(T) *
             format.channels()) {}

template <class T>
ByteSpan LossyTileDecoder<T>::ReadChoices(ByteSpan segment, const Rect& area) {
  BitReader bits(segment);
  const size_t number = format_.chunk_choices ? bits.ReadGolomb() : 0;
  if (number >= format_.tables.size() || format_.tables[number].colour.channels == 0) {
    FailDamaged("a tile names a step table that the index does not have");
  }
  table_ = &format_.tables[number];
  if (format_.chunk_choices) {
    pins_ = PinnedBlocks::Read(
        bits, {{kSampleTypeOf<T>, table_->colour.channels}, area.width, area.height});
  }
  return bits.rest();
}

template <class T>
void LossyTileDecoder<T>::Start(Workspace& workspace, const Rect& area, const Segments& segments,
                                int level) {
  const Arena::Scope scope(workspace.arena);
  const size_t channels = format_.channels();
  arena_.Clear();
  scales_ = BlockScales(area);
  coarse_ = CoarseLevels<T>(arena_, area, channels, std::max(level, kFineLevels));
  intact_segments_ = segments.intact;
  if (segments.intact == 0) {
    coarse_.Clear();
    return;
  }
  lanes_ = DecodeLowBand(workspace, ReadChoices(segments[0], area), area, channels, coarse_.low);
  DequantizeLowBand(coarse_, *table_);
  for (int current = kLevels; current > coarse_.base; --current) {
    const PlaneShape shape = coarse_.shape(current);
    BitReader bits(segments[SegmentOfLevel(current)]);
    const bool intact = SegmentOfLevel(current) < segments.intact;
    if (current == kScaledLevels && intact) {
      scales_.Read(bits);
    }
    // Only the last of them is a parent to what Finish decodes.
    auto coefficients = CoefficientPlanes<T>::Make(
        current == kFineLevels + 1 ? arena_ : workspace.arena, shape, channels);
    PlaneDecoder<T> decoder(workspace, intact ? &bits : nullptr, coefficients,
                            current < kLevels ? &finest_coefficients_ : nullptr, lanes_);
    Dequantizer<T> dequantizer(workspace, shape, current, *table_, scales_);
    for (size_t y = 0; y < shape.rows; ++y) {
      decoder.DecodeThrough(y);
      dequantizer.Undo(coefficients, y, coarse_.bands[current]);
    }
    finest_coefficients_ = coefficients;
  }
}

template <class T>
void LossyTileDecoder<T>::Finish(Workspace& workspace, const Rect& window,
                                 std::span<const LossyTileDecoder* const> neighbours,
                                 const Segments& segments, const Destination& destination,
                                 const CodeTables* codes) const {
  const Arena::Scope scope(workspace.arena);
  const Rect& area = coarse_.area;
  const size_t channels = coarse_.channels;
  CoarseLevels<T> all(workspace.arena, window, channels, coarse_.base);
  all.NarrowTo(area.Intersect(window));
  for (const LossyTileDecoder* tile : neighbours) {
    const Rect part = tile->coarse_.area.Intersect(window);
    all.CopyFrom(tile->coarse_, part);
    const bool decorrelated = table_->colour.decorrelate;
    if (tile->intact_segments_ != 0 && tile->table_->colour.decorrelate != decorrelated) {
      all.SwitchColourOf(part, decorrelated);
    }
  }
  for (const LossyTileDecoder* tile : neighbours) {
    if (tile->intact_segments_ == 0) {
      ContinueLowBand(all, area.Intersect(window), tile->coarse_.area.Intersect(window));
    }
  }
  const Planes<T> low = OwnLowBand(workspace.arena, all, all.Synthesize(workspace), area);
  const auto decode = [&]<class Fine>(const Planes<Fine>& means,
                                      const CoefficientPlanes<Fine>& parents) {
    const auto make_dequantizer = [&](int level, BitReader* /*bits*/, const PlaneShape& shape) {
      return Dequantizer<Fine>(workspace, shape, level, *table_, scales_);
    };
    DecodeLevels(
        workspace, segments, area, coarse_.base, means, &parents, lanes_, make_dequantizer,
        destination, table_->colour, [&](const Destination& strip) { pins_.Apply(strip, codes); },
        codes);
  };
  if constexpr (sizeof(T) > 2) {
    if (table_->narrow_fine_levels) {
      const auto means = NewLowBand<int16_t>(workspace.arena, channels, area, kFineLevels);
      NarrowLowBand(low, channels, area.Intersect(window).RelativeTo(area).AtLevel(kFineLevels),
                    means);
      decode(means, Narrowed(workspace.arena, finest_coefficients_));
      return;
    }
  }
  decode(low, finest_coefficients_);
}

template class LossyTileDecoder<int16_t>;
template class LossyTileDecoder<int32_t>;

}  // namespace bellevue::core::modern
