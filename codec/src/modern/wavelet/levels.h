// A whole level between a low band and its segment. The `stage` that these take, a Quantizer or a
// BandPredictor, turns coefficients into the values that are coded, or back.
#ifndef BELLEVUE_MODERN_WAVELET_LEVELS_H_
#define BELLEVUE_MODERN_WAVELET_LEVELS_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

#include "modern/entropy/plane_coder.h"
#include "modern/index/chunk.h"
#include "modern/wavelet/transform.h"

namespace bellevue::core::modern {

// A stage sees this many rows of coefficients at once, with one more above and below.
inline constexpr size_t kStageRows = 16;
// In a decoder it fills a ring of this many.
inline constexpr size_t kDecoderRingRows = 4;

// `bands` takes the coefficients as they are before the stage. `reach` is the Analyzer's.
template <class T, class Stage>
void AnalyzeLevel(EncoderWorkspace& workspace, const BlockSource<T>& source, const Rect& area,
                  int level, Stage& stage, const Planes<T>& low, const Planes<T>& bands,
                  CoefficientPlanes<T>& coefficients, T* reach = nullptr) {
  const Arena::Scope scope(workspace.arena);
  Analyzer<T> analyzer(workspace, source, area, level, coefficients.channels, low, bands, reach);
  for (size_t first = 0; first < coefficients.shape.rows; first += kStageRows) {
    const size_t end = std::min(first + kStageRows, coefficients.shape.rows);
    analyzer.ProduceUpTo(end + 1);
    stage.Apply(bands, first, end, coefficients);
  }
}

// The same through a ring, so that only the low band and `coefficients` leave the cache.
template <class T, class Stage>
void AnalyzeLevel(EncoderWorkspace& workspace, const BlockSource<T>& source, const Rect& area,
                  int level, Stage& stage, const Planes<T>& low, CoefficientPlanes<T>& coefficients,
                  T* reach = nullptr) {
  const Arena::Scope scope(workspace.arena);
  const Planes<T> bands = NewRings<T>(workspace.arena, coefficients.channels,
                                      coefficients.shape.width(), 2 * kStageRows);
  AnalyzeLevel(workspace, source, area, level, stage, low, bands, coefficients, reach);
}

// Decodes and synthesizes a level as its rows are asked for, from the top down. It asks the same of
// the level before, so that no low band but the first leaves the cache.
template <class T, class Stage>
class LevelDecoder {
 public:
  // The low band is `low`, or else what `coarser` makes.
  LevelDecoder(Workspace& workspace, BitReader* bits, Stage stage,
               const CoefficientPlanes<T>& coefficients, const CoefficientPlanes<T>* parents,
               Lanes& lanes, const Planes<T>& low, LevelDecoder* coarser)
      : kernels_(workspace.kernels<T>()),
        stage_(std::move(stage)),
        coefficients_(coefficients),
        decoder_(workspace, bits, coefficients_, parents, lanes),
        coarser_(coarser),
        low_(coarser != nullptr ? Rings(workspace, shape().band_width + 1, kLowRingRows) : low),
        bands_(Rings(workspace, shape().width(), kDecoderRingRows)),
        scratch_(Rings(workspace, shape().band_width, 1)) {}
  LevelDecoder(const LevelDecoder&) = delete;
  LevelDecoder& operator=(const LevelDecoder&) = delete;
  ~LevelDecoder() = default;

  // The next level needs these as its parents, and the lanes as they are left.
  const CoefficientPlanes<T>& DecodeAllValues() {
    decoder_.DecodeThrough(shape().rows - 1);
    return coefficients_;
  }

  FilteredRowSet<T> BlocksOfRow(size_t y) {
    const size_t end = std::min(y + 2, shape().rows);
    if (coarser_ != nullptr) {
      coarser_->MakeRows(y > 0 ? y - 1 : 0, end, low_);
    }
    for (; restored_ < end; ++restored_) {
      decoder_.DecodeThrough(restored_);
      stage_.Undo(coefficients_, restored_, bands_);
    }
    FilteredRowSet<T> rows{};
    for (size_t c = 0; c < coefficients_.channels; ++c) {
      rows[c] = RowsToMerge(kernels_, shape(), low_[c], bands_[c], y, scratch_[c].row(0));
    }
    return rows;
  }

 private:
  // A row with its neighbours, and the one that is made along with the last of them.
  static constexpr size_t kLowRingRows = 4;

  [[nodiscard]] const PlaneShape& shape() const { return coefficients_.shape; }

  Planes<T> Rings(Workspace& workspace, size_t width, size_t rows) const {
    return NewRings<T>(workspace.arena, coefficients_.channels, width, rows);
  }

  void MakeRows(size_t first, size_t end, const Planes<T>& out) {
    for (merged_ = std::max(merged_, first / 2); 2 * merged_ < end; ++merged_) {
      const FilteredRowSet<T> rows = BlocksOfRow(merged_);
      for (size_t c = 0; c < coefficients_.channels; ++c) {
        kernels_.merge(rows[c], shape().band_width, out[c].row(2 * merged_),
                       out[c].row(2 * merged_ + 1));
      }
    }
  }

  const DecodingKernels<T>& kernels_;
  Stage stage_;
  CoefficientPlanes<T> coefficients_;
  PlaneDecoder<T> decoder_;
  LevelDecoder* coarser_;
  Planes<T> low_;
  Planes<T> bands_;
  Planes<T> scratch_;
  size_t restored_ = 0;
  size_t merged_ = 0;
};

// Carries `low` from level `from` down to the destination. `make_stage(level, bits, shape)` reads
// the parameters at the start of a segment, unless that is lost and `bits` null.
// With `codes`, the destination must be at full size.
template <class T, class MakeStage>
void DecodeLevels(Workspace& workspace, const Segments& segments, const Rect& area, int from,
                  const Planes<T>& low, const CoefficientPlanes<T>* parents, Lanes lanes,
                  MakeStage make_stage, const Destination& destination, ColourMode mode,
                  const StripSink& finish, const CodeTables* codes = nullptr) {
  if (from <= destination.level) {
    Pour(low, destination.crop.bottom(), PixelSink<T>(workspace, destination, mode));
    finish(destination);
    return;
  }
  using Stage = std::invoke_result_t<MakeStage, int, BitReader*, const PlaneShape&>;
  using Level = LevelDecoder<T, Stage>;
  std::array<std::unique_ptr<Level>, kLevels + 2> levels;
  const int last = destination.level + 1;
  for (int level = from; level >= last; --level) {
    Level* coarser = levels[level + 1].get();
    const auto shape = PlaneShape::OfLevel(area.width, area.height, level);
    BitReader bits(segments[SegmentOfLevel(level)]);
    BitReader* intact_bits = SegmentOfLevel(level) < segments.intact ? &bits : nullptr;
    Stage stage = make_stage(level, intact_bits, shape);
    auto coefficients =
        CoefficientPlanes<T>::Make(workspace.arena, shape, mode.channels, level == last);
    levels[level] = std::make_unique<Level>(workspace, intact_bits, std::move(stage), coefficients,
                                            parents, lanes, low, coarser);
    if (level > last) {
      parents = &levels[level]->DecodeAllValues();
    }
  }
  const BlockSink<T> sink =
      InStrips(BlocksToPixels<T>(workspace, destination, mode, codes), destination, finish);
  for (size_t y = destination.crop.y / 2; 2 * y < destination.crop.bottom(); ++y) {
    sink(y, levels[last]->BlocksOfRow(y));
  }
}

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_WAVELET_LEVELS_H_
