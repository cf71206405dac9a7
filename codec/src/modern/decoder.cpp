#include "modern/decoder.h"

#include <algorithm>
#include <cstring>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "common/buffer.h"
#include "common/memory.h"
#include "modern/index/output_layout.h"
#include "modern/index/segment_reader.h"
#include "modern/kernels/workers.h"
#include "modern/lossless/chunk_decoder.h"
#include "modern/lossy/floating_chunks.h"
#include "modern/lossy/group_decoder.h"

namespace bellevue::core::modern {
namespace {

// The values of bellevue_damage::scale that are no scale.
constexpr uint32_t kLost = 0;
constexpr uint32_t kBesideDamage = 1;

class Decoder final : public ProfileDecoder {
 public:
  Decoder(const Job& job, Index index, PayloadSource& payload)
      : job_(job),
        reader_(payload),
        index_(std::move(index)),
        output_(Selection::All(job.image.format), job.image.channels()),
        workers_(job, index_.grid.Tile(0).area()) {
    for (const StoredGroup& group : index_.groups) {
      lossy_.push_back(group.lossy.channels() != 0 ? LossyGroupDecoder::Create(index_.grid, group)
                                                   : nullptr);
    }
    if (index_.preview) {
      Job reduced = job;
      reduced.image = PreviewSpec(job.image);
      preview_ = std::make_unique<Decoder>(reduced, std::move(*index_.preview), payload);
      preview_->is_preview_ = true;
    }
  }

  [[nodiscard]] uint32_t batch_rows(uint32_t scale) const override {
    if (UsesPreview(FloorLog2(scale))) {
      return preview_->batch_rows(scale >> kPreviewLevel);
    }
    return static_cast<uint32_t>(
        index_.grid.BatchRows(workers_.count(), job_.image.format.pixel_bytes()) / scale);
  }

  bool Select(const Selection& selection) override {
    output_ = {selection, job_.image.channels()};
    return true;
  }

  void DecodeBatch(const bellevue_view& view, Rows rows) override {
    const int level = FloorLog2(view.scale);
    const Rect area{view.x, view.y, view.width, view.height};
    if (UsesPreview(level)) {
      preview_->output_ = output_;
      const Vector<Piece> parts = preview_->DecodeArea(area, level - kPreviewLevel, rows);
      if (std::ranges::none_of(parts, IsDamaged)) {
        return;
      }
      // The tiles hold all that the preview does.
      for (const Piece& part : parts) {
        if (IsDamaged(part)) {
          Report(preview_->index_.grid.Tile(part.tile).Enlarged(kPreviewLevel), kBesideDamage);
        }
      }
    }
    for (const Piece& piece : DecodeArea(area, level, rows)) {
      if (piece.damage) {
        const bool mended = *piece.damage == kLost && FillFromPreview(piece);
        Report(index_.grid.Tile(piece.tile), mended ? 1U << kPreviewLevel : *piece.damage);
      }
    }
  }

  void Verify() override {
    // A full read skips the coarse levels of a lossless tile that no lossy one reaches.
    for (size_t tile = 0; tile < index_.grid.count(); ++tile) {
      for (size_t group = 0; group < index_.groups.size(); ++group) {
        if (const StoredChunk& chunk = index_.ChunksOf(tile, group)[0];
            !chunk.kind.traits().has_pixels) {
          reader_.Recycle();
          if (reader_.Fetch(chunk, 0, chunk.kind.segment_count()).Check().intact != kMaxSegments) {
            FailChecksum(tile);
          }
        }
      }
    }
    if (preview_) {
      VerifyPreview();
    }
  }

 private:
  struct WantedChunk {
    size_t group = 0;
    size_t channel = 0;  // The image's, which is the chunk's first.
    GroupFormat format;
    Fetched fetched;
    Fetched exceptions{};  // Of a lossy chunk of half or float.
    Fetched base{};
    bool lost = false;
  };

