// Codes one channel group of a lossy image. A tile is started when its pixels come, and finished
// once the tiles around it have been started.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSY_GROUP_ENCODER_H_
#define BELLEVUE_MODERN_CHOICES_LOSSY_GROUP_ENCODER_H_

#include <cstddef>
#include <memory>
#include <vector>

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

  // Between rounds of tasks: keeps the tiles from `first` to `end`, and lets go of earlier ones.
  virtual void Keep(size_t first, size_t end) = 0;

  // A task for each new tile, if it measures. Otherwise they are ordinary colour, of the full
  // range.
  [[nodiscard]] virtual bool measures() const = 0;
  virtual void Measure(size_t tile, const Raster& raster) = 0;
  // Between the measures and the starts.
  virtual void Plan() = 0;

  // Tasks, each for one tile. Both add to its `chunks`.
  virtual void Start(EncoderWorkspace& workspace, size_t tile, const Raster& raster,
                     std::vector<CodedChunk>& chunks) = 0;
  virtual void Finish(EncoderWorkspace& workspace, size_t tile,
                      std::vector<CodedChunk>& chunks) = 0;

  // After the last tile. It has no channels if every tile turned out lossless.
  [[nodiscard]] virtual LossyFormat format() const = 0;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSY_GROUP_ENCODER_H_
