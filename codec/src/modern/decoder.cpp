// Finds the tiles that a view needs, reads no more of them than it must, and has them decoded.
#include <algorithm>
#include <map>
#include <memory>
#include <numeric>
#include <string>
#include <utility>

#include "common/checksum.h"
#include "common/pages.h"
#include "modern/crew.h"
#include "modern/exact/layer.h"
#include "modern/lossy/tile_decoder.h"
#include "modern/modern.h"

namespace bellevue::core::modern {
namespace {

// Some consecutive segments of a layer, read but not yet checked.
struct Fetched {
  const StoredLayer* layer = nullptr;
  size_t first = 0;
  size_t end = 0;
  ByteSpan bytes;

  [[nodiscard]] Segments Verify(const Rect& tile) const {
    Segments segments;
    ByteSpan rest = bytes;
    for (size_t s = first; s < end; ++s) {
      segments[s] = rest.first(layer->sizes[s]);
      rest = rest.subspan(layer->sizes[s]);
      if (!ChecksumMatches(segments[s], layer->checksums[s])) {
        FailDamaged("the checksum of the tile at " + std::to_string(tile.x) + "," +
                    std::to_string(tile.y) + " does not match");
      }
    }
    return segments;
  }
};

template <class T>
class Decoder final : public ProfileDecoder {
 public:
  Decoder(const Job& job, ByteSpan index, PayloadSource& payload)
      : job_(job),
        payload_(payload),
        index_(ReadIndex(index, job.image, payload.size())),
        crew_(job, index_.grid) {}

  [[nodiscard]] uint32_t batch_rows(uint32_t scale) const override {
    return static_cast<uint32_t>(index_.grid.BatchRows(UsefulThreads(job_)) / scale);
  }

  void DecodeBatch(const bellevue_view& view, Rows rows) override {
    const int level = FloorLog2(view.scale);
    storage_used_ = 0;
    const std::vector<Piece> pieces = Plan({view.x, view.y, view.width, view.height}, level, rows);
    const size_t size = PixelBytes(job_.image) * view.width * view.height;
    const bool fresh =
        static_cast<size_t>(rows.stride) * view.height == size && AreUntouched({rows.first, size});
    unpopulated_ = {rows.first, fresh ? size : 0};
    StartLossyTiles(pieces, level);
    Run(pieces.size(), [&](size_t i, Workspace& workspace) { Decode(workspace, pieces[i]); });
  }

 private:
  using LossyTiles = std::map<size_t, std::unique_ptr<LossyTileDecoder<T>>>;

  // The part of one tile that is wanted.
  struct Piece {
    size_t tile = 0;
    Destination destination;
    std::vector<Fetched> layers;
    Rect window;  // Empty unless the tile has a lossy layer.
  };

  // The first tasks of a batch share their round with populating its output, a huge page each.
  void Run(size_t count, const Crew::Task& task) {
    if (count == 0) {
      return;
    }
    const auto shares = HugePageShares(std::exchange(unpopulated_, {}));
    crew_.Run(shares.size() + count, [&](size_t i, Workspace& workspace) {
      if (i < shares.size()) {
        Populate(shares[i]);
      } else {
        task(i - shares.size(), workspace);
      }
    });
  }

  static size_t SegmentsFor(const LayerKind& kind, int level) {
    return std::min(kind.segment_count(), kMaxSegments - static_cast<size_t>(level));
  }

  Fetched Fetch(const StoredLayer& layer, size_t first, size_t end) {
    if (first >= end) {
      return {&layer, 0, 0, {}};
    }
    if (storage_used_ == storage_.size()) {
      storage_.emplace_back();
    }
    const auto size_before = [&](size_t s) {
      return std::accumulate(layer.sizes.begin(), layer.sizes.begin() + s, size_t{0});
    };
    return {&layer, first, end,
            payload_.Read(layer.offset + size_before(first), size_before(end) - size_before(first),
                          storage_[storage_used_++])};
  }

  std::vector<Piece> Plan(const Rect& view, int level, Rows rows) {
    const TileGrid& grid = index_.grid;
    const Rect full =
        Rect{view.x << level, view.y << level, view.width << level, view.height << level}.Intersect(
            grid.image());
    std::vector<Piece> pieces;
    for (const size_t tile : grid.TilesIn(full)) {
      const Rect area = grid.Tile(tile);
      const Rect part = view.Intersect(area.AtLevel(level));
      Piece& piece = pieces.emplace_back();
      piece.tile = tile;
      piece.destination = {level, part.RelativeTo(area.AtLevel(level)),
                           rows.From(part.y - view.y, (part.x - view.x) * PixelBytes(job_.image))};
      for (const StoredLayer& layer : index_.LayersOf(tile)) {
        if (layer.kind.tool == Tool::kLossy) {
          piece.window = grid.Window(OutToBlocks(full).Intersect(area));
          piece.layers.push_back(Fetch(layer, kCoarseSegments, SegmentsFor(layer.kind, level)));
        } else if (layer.kind.tool != Tool::kGuide) {
          piece.layers.push_back(Fetch(layer, 0, SegmentsFor(layer.kind, level)));
        }
      }
    }
    return pieces;
  }

