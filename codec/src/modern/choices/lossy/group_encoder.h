// Codes one channel group of a lossy image. A tile is started when its pixels come, and finished
// once the tiles around it have been started.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSY_GROUP_ENCODER_H_
#define BELLEVUE_MODERN_CHOICES_LOSSY_GROUP_ENCODER_H_

#include <cstddef>
#include <functional>
#include <memory>

#include "common/memory.h"
#include "common/profile.h"
#include "modern/choices/lossy/tile_planner.h"
#include "modern/index/index.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

class LossyGroupEncoder {
 public:
  // Null if the settings leave all of the group's channels lossless. With `has_codes`, the samples
  // stand for half or float, so no tile turns lossless.
  static std::unique_ptr<LossyGroupEncoder> Create(const Job& job, const TileGrid& grid,
                                                   const ChannelGroup& group,
                                                   bool has_codes = false);
  virtual ~LossyGroupEncoder() = default;

  // If above 1, every batch but the last must have just this many rows of tiles.
  [[nodiscard]] virtual size_t look_ahead() const = 0;

  // Has the function called for each new tile, on any thread.
  using TileVisitor = std::function<void(size_t tile, const Raster& raster)>;
  using NewTiles = std::function<void(const TileVisitor&)>;
  // Plans the tiles before `end`. Those that it is not shown are ordinary colour, of the full
  // range.
  virtual void Plan(size_t end, const NewTiles& new_tiles) = 0;

  // Between rounds of tasks: makes room for the tiles from `first` to `end`, which are planned, and
  // lets go of earlier ones.
  virtual void Keep(size_t first, size_t end) = 0;

  // Tasks, each for one tile. Both add to its `chunks`. `visible` is as FindVisible gives it.
  virtual void Start(EncoderWorkspace& workspace, size_t tile, const Raster& raster,
                     const uint8_t* visible, Vector<CodedChunk>& chunks) = 0;
  virtual void Finish(EncoderWorkspace& workspace, size_t tile, Vector<CodedChunk>& chunks) = 0;

  // After the last tile. It has no channels if every tile turned out lossless.
  [[nodiscard]] virtual LossyFormat format() const = 0;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSY_GROUP_ENCODER_H_
