#include "modern/encoder.h"

#include <algorithm>
#include <deque>
#include <utility>
#include <vector>

#include "common/options.h"
#include "modern/kernels/workers.h"
#include "modern/lossless/layer.h"
#include "modern/lossy/group_encoder.h"

namespace bellevue::core::modern {
namespace {

// The tiles share a side evenly, so that none is a sliver with a whole tile's overhead.
size_t TileSide(size_t side, size_t largest) {
  const size_t tiles = (side + largest - 1) / largest;
  return RoundUp((side + tiles - 1) / tiles, kTileUnit);
}

// Lossy tiles are larger, as their fixed cost is a larger share of their bytes.
TileGrid GridFor(const Job& job) {
  constexpr int kLargeTileEffort = 7;
  const size_t width = job.image.width;
  const size_t height = job.image.height;
  const size_t widest = UsesQuality(job.settings) ? kMaxTileSide : 512;
  const size_t tallest = job.settings.effort >= kLargeTileEffort ? 512 : 256;
  return {width, height, TileSide(width, widest), TileSide(height, tallest)};
}

class Encoder final : public ProfileEncoder {
 public:
  Encoder(const Job& job, PayloadSink sink)
      : job_(job),
        sink_(std::move(sink)),
        grid_(GridFor(job)),
        lossless_options_(LosslessOptionsFor(job)),
        workers_(job, grid_.Tile(0).area() * job.image.format.pixel_bytes()) {
    for (const ChannelGroup& channels : PlanGroups(job.image.format)) {
      groups_.push_back({channels, UsesQuality(job.settings)
                                       ? LossyGroupEncoder::Create(job, grid_, channels)
                                       : nullptr});
      if (groups_.back().lossy) {
        lag_ = grid_.columns();
        look_ahead_ = std::max(look_ahead_, groups_.back().lossy->look_ahead());
      }
    }
  }

  [[nodiscard]] uint32_t batch_rows() const override {
    return static_cast<uint32_t>(look_ahead_ > 1 ? look_ahead_ * grid_.tile_height
                                                 : grid_.BatchRows(workers_.count()));
  }

  void EncodeBatch(ConstRows rows, uint32_t row_count) override {
    const size_t tile_rows = (row_count + grid_.tile_height - 1) / grid_.tile_height;
    const size_t start_end = started_ + tile_rows * grid_.columns();
    Advance(rows, start_end, lag_ == 0 ? start_end : started_ - std::min(started_, lag_));
  }

  Bytes Finish() override {
    Advance({}, started_, started_);
    Write();
    std::vector<StoredGroup> groups;
    groups.reserve(groups_.size());
    for (const Group& group : groups_) {
      groups.push_back({group.channels, group.lossy ? group.lossy->format() : LossyFormat()});
    }
    Bytes index = IndexPreamble(grid_, groups);
    Append(index, index_entries_);
    return index;
  }

 private:
  struct Group {
    ChannelGroup channels;
    std::unique_ptr<LossyGroupEncoder> lossy;
  };

  // One group of one tile. Parts are numbered as they lie in the file.
  struct Part {
    std::vector<CodedLayer> layers;
    std::vector<StoredLayer> entries;
  };

  Part& At(size_t part) { return parts_[part - written_ * groups_.size()]; }

  // Starts the tiles before `start_end`, finishes those before `finish_end`, and meanwhile writes
  // those that were finished before. The short tasks come last, to even out the threads.
  void Advance(ConstRows rows, size_t start_end, size_t finish_end) {
    const size_t groups = groups_.size();
    parts_.resize((start_end - written_) * groups);
    if (lag_ != 0) {
      PlanLossyTiles(rows, start_end);
    }
    const size_t starts = (start_end - started_) * groups;
    const size_t finishes = lag_ == 0 ? 0 : (finish_end - finished_) * groups;
    const auto task = [&](size_t i, Workspace& workspace) {
      if (i < starts) {
        Start(workspace, started_ * groups + i, rows);
      }
      if (i >= starts || lag_ == 0) {
        Finish(workspace, finished_ * groups + (i < starts ? i : i - starts));
      }
    };
    workers_.Run(starts + finishes, task, [&] { Write(); });
    parts_.erase(parts_.begin(),
                 parts_.begin() + static_cast<ptrdiff_t>((finished_ - written_) * groups));
    written_ = std::exchange(finished_, finish_end);
    started_ = start_end;
  }

