#include "modern/decoder.h"

#include <algorithm>
#include <cstring>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "modern/index/segment_reader.h"
#include "modern/kernels/workers.h"
#include "modern/lossless/layer.h"
#include "modern/lossy/group_decoder.h"

namespace bellevue::core::modern {
namespace {

// The values of bellevue_damage::scale that are no scale.
constexpr uint32_t kLost = 0;
constexpr uint32_t kBesideDamage = 1;

class Decoder final : public ProfileDecoder {
 public:
  Decoder(const Job& job, ByteSpan index, PayloadSource& payload)
      : job_(job),
        reader_(payload),
        index_(ReadIndex(index, job.image, job.format_version, payload.size())),
        workers_(job, index_.grid.Tile(0).area() * job.image.format.pixel_bytes()) {
    for (const StoredGroup& group : index_.groups) {
      lossy_.push_back(group.lossy.channels() != 0 ? LossyGroupDecoder::Create(index_.grid, group)
                                                   : nullptr);
    }
  }

  [[nodiscard]] uint32_t batch_rows(uint32_t scale) const override {
    return static_cast<uint32_t>(index_.grid.BatchRows(workers_.count()) / scale);
  }

  void DecodeBatch(const bellevue_view& view, Rows rows) override {
    const int level = FloorLog2(view.scale);
    reader_.Recycle();
    std::vector<Piece> pieces = Plan({view.x, view.y, view.width, view.height}, level, rows);
    StartLossyTiles(pieces, level);
    workers_.Run(pieces.size(),
                 [&](size_t i, Workspace& workspace) { Decode(workspace, pieces[i]); });
    for (const Piece& piece : pieces) {
      if (piece.damage) {
        const Rect area = index_.grid.Tile(piece.tile);
        job_.salvage({static_cast<uint32_t>(area.x), static_cast<uint32_t>(area.y),
                      static_cast<uint32_t>(area.width), static_cast<uint32_t>(area.height),
                      *piece.damage});
      }
    }
  }

 private:
  struct WantedLayer {
    size_t group = 0;
    size_t channel = 0;  // The first, within the group.
    Fetched fetched;
  };

  // The part of one tile that is wanted.
  struct Piece {
    size_t tile = 0;
    Destination destination;
    Rect window;  // For its lossy layers.
    std::vector<WantedLayer> layers;
    std::optional<uint32_t> damage;

    void NoteDamage(uint32_t scale) {
      damage = damage == kLost || scale == kLost ? kLost : std::max(scale, damage.value_or(scale));
    }
  };

  std::vector<Piece> Plan(const Rect& view, int level, Rows rows) {
    const TileGrid& grid = index_.grid;
    const Rect full =
        Rect{view.x << level, view.y << level, view.width << level, view.height << level}.Intersect(
            grid.image());
    std::vector<Piece> pieces;
    for (const size_t tile : grid.TilesIn(full)) {
      const Rect area = grid.Tile(tile).AtLevel(level);
      const Rect part = view.Intersect(area);
      Piece& piece = pieces.emplace_back();
      piece.tile = tile;
      piece.destination = {
          level, part.RelativeTo(area),
          rows.From(part.y - view.y, (part.x - view.x) * job_.image.format.pixel_bytes())};
      piece.window = LossyWindow(grid, tile, full);
      for (size_t group = 0; group < index_.groups.size(); ++group) {
        FetchLayers(piece, group);
      }
    }
    return pieces;
  }

  void FetchLayers(Piece& piece, size_t group) {
    size_t channel = 0;
    for (const StoredLayer& layer : index_.LayersOf(piece.tile, group)) {
      const LayerKind& kind = layer.kind;
      if (kind.traits().has_pixels) {
        const size_t first = kind.traits().shares_coarse_levels ? kCoarseSegments : 0;
        piece.layers.push_back(
            {group, channel,
             reader_.Fetch(layer, first, kind.SegmentsFor(piece.destination.level))});
        channel += kind.channels;
      }
    }
  }

