// Decodes the lossy chunks of one channel group. A tile's pixels need the coarse levels of all the
// tiles in its window, so those are started first, and kept for the next batch.
#ifndef BELLEVUE_MODERN_LOSSY_GROUP_DECODER_H_
#define BELLEVUE_MODERN_LOSSY_GROUP_DECODER_H_

#include <cstddef>
#include <memory>
#include <set>

#include "common/memory.h"
#include "modern/index/index.h"
#include "modern/kernels/workspace.h"
#include "modern/wavelet/transform.h"

namespace bellevue::core::modern {

// What the coarse levels must cover for the part `wanted` of a tile. Both are in pixels.
Rect LossyWindow(const TileGrid& grid, size_t tile, const Rect& wanted);

class LossyGroupDecoder {
 public:
  // The arguments must outlive it.
  static std::unique_ptr<LossyGroupDecoder> Create(const TileGrid& grid, const StoredGroup& group);
  virtual ~LossyGroupDecoder() = default;

  // Between rounds of tasks: keeps these tiles only, and returns those that are yet to be started.
  virtual Vector<size_t> Keep(const std::set<size_t>& tiles, int level) = 0;

  // Tasks, each for one tile. Start takes the coarse segments, and Finish the others. Only
  // half and float have `codes`.
  virtual void Start(Workspace& workspace, size_t tile, const Segments& segments) = 0;
  virtual void Finish(Workspace& workspace, size_t tile, const Rect& window,
                      const Segments& segments, const Destination& destination,
                      const CodeTables* codes) const = 0;

  // Segments::intact, as a started tile was given it.
  [[nodiscard]] virtual size_t IntactSegments(size_t tile) const = 0;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSY_GROUP_DECODER_H_