  // The part of one tile that is wanted.
  struct Piece {
    size_t tile = 0;
    Destination destination;
    Rect window;  // For its lossy chunks.
    Vector<WantedChunk> chunks;
    std::optional<uint32_t> damage;

    void NoteDamage(uint32_t scale) {
      damage = damage == kLost || scale == kLost ? kLost : std::max(scale, damage.value_or(scale));
    }
  };

  static bool IsDamaged(const Piece& piece) { return piece.damage.has_value(); }

  void Report(const Rect& tile, uint32_t scale) const {
    const Rect area = tile.Intersect(index_.grid.image());
    job_.salvage({static_cast<uint32_t>(area.x), static_cast<uint32_t>(area.y),
                  static_cast<uint32_t>(area.width), static_cast<uint32_t>(area.height), scale});
  }

  [[nodiscard]] bool UsesPreview(int level) const { return preview_ && level >= kPreviewLevel; }

  // Lossy half and float are reduced from their full size.
  [[nodiscard]] int CodedLevel(size_t group, int level) const {
    return TraitsOf(index_.groups[group].channels.type).floating ? 0 : level;
  }

  Vector<Piece> DecodeArea(const Rect& view, int level, Rows rows) {
    reader_.Recycle();
    Vector<Piece> pieces = Plan(view, level, rows);
    const size_t step = index_.grid.MostTilesAtOnce(workers_.count());
    for (size_t first = 0; first < pieces.size(); first += step) {
      const auto some = std::span(pieces).subspan(first, std::min(step, pieces.size() - first));
      StartLossyTiles(some, level);
      workers_.Run(some.size(),
                   [&](size_t i, Workspace& workspace) { Decode(workspace, some[i]); });
    }
    return pieces;
  }

  void VerifyPreview() {
    const TileGrid& grid = preview_->index_.grid;
    const size_t pixel_bytes = job_.image.format.pixel_bytes();
    const RawBuffer pixels(grid.Tile(0).area() * pixel_bytes);
    const Rows rows{pixels.data(), static_cast<ptrdiff_t>(grid.Tile(0).width * pixel_bytes)};
    for (size_t tile = 0; tile < grid.count(); ++tile) {
      if (!ReadPreview(grid.Tile(tile), rows)) {
        preview_->FailChecksum(tile);
      }
    }
    preview_->Verify();
  }

  // All its channels, whatever is selected. False if a salvage meets damage.
  bool ReadPreview(const Rect& area, Rows rows) {
    preview_->Select(Selection::All(job_.image.format));
    return std::ranges::none_of(preview_->DecodeArea(area, 0, rows), IsDamaged);
  }

  // In a salvage. The chunks that are not lost stay as they are.
  bool FillFromPreview(const Piece& piece) {
    if (!preview_) {
      return false;
    }
    const PixelFormat& format = job_.image.format;
    const Rect area = index_.grid.Tile(piece.tile).AtLevel(kPreviewLevel);
    Bytes pixels(area.area() * format.pixel_bytes());
    const Rows rows{pixels.data(), static_cast<ptrdiff_t>(area.width * format.pixel_bytes())};
    if (!ReadPreview(area, rows)) {
      return false;
    }
    workers_.Run(1, [&](size_t /*task*/, Workspace& workspace) {
      for (const WantedChunk& wanted : piece.chunks) {
        if (wanted.lost) {
          const Raster reduced = ExtractChannels(
              workspace.arena, {wanted.format, area.width, area.height},
              AsConst(rows).From(0, format.offset(wanted.channel)), format.pixel_bytes());
          Deliver(workspace, piece, wanted, [&](const Destination& destination) {
            Enlarge(reduced, kPreviewLevel, destination);
          });
        }
      }
    });
    return true;
  }