  void StartLossyTiles(const std::vector<Piece>& pieces, int level) {
    std::vector<std::set<size_t>> needed(index_.groups.size());
    for (const Piece& piece : pieces) {
      for (const WantedLayer& wanted : piece.layers) {
        if (wanted.fetched.layer->kind.traits().shares_coarse_levels) {
          const std::vector<size_t> tiles = index_.grid.TilesIn(piece.window);
          needed[wanted.group].insert(tiles.begin(), tiles.end());
        }
      }
    }
    struct Start {
      size_t tile;
      LossyGroupDecoder* decoder;
      Fetched fetched;
    };
    std::vector<Start> starts;
    for (size_t group = 0; group < needed.size(); ++group) {
      if (needed[group].empty()) {
        continue;
      }
      for (const size_t tile : lossy_[group]->Keep(needed[group], level)) {
        const StoredLayer& layer = index_.LayersOf(tile, group)[0];
        if (!layer.kind.traits().shares_coarse_levels) {
          FailDamaged("a lossy tile borders on one that lacks the coarse levels");
        }
        starts.push_back(
            {tile, lossy_[group].get(),
             reader_.Fetch(layer, 0, std::min(kCoarseSegments, layer.kind.SegmentsFor(level)))});
      }
    }
    workers_.Run(starts.size(), [&](size_t i, Workspace& workspace) {
      const Start& start = starts[i];
      if (!Survives([&] {
            start.decoder->Start(workspace, start.tile, Check(start.fetched, start.tile));
          })) {
        start.decoder->Start(workspace, start.tile, {{}, 0});
      }
    });
  }

  [[nodiscard]] Segments Check(const Fetched& fetched, size_t tile) const {
    const Segments segments = fetched.Check();
    if (segments.intact != kMaxSegments && !job_.salvage) {
      const Rect area = index_.grid.Tile(tile);
      FailDamaged("the checksum of the tile at " + std::to_string(area.x) + "," +
                  std::to_string(area.y) + " does not match");
    }
    return segments;
  }

  // False if the work met damage in a salvage.
  template <class Work>
  [[nodiscard]] bool Survives(Work work) const {
    try {
      work();
      return true;
    } catch (const Failure& failure) {
      if (!job_.salvage || failure.status() != BELLEVUE_ERROR_DAMAGED) {
        throw;
      }
      return false;
    }
  }

  void Decode(Workspace& workspace, Piece& piece) const {
    const size_t spacing = job_.image.format.pixel_bytes();
    for (const WantedLayer& wanted : piece.layers) {
      const Arena::Scope scope(workspace.arena);
      const ChannelGroup& group = index_.groups[wanted.group].channels;
      Destination destination = piece.destination;
      const RasterShape shape{group.Part(wanted.channel, wanted.fetched.layer->kind.channels),
                              destination.crop.width, destination.crop.height};
      const bool in_place = shape.pixel_bytes() == spacing;
      if (!in_place) {
        destination.rows = NewRows(workspace.arena, shape);
      }
      if (!Survives([&] { DecodeLayer(workspace, piece, wanted, shape, destination); })) {
        piece.NoteDamage(kLost);
        for (size_t y = 0; y < shape.height; ++y) {
          std::memset(destination.rows.row(y), 0, shape.row_bytes());
        }
      }
      if (!in_place) {
        const size_t offset = group.offset + wanted.channel * group.sample_bytes();
        InsertChannels({shape, AsConst(destination.rows)}, piece.destination.rows.From(0, offset),
                       spacing);
      }
    }
  }

  void DecodeLayer(Workspace& workspace, Piece& piece, const WantedLayer& wanted,
                   const LayerFormat& format, const Destination& destination) const {
    const LayerKind& kind = wanted.fetched.layer->kind;
    const LossyGroupDecoder* lossy =
        kind.traits().shares_coarse_levels ? lossy_[wanted.group].get() : nullptr;
    Segments segments = Check(wanted.fetched, piece.tile);
    if (lossy != nullptr) {
      segments.intact = std::min(segments.intact, lossy->IntactSegments(piece.tile));
    }
    if (segments.intact == 0) {
      FailDamaged("nothing is left of a layer");
    }
    if (segments.intact < kMaxSegments) {
      piece.NoteDamage(1U << (kMaxSegments - segments.intact));
    }
    if (lossy == nullptr) {
      const Rect area = index_.grid.Tile(piece.tile);
      DecodeLosslessLayer(workspace, kind, segments, {format, area.width, area.height},
                          destination);
      return;
    }
    for (const size_t neighbour : index_.grid.TilesIn(piece.window)) {
      if (lossy->IntactSegments(neighbour) < kMaxSegments) {
        piece.NoteDamage(kBesideDamage);
      }
    }
    lossy->Finish(workspace, piece.tile, piece.window, segments, destination);
  }

  Job job_;
  SegmentReader reader_;
  Index index_;
  std::vector<std::unique_ptr<LossyGroupDecoder>> lossy_;  // By group; null if it is lossless.
  Workers workers_;
};

}  // namespace

std::unique_ptr<ProfileDecoder> CreateDecoder(const Job& job, ByteSpan index,
                                              PayloadSource& payload) {
  return std::make_unique<Decoder>(job, index, payload);
}

}  // namespace bellevue::core::modern
