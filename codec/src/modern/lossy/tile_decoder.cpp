#include "modern/lossy/tile_decoder.h"

#include "modern/lossy/quantizer.h"
#include "modern/wavelet/levels.h"
#include "modern/wavelet/low_band.h"

namespace bellevue::core::modern {
namespace {

template <class T>
void DequantizeLowBand(const CoarseLevels<T>& coarse, const LossyFormat& format) {
  const SheetShape shape = LowBandShape(coarse.area);
  for (size_t c = 0; c < coarse.channels; ++c) {
    for (size_t y = 0; y < shape.rows; ++y) {
      for (T& value : std::span(coarse.low[c].row(y), shape.band_width)) {
        value = static_cast<T>(int64_t{value} * format.steps[c].low);
      }
    }
  }
}

}  // namespace

template <class T>
LossyTileDecoder<T>::LossyTileDecoder(const LossyFormat& format, const TileGrid& grid)
    : format_(format),
      arena_((grid.tile_width / 2 + 8 * kRowSlack) * (grid.tile_height / 8 + 4) * sizeof(T) *
             format.colour.channels * 2) {}

template <class T>
void LossyTileDecoder<T>::Start(Workspace& workspace, const Rect& area, const Segments& segments,
                                int level) {
  const Arena::Scope scope(workspace.arena);
  const size_t channels = format_.colour.channels;
  arena_.Clear();
  scales_ = BlockScales(area);
  coarse_ = CoarseLevels<T>(arena_, area, channels, std::max(level, kFineLevels));
  lanes_ = DecodeLowBand(workspace, segments[0], area, channels, coarse_.low);
  DequantizeLowBand(coarse_, format_);
  for (int current = kLevels; current > coarse_.base; --current) {
    const SheetShape shape = coarse_.shape(current);
    BitReader bits(segments[SegmentOfLevel(current)]);
    if (current == kScaledLevels) {
      scales_.Read(bits);
    }
    // Only the last of them is a parent to what Finish decodes.
    auto sheets =
        Sheets<T>::Make(current == kFineLevels + 1 ? arena_ : workspace.arena, shape, channels);
    SheetDecoder<T> decoder(workspace, bits, sheets, current < kLevels ? &finest_sheets_ : nullptr,
                            lanes_);
    Dequantizer<T> dequantizer(workspace, shape, current, format_, scales_);
    for (size_t y = 0; y < shape.rows; ++y) {
      decoder.DecodeThrough(y);
      dequantizer.Undo(sheets, y, coarse_.bands[current]);
    }
    finest_sheets_ = sheets;
  }
}

template <class T>
void LossyTileDecoder<T>::Finish(Workspace& workspace, const Rect& window,
                                 std::span<const LossyTileDecoder* const> neighbours,
                                 const Segments& segments, const Destination& destination) const {
  const Arena::Scope scope(workspace.arena);
  const Rect& area = coarse_.area;
  const size_t channels = coarse_.channels;
  const Planes<T> low = NewLowBand<T>(workspace.arena, channels, area, coarse_.base);
  {
    const Arena::Scope window_scope(workspace.arena);
    CoarseLevels<T> all(workspace.arena, window, channels, coarse_.base);
    for (const LossyTileDecoder* tile : neighbours) {
      all.CopyFrom(tile->coarse_, tile->coarse_.area.Intersect(window));
    }
    // What lies outside the window is left unset: it cannot reach the crop.
    CopyPart(area.Intersect(window), coarse_.base, channels, all.Synthesize(workspace), window, low,
             area);
  }
  const auto make_dequantizer = [&](int level, BitReader& /*bits*/, const SheetShape& shape) {
    return Dequantizer<T>(workspace, shape, level, format_, scales_);
  };
  DecodeLevels<T>(workspace, segments, area, coarse_.base, low, &finest_sheets_, lanes_,
                  make_dequantizer, destination, format_.colour);
}

template class LossyTileDecoder<int16_t>;
template class LossyTileDecoder<int32_t>;

}  // namespace bellevue::core::modern