  // Grows the area by the reach of the fine levels, and on to whole blocks of the last level.
  static Rect OutToBlocks(const Rect& area) {
    constexpr size_t kFineReach = 8;
    constexpr size_t kBlock = size_t{1} << kLevels;
    const size_t left = (area.x - std::min(area.x, kFineReach)) / kBlock * kBlock;
    const size_t top = (area.y - std::min(area.y, kFineReach)) / kBlock * kBlock;
    return {left, top, RoundUp(area.right() + kFineReach, kBlock) - left,
            RoundUp(area.bottom() + kFineReach, kBlock) - top};
  }

  // Keeps what the last batch started and this one needs too, and starts the rest.
  void StartLossyTiles(const std::vector<Piece>& pieces, int level) {
    // Until they are all started, a failure leaves none behind.
    LossyTiles before = std::exchange(lossy_tiles_, {});
    LossyTiles needed;
    for (const Piece& piece : pieces) {
      for (const size_t tile : index_.grid.TilesIn(piece.window)) {
        if (const auto [entry, added] = needed.try_emplace(tile);
            added && level == lossy_level_ && before.contains(tile)) {
          entry->second = std::move(before.extract(tile).mapped());
        }
      }
    }
    std::vector<std::pair<size_t, Fetched>> starts;
    for (auto& [tile, decoder] : needed) {
      if (decoder) {
        continue;
      }
      const StoredLayer& layer = index_.LayersOf(tile)[0];
      if (!layer.kind.has_coarse_levels()) {
        FailDamaged("a lossy tile borders on one that lacks the coarse levels");
      }
      starts.emplace_back(
          tile, Fetch(layer, 0, std::min(kCoarseSegments, SegmentsFor(layer.kind, level))));
      decoder = before.empty() ? std::make_unique<LossyTileDecoder<T>>(index_.lossy, index_.grid)
                               : std::move(before.extract(before.begin()).mapped());
    }
    Run(starts.size(), [&](size_t i, Workspace& workspace) {
      const auto& [tile, fetched] = starts[i];
      const Rect area = index_.grid.Tile(tile);
      needed.at(tile)->Start(workspace, area, fetched.Verify(area), level);
    });
    lossy_tiles_ = std::move(needed);
    lossy_level_ = level;
  }

  void DecodeLayer(Workspace& workspace, const Piece& piece, const Fetched& fetched,
                   const Destination& destination) const {
    const Rect area = index_.grid.Tile(piece.tile);
    const LayerKind& kind = fetched.layer->kind;
    if (kind.tool != Tool::kLossy) {
      DecodeExactLayer(workspace, kind, fetched.Verify(area),
                       {area.width, area.height, kind.channels, sizeof(SampleOf<T>)}, destination);
      return;
    }
    std::vector<const LossyTileDecoder<T>*> neighbours;
    for (const size_t tile : index_.grid.TilesIn(piece.window)) {
      neighbours.push_back(lossy_tiles_.at(tile).get());
    }
    lossy_tiles_.at(piece.tile)
        ->Finish(workspace, piece.window, neighbours, fetched.Verify(area), destination);
  }

  void Decode(Workspace& workspace, const Piece& piece) const {
    if (piece.layers.size() == 1) {
      DecodeLayer(workspace, piece, piece.layers[0], piece.destination);
      return;
    }
    size_t channel = 0;
    for (const Fetched& fetched : piece.layers) {
      const Arena::Scope scope(workspace.arena);
      Destination apart = piece.destination;
      const RasterShape shape{apart.crop.width, apart.crop.height, fetched.layer->kind.channels,
                              sizeof(SampleOf<T>)};
      apart.rows = NewRows(workspace.arena, shape);
      DecodeLayer(workspace, piece, fetched, apart);
      InsertChannels({shape, AsConst(apart.rows)}, channel, job_.image.channels,
                     piece.destination.rows);
      channel += shape.channels;
    }
  }

  Job job_;
  PayloadSource& payload_;
  Index index_;
  std::vector<Bytes> storage_;
  size_t storage_used_ = 0;
  std::span<uint8_t> unpopulated_;
  LossyTiles lossy_tiles_;
  int lossy_level_ = 0;
  Crew crew_;
};

}  // namespace

std::unique_ptr<ProfileDecoder> CreateDecoder(const Job& job, ByteSpan index,
                                              PayloadSource& payload) {
  if (job.image.bits == 8) {
    return std::make_unique<Decoder<int16_t>>(job, index, payload);
  }
  return std::make_unique<Decoder<int32_t>>(job, index, payload);
}

}  // namespace bellevue::core::modern
