// A whole level between a low band and its segment. The `stage` that these take, a Quantizer or a
// BandPredictor, turns coefficients into the values that are coded, or back.
#ifndef BELLEVUE_MODERN_WAVELET_LEVELS_H_
#define BELLEVUE_MODERN_WAVELET_LEVELS_H_

#include <algorithm>
#include <cstddef>

#include "modern/entropy/plane_coder.h"
#include "modern/index/layer.h"
#include "modern/wavelet/transform.h"

namespace bellevue::core::modern {

// A stage sees this many rows of coefficients at once, with one more above and below.
inline constexpr size_t kStageRows = 16;
// In a decoder it fills a ring of this many.
inline constexpr size_t kDecoderRingRows = 4;

// `bands` takes the coefficients as they are before the stage.
template <class T, class Stage>
void AnalyzeLevel(Workspace& workspace, const BlockSource<T>& source, const Rect& area, int level,
                  Stage& stage, const Planes<T>& low, const Planes<T>& bands,
                  CoefficientPlanes<T>& coefficients) {
  const Arena::Scope scope(workspace.arena);
  Analyzer<T> analyzer(workspace, source, area, level, coefficients.channels, low, bands);
  for (size_t first = 0; first < coefficients.shape.rows; first += kStageRows) {
    const size_t end = std::min(first + kStageRows, coefficients.shape.rows);
    analyzer.ProduceUpTo(end + 1);
    stage.Apply(bands, first, end, coefficients);
  }
}

// The same through a ring, so that only the low band and `coefficients` leave the cache.
template <class T, class Stage>
void AnalyzeLevel(Workspace& workspace, const BlockSource<T>& source, const Rect& area, int level,
                  Stage& stage, const Planes<T>& low, CoefficientPlanes<T>& coefficients) {
  const Arena::Scope scope(workspace.arena);
  const Planes<T> bands = NewRings<T>(workspace.arena, coefficients.channels,
                                      coefficients.shape.width(), 2 * kStageRows);
  AnalyzeLevel(workspace, source, area, level, stage, low, bands, coefficients);
}

// Decodes and synthesizes together. Makes the rows of `wanted`, and stops there.
template <class T, class Coded, class Stage>
void DecodeLevel(Workspace& workspace, PlaneDecoder<Coded>& decoder,
                 const CoefficientPlanes<Coded>& coefficients, Stage& stage, const Planes<T>& low,
                 const Rect& wanted, const BlockSink<T>& sink) {
  const Arena::Scope scope(workspace.arena);
  const PlaneShape& shape = coefficients.shape;
  const Planes<T> bands =
      NewRings<T>(workspace.arena, coefficients.channels, shape.width(), kDecoderRingRows);
  const Planes<T> scratch =
      NewRings<T>(workspace.arena, coefficients.channels, shape.band_width, 1);
  FilteredRowSet<T> rows{};
  size_t restored = 0;
  for (size_t y = wanted.y / 2; 2 * y < wanted.bottom(); ++y) {
    for (; restored < std::min(y + 2, shape.rows); ++restored) {
      decoder.DecodeThrough(restored);
      stage.Undo(coefficients, restored, bands);
    }
    for (size_t c = 0; c < coefficients.channels; ++c) {
      rows[c] = RowsToMerge(workspace.kernels<T>(), shape, low[c], bands[c], y, scratch[c].row(0));
    }
    sink(y, rows);
  }
}

// Carries `low` from level `from` down to the destination. `make_stage(level, bits, shape)` reads
// the parameters at the start of a segment, unless that is lost and `bits` null. The coded values
// may be held in a smaller type than T.
template <class T, class Coded, class MakeStage>
void DecodeLevels(Workspace& workspace, const Segments& segments, const Rect& area, int from,
                  Planes<T> low, const CoefficientPlanes<Coded>* parents, Lanes lanes,
                  MakeStage make_stage, const Destination& destination, ColourMode mode,
                  const StripSink& finish) {
  Arena& arena = workspace.arena;
  if (from <= destination.level) {
    Pour(low, destination.crop.bottom(), PixelSink<T>(workspace, destination, mode));
    finish(destination);
    return;
  }
  CoefficientPlanes<Coded> coarser;
  for (int level = from; level > destination.level; --level) {
    const bool last = level == destination.level + 1;
    const auto shape = PlaneShape::OfLevel(area.width, area.height, level);
    BitReader bits(segments[SegmentOfLevel(level)]);
    BitReader* intact_bits = SegmentOfLevel(level) < segments.intact ? &bits : nullptr;
    auto stage = make_stage(level, intact_bits, shape);
    auto coefficients = CoefficientPlanes<Coded>::Make(arena, shape, mode.channels, last);
    coefficients.syntax = CoefficientPlanes<T>().syntax;
    PlaneDecoder<Coded> decoder(workspace, intact_bits, coefficients, parents, lanes);
    if (last) {
      DecodeLevel(workspace, decoder, coefficients, stage, low, destination.crop,
                  InStrips(BlocksToPixels<T>(workspace, destination, mode), destination, finish));
      return;
    }
    const Planes<T> out = NewLowBand<T>(arena, mode.channels, area, level - 1);
    DecodeLevel(workspace, decoder, coefficients, stage, low,
                {0, 0, 2 * shape.band_width, 2 * shape.rows},
                BlocksToLowBand(workspace, out, mode.channels, shape.band_width));
    low = out;
    coarser = coefficients;
    parents = &coarser;
  }
}

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_WAVELET_LEVELS_H_
