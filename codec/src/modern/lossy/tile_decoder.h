// Decodes a lossy layer in two steps, as its pixels need the coarse levels of the tiles around it.
#ifndef BELLEVUE_MODERN_LOSSY_TILE_DECODER_H_
#define BELLEVUE_MODERN_LOSSY_TILE_DECODER_H_

#include <span>

#include "modern/lossy/block_scales.h"
#include "modern/lossy/coarse_levels.h"
#include "modern/raster.h"
#include "modern/workspace.h"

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
              const Destination& destination) const;

 private:
  const LossyFormat& format_;
  Arena arena_;
  BlockScales scales_;
  CoarseLevels<T> coarse_;
  Sheets<T> finest_sheets_;
  Lanes lanes_{};
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSY_TILE_DECODER_H_
