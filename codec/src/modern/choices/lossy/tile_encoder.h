// Codes a lossy chunk in two steps, as its coarse levels must wait for the tiles around it.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSY_TILE_ENCODER_H_
#define BELLEVUE_MODERN_CHOICES_LOSSY_TILE_ENCODER_H_

#include <span>
#include <vector>

#include "modern/base/raster.h"
#include "modern/choices/lossy/tile_planner.h"
#include "modern/kernels/workspace.h"
#include "modern/lossy/coarse_levels.h"

namespace bellevue::core::modern {

template <class T>
class LossyTileEncoder {
 public:
  using Neighbours = std::span<const LossyTileEncoder* const>;

  LossyTileEncoder(size_t channels, const TileGrid& grid);

  // Codes the first level, and keeps what the rest needs. It may be called again for another tile.
  void Start(EncoderWorkspace& workspace, const Rect& area, const Raster& raster,
             const TilePlan& plan);

  // `neighbours` are the started tiles in `window`, this one included.
  CodedChunk Finish(EncoderWorkspace& workspace, const Rect& window, Neighbours neighbours) const;

  // Only the coarse levels, and only within `needed`, the windows of the lossy tiles around it.
  CodedChunk FinishCoarseOnly(EncoderWorkspace& workspace, const Rect& window,
                              Neighbours neighbours, std::span<const Rect> needed) const;

  [[nodiscard]] size_t table() const { return plan_.table; }
  [[nodiscard]] size_t first_level_bytes() const { return first_level_.size(); }
  // A guess at the whole chunk, once it is started.
  [[nodiscard]] size_t LikelyBytes() const;

 private:
  [[nodiscard]] const Tuning& tuning() const { return *plan_.tuning; }
  [[nodiscard]] ColourMode colour() const { return tuning().table.colour; }
  // From the low band of the level before, or the pixels, to `coefficients` and `low`.
  void QuantizeFineLevel(EncoderWorkspace& workspace, const BlockSource<T>& source, int level,
                         const CoefficientPlanes<T>* children, const Planes<T>& low,
                         CoefficientPlanes<T>& coefficients, T* reach);
  // False if they do not fit the plan's narrow table.
  bool CodeFineLevels(EncoderWorkspace& workspace, const Raster& raster);
  Bytes EncodeFineLevel(EncoderWorkspace& workspace, const CoefficientPlanes<T>& coefficients,
                        const CoefficientPlanes<T>& parents, Lanes& lanes) const;
  using AllLevels = std::array<CoefficientPlanes<T>, kLevels + 1>;
  AllLevels QuantizeCoarseLevels(EncoderWorkspace& workspace, const CoarseLevels<T>& coarse,
                                 bool optimize) const;
  CoarseLevels<T> OwnCoefficients(EncoderWorkspace& workspace, const Rect& around,
                                  Neighbours neighbours, std::span<const Rect> needed) const;
  CodedChunk Code(EncoderWorkspace& workspace, Tool tool, const CoarseLevels<T>& coarse) const;

  Arena arena_;
  TilePlan plan_;
  Rect area_;
  BlockScales scales_;
  PinnedBlocks pins_;
  Planes<T> low_;
  CoefficientPlanes<T> second_level_;
  Bytes first_level_;
  Lanes lanes_{};
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSY_TILE_ENCODER_H_