  void PlanLossyTiles(ConstRows rows, size_t start_end) {
    for (const Group& group : groups_) {
      if (group.lossy) {
        group.lossy->Keep(finished_ - std::min(finished_, lag_), start_end);
        workers_.Run(start_end - started_, [&](size_t i, Workspace& workspace) {
          group.lossy->Survey(started_ + i, PixelsOf(workspace, started_ + i, group, rows));
        });
        group.lossy->Plan();
      }
    }
  }

  Raster PixelsOf(Workspace& workspace, size_t tile, const Group& group, ConstRows rows) const {
    const Rect area = grid_.Tile(tile);
    const size_t spacing = job_.image.format.pixel_bytes();
    return ExtractChannels(
        workspace.arena, {group.channels, area.width, area.height},
        rows.From(area.y - grid_.Tile(started_).y, area.x * spacing + group.channels.offset),
        spacing);
  }

  void Start(Workspace& workspace, size_t part, ConstRows rows) {
    const size_t tile = part / groups_.size();
    const Group& group = groups_[part % groups_.size()];
    const Raster raster = PixelsOf(workspace, tile, group, rows);
    if (group.lossy) {
      group.lossy->Start(workspace, tile, raster, At(part).layers);
    } else {
      At(part).layers.push_back(
          EncodeLosslessLayer(workspace, raster, MeasureTile(raster), lossless_options_));
    }
  }

  void Finish(Workspace& workspace, size_t number) {
    Part& part = At(number);
    if (const Group& group = groups_[number % groups_.size()]; group.lossy) {
      group.lossy->Finish(workspace, number / groups_.size(), part.layers);
    }
    for (const CodedLayer& layer : part.layers) {
      part.entries.push_back(Describe(layer));
    }
  }

  void Write() {
    for (size_t number = written_ * groups_.size(); number < finished_ * groups_.size(); ++number) {
      const Part part = std::exchange(At(number), {});
      for (size_t i = 0; i < part.layers.size(); ++i) {
        for (size_t s = 0; s < part.layers[i].kind.segment_count(); ++s) {
          sink_(part.layers[i].segments[s]);
        }
        AppendIndexEntry(index_entries_, part.entries[i]);
      }
    }
  }

  Job job_;
  PayloadSink sink_;
  TileGrid grid_;
  LosslessOptions lossless_options_;
  std::vector<Group> groups_;
  size_t lag_ = 0;  // A lossy tile can be finished once the row of tiles below it has been started.
  size_t look_ahead_ = 1;
  Bytes index_entries_;
  std::deque<Part> parts_;
  // Each counts tiles from the first: written_ <= finished_ <= started_.
  size_t written_ = 0;
  size_t finished_ = 0;
  size_t started_ = 0;
  Workers workers_;
};

}  // namespace

std::unique_ptr<ProfileEncoder> CreateEncoder(const Job& job, PayloadSink sink) {
  return std::make_unique<Encoder>(job, std::move(sink));
}

// A lossless layer falls back on storing its bytes. A lossy one has no such floor: at worst each
// coefficient is an escape, with its share of the words and a Golomb code of 49 bits.
uint64_t MaxPayloadBytes(const ImageSpec& image) {
  constexpr uint64_t kWorstSampleBytes = 9;
  constexpr uint64_t kFixedChannelBytes = 1024;
  const TileGrid finest{image.width, image.height, kTileUnit, kTileUnit};
  return finest.count() * image.channels() *
         (kTileUnit * kTileUnit * kWorstSampleBytes + kFixedChannelBytes);
}

}  // namespace bellevue::core::modern
