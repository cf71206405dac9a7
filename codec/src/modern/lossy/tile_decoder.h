// Decodes a lossy chunk in two steps, as its pixels need the coarse levels of the tiles around it.
#ifndef BELLEVUE_MODERN_LOSSY_TILE_DECODER_H_
#define BELLEVUE_MODERN_LOSSY_TILE_DECODER_H_

#include <span>

#include "modern/base/raster.h"
#include "modern/kernels/workspace.h"
#include "modern/lossy/block_scales.h"
#include "modern/lossy/coarse_levels.h"
#include "modern/lossy/pinned_blocks.h"

namespace bellevue::core::modern {

template <class T>
class LossyTileDecoder {
 public:
  LossyTileDecoder(const LossyFormat& format, const TileGrid& grid);

  // Decodes the coarse levels that a reduction by `level` needs. It may be called again.
  void Start(Workspace& workspace, const Rect& area, const Segments& segments, int level);

  // `neighbours` are the started tiles in `window`, this one included. The window surrounds the
  // destination's crop, and its corner is a multiple of 32.
  void Finish(Workspace& workspace, const Rect& window,
              std::span<const LossyTileDecoder* const> neighbours, const Segments& segments,
              const Destination& destination, const CodeTables* codes) const;

  [[nodiscard]] size_t intact_segments() const { return intact_segments_; }

 private:
  // Returns the rest of the segment.
  ByteSpan ReadChoices(ByteSpan segment, const Rect& area);

  const LossyFormat& format_;
  Arena arena_;
  const StepTable* table_ = nullptr;
  PinnedBlocks pins_;
  BlockScales scales_;
  CoarseLevels<T> coarse_;
  CoefficientPlanes<T> finest_coefficients_;
  Lanes lanes_{};
  size_t intact_segments_ = 0;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSY_TILE_DECODER_H_
