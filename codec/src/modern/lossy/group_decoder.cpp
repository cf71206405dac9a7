#include "modern/lossy/group_decoder.h"

#include <algorithm>
#include <map>
#include <utility>

#include "common/memory.h"
#include "modern/lossy/tile_decoder.h"

namespace bellevue::core::modern {
namespace {

template <class T>
class GroupDecoder final : public LossyGroupDecoder {
 public:
  GroupDecoder(const TileGrid& grid, const LossyFormat& format) : grid_(grid), format_(format) {}

  Vector<size_t> Keep(const std::set<size_t>& tiles, int level) override {
    Vector<std::unique_ptr<LossyTileDecoder<T>>> spare;
    for (auto tile = tiles_.begin(); tile != tiles_.end();) {
      if (level == level_ && tile->second.started && tiles.contains(tile->first)) {
        ++tile;
      } else {
        spare.push_back(std::move(tile->second.decoder));
        tile = tiles_.erase(tile);
      }
    }
    level_ = level;
    Vector<size_t> fresh;
    for (const size_t tile : tiles) {
      if (!tiles_.contains(tile)) {
        if (spare.empty()) {
          spare.push_back(std::make_unique<LossyTileDecoder<T>>(format_, grid_));
        }
        tiles_[tile].decoder = std::move(spare.back());
        spare.pop_back();
        fresh.push_back(tile);
      }
    }
    return fresh;
  }

  void Start(Workspace& workspace, size_t number, const Segments& segments) override {
    Tile& tile = tiles_.at(number);
    tile.decoder->Start(workspace, grid_.Tile(number), segments, level_);
    tile.started = true;
  }

  void Finish(Workspace& workspace, size_t tile, const Rect& window, const Segments& segments,
              const Destination& destination, const CodeTables* codes) const override {
    Vector<const LossyTileDecoder<T>*> neighbours;
    for (const size_t other : grid_.TilesIn(window)) {
      neighbours.push_back(tiles_.at(other).decoder.get());
    }
    tiles_.at(tile).decoder->Finish(workspace, window, neighbours, segments, destination, codes);
  }

  [[nodiscard]] size_t IntactSegments(size_t tile) const override {
    return tiles_.at(tile).decoder->intact_segments();
  }

 private:
  struct Tile {
    std::unique_ptr<LossyTileDecoder<T>> decoder;
    bool started = false;
  };

  const TileGrid& grid_;
  const LossyFormat& format_;
  std::map<size_t, Tile> tiles_;
  int level_ = 0;
};

}  // namespace

// The area grows by the reach of the fine levels, and on to whole blocks of the last level.
Rect LossyWindow(const TileGrid& grid, size_t tile, const Rect& wanted) {
  constexpr size_t kFineReach = 8;
  constexpr size_t kBlock = size_t{1} << kLevels;
  const Rect reach = wanted.Grown(kFineReach);
  const size_t left = reach.x / kBlock * kBlock;
  const size_t top = reach.y / kBlock * kBlock;
  const Rect blocks{left, top, RoundUp(reach.right(), kBlock) - left,
                    RoundUp(reach.bottom(), kBlock) - top};
  return grid.Window(blocks.Intersect(grid.Tile(tile)));
}

std::unique_ptr<LossyGroupDecoder> LossyGroupDecoder::Create(const TileGrid& grid,
                                                             const StoredGroup& group) {
  return WithCoefficient(group.channels.type,
                         [&]<class T>(T) -> std::unique_ptr<LossyGroupDecoder> {
                           return std::make_unique<GroupDecoder<T>>(grid, group.lossy);
                         });
}

}  // namespace bellevue::core::modern