  Vector<Piece> Plan(const Rect& view, int level, Rows rows) {
    const TileGrid& grid = index_.grid;
    const Rect full = view.Enlarged(level).Intersect(grid.image());
    Vector<Piece> pieces;
    for (const size_t tile : grid.TilesIn(full)) {
      const Rect area = grid.Tile(tile).AtLevel(level);
      const Rect part = view.Intersect(area);
      Piece& piece = pieces.emplace_back();
      piece.tile = tile;
      piece.destination = {level, part.RelativeTo(area),
                           rows.From(part.y - view.y, (part.x - view.x) * output_.pixel_bytes())};
      piece.window = LossyWindow(grid, tile, full);
      for (size_t group = 0; group < index_.groups.size(); ++group) {
        FetchChunks(piece, group);
      }
    }
    return pieces;
  }

  void FetchChunks(Piece& piece, size_t group) {
    const ChannelGroup& channels = index_.groups[group].channels;
    const int level = CodedLevel(group, piece.destination.level);
    size_t channel = 0;
    bool wanted = false;
    for (const StoredChunk& chunk : index_.ChunksOf(piece.tile, group)) {
      const ChunkKind& kind = chunk.kind;
      if (kind.tool == Tool::kExceptions && wanted) {
        piece.chunks.back().exceptions = reader_.Fetch(chunk, 0, 1);
      }
      if (!kind.traits().has_pixels) {
        continue;
      }
      const GroupFormat format = channels.Part(channel, kind.channels);
      wanted = output_.WantsAny(format, channels.first + channel);
      if (wanted) {
        const size_t first = kind.traits().shares_coarse_levels ? kCoarseSegments : 0;
        piece.chunks.push_back({group, channels.first + channel, format,
                                reader_.Fetch(chunk, first, kind.SegmentsFor(level))});
      }
      if (wanted && chunk.base_distance != 0) {
        piece.chunks.back().base = reader_.Fetch(*(&chunk - chunk.base_distance), 0, 1);
      }
      channel += kind.channels;
    }
  }

  void StartLossyTiles(std::span<const Piece> pieces, int level) {
    Vector<std::set<size_t>> needed(index_.groups.size());
    for (const Piece& piece : pieces) {
      for (const WantedChunk& wanted : piece.chunks) {
        if (wanted.fetched.chunk->kind.traits().shares_coarse_levels) {
          const Vector<size_t> tiles = index_.grid.TilesIn(piece.window);
          needed[wanted.group].insert(tiles.begin(), tiles.end());
        }
      }
    }
    struct Start {
      size_t tile;
      LossyGroupDecoder* decoder;
      Fetched fetched;
    };
    Vector<Start> starts;
    for (size_t group = 0; group < needed.size(); ++group) {
      if (needed[group].empty()) {
        continue;
      }
      for (const size_t tile : lossy_[group]->Keep(needed[group], CodedLevel(group, level))) {
        const StoredChunk& chunk = index_.ChunksOf(tile, group)[0];
        if (!chunk.kind.traits().shares_coarse_levels) {
          FailDamaged("a lossy tile borders on one that lacks the coarse levels");
        }
        starts.push_back({tile, lossy_[group].get(),
                          reader_.Fetch(chunk, 0,
                                        std::min(kCoarseSegments, chunk.kind.SegmentsFor(
                                                                      CodedLevel(group, level))))});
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

  [[noreturn]] void FailChecksum(size_t tile) const {
    const Rect area = index_.grid.Tile(tile);
    FailDamaged(std::string("the checksum of the ") + (is_preview_ ? "preview's " : "") +
                "tile at " + std::to_string(area.x) + "," + std::to_string(area.y) +
                " does not match");
  }

  [[nodiscard]] Segments Check(const Fetched& fetched, size_t tile) const {
    const Segments segments = fetched.Check();
    if (segments.intact != kMaxSegments && !job_.salvage) {
      FailChecksum(tile);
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

  // Has `produce` make the chunk's pixels, where the reader wants them or on their way there.
  template <class Produce>
  void Deliver(Workspace& workspace, const Piece& piece, const WantedChunk& wanted,
               Produce produce) const {
    const Arena::Scope scope(workspace.arena);
    Destination destination = piece.destination;
    if (output_.IsAllOf(wanted.format, wanted.channel) &&
        destination.rows.AlignedTo(wanted.format.sample_bytes())) {
      produce(destination);
      return;
    }
    const RasterShape shape{wanted.format, destination.crop.width, destination.crop.height};
    destination.rows = NewRows(workspace.arena, shape);
    produce(destination);
    output_.Insert({shape, AsConst(destination.rows)}, wanted.channel, piece.destination.rows);
  }

  void Decode(Workspace& workspace, Piece& piece) const {
    for (WantedChunk& wanted : piece.chunks) {
      Deliver(workspace, piece, wanted, [&](const Destination& destination) {
        wanted.lost = !Survives([&] { DecodeChunk(workspace, piece, wanted, destination); });
        for (size_t y = 0; wanted.lost && y < destination.crop.height; ++y) {
          std::memset(destination.rows.row(y), 0,
                      destination.crop.width * wanted.format.pixel_bytes());
        }
      });
      if (wanted.lost) {
        piece.NoteDamage(kLost);
      }
    }
  }

  void DecodeChunk(Workspace& workspace, Piece& piece, const WantedChunk& wanted,
                   const Destination& destination) const {
    const Rect area = index_.grid.Tile(piece.tile);
    const RasterShape shape{wanted.format, area.width, area.height};
    const ChunkKind& kind = wanted.fetched.chunk->kind;
    const LossyGroupDecoder* lossy =
        kind.traits().shares_coarse_levels ? lossy_[wanted.group].get() : nullptr;
    Segments segments = Check(wanted.fetched, piece.tile);
    if (lossy != nullptr) {
      segments.intact = std::min(segments.intact, lossy->IntactSegments(piece.tile));
    }
    if (segments.intact == 0) {
      FailDamaged("nothing is left of a chunk");
    }
    if (segments.intact < kMaxSegments) {
      piece.NoteDamage(1U << (kMaxSegments - segments.intact));
    }
    if (const Fetched& base = wanted.base; base.chunk != nullptr) {
      DecodeDifferenceFromBase(workspace, {kind, segments[0]},
                               {base.chunk->kind, Check(base, piece.tile)[0]}, shape, destination);
      return;
    }
    if (lossy == nullptr) {
      DecodeLosslessChunk(workspace, kind, segments, shape, destination);
      return;
    }
    for (const size_t neighbour : index_.grid.TilesIn(piece.window)) {
      if (lossy->IntactSegments(neighbour) < kMaxSegments) {
        piece.NoteDamage(kBesideDamage);
      }
    }
    const auto decode = [&](const Destination& to, const CodeTables* codes) {
      lossy->Finish(workspace, piece.tile, piece.window, segments, to, codes);
    };
    if (TraitsOf(shape.type).floating) {
      DecodeFloatingChunk(workspace, shape, Check(wanted.exceptions, piece.tile)[0], decode,
                          destination);
    } else {
      decode(destination, nullptr);
    }
  }

  Job job_;
  SegmentReader reader_;
  Index index_;
  OutputLayout output_;
  Vector<std::unique_ptr<LossyGroupDecoder>> lossy_;  // By group; null if it is lossless.
  Workers<Workspace> workers_;
  std::unique_ptr<Decoder> preview_;
  bool is_preview_ = false;
};

}  // namespace

std::unique_ptr<ProfileDecoder> CreateDecoder(const Job& job, ByteSpan index,
                                              PayloadSource& payload) {
  return std::make_unique<Decoder>(job, ReadIndex(index, job.image, job.version(), payload.size()),
                                   payload);
}

}  // namespace bellevue::core::modern
