// Cuts the rows into tiles, has them coded, and writes them in order.
#include <algorithm>
#include <deque>
#include <memory>
#include <utility>

#include "common/options.h"
#include "modern/crew.h"
#include "modern/exact/layer.h"
#include "modern/lossy/tile_encoder.h"
#include "modern/modern.h"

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
  const size_t widest = job.settings.quality == kLosslessQuality ? 512 : kMaxTileSide;
  const size_t tallest = job.settings.effort >= kLargeTileEffort ? 512 : 256;
  return {width, height, TileSide(width, widest), TileSide(height, tallest)};
}

template <class T>
class Encoder final : public ProfileEncoder {
 public:
  Encoder(const Job& job, PayloadSink sink)
      : job_(job),
        sink_(std::move(sink)),
        grid_(GridFor(job)),
        tuning_(TuningFor(job)),
        crew_(job, grid_) {}

  [[nodiscard]] uint32_t batch_rows() const override {
    return static_cast<uint32_t>(grid_.BatchRows(UsefulThreads(job_)));
  }

  void EncodeBatch(ConstRows rows, uint32_t row_count) override {
    const size_t tile_rows = (row_count + grid_.tile_height - 1) / grid_.tile_height;
    // A lossy tile can be finished once the row of tiles below it has been started.
    const size_t ready = started_ - std::min(started_, lossy() ? grid_.columns() : 0);
    Advance(rows, started_ + tile_rows * grid_.columns(), ready);
  }

  Bytes Finish() override {
    Advance({}, started_, started_);
    Write(finished_);
    Bytes index = IndexPreamble(grid_, any_lossy_ ? tuning_.format : LossyFormat());
    Append(index, index_entries_);
    return index;
  }

 private:
  struct Tile {
    std::unique_ptr<LossyTileEncoder<T>> lossy;
    bool exact = true;  // Whether `layers` holds every channel.
    std::vector<CodedLayer> layers;
    Bytes index_entries;
  };

  [[nodiscard]] size_t lossy_channels() const { return tuning_.format.colour.channels; }
  [[nodiscard]] bool lossy() const { return lossy_channels() > 0; }
  Tile& At(size_t tile) { return tiles_[tile - kept_from_]; }

  // Starts the tiles before `start_end`, finishes those before `finish_end`, and meanwhile writes
  // those that were finished before. The short tasks come last, to even out the threads.
  void Advance(ConstRows rows, size_t start_end, size_t finish_end) {
    for (size_t tile = started_; tile < start_end; ++tile) {
      tiles_.emplace_back().lossy = lossy() ? TakeLossyEncoder() : nullptr;
    }
    const size_t top = started_ / grid_.columns() * grid_.tile_height;
    const size_t starts = start_end - started_;
    const auto task = [&](size_t i, Workspace& workspace) {
      if (i >= starts) {
        FinishLossy(workspace, finished_ + i - starts);
        return;
      }
      const Rect area = grid_.Tile(started_ + i);
      const Raster raster{{area.width, area.height, job_.image.channels, sizeof(SampleOf<T>)},
                          rows.From(area.y - top, area.x * PixelBytes(job_.image))};
      Start(workspace, area, raster, At(started_ + i));
    };
    crew_.Run(starts + (lossy() ? finish_end - finished_ : 0), task, [&] { Write(finished_); });
    started_ = start_end;
    finished_ = lossy() ? finish_end : started_;
    Retire();
  }

  std::unique_ptr<LossyTileEncoder<T>> TakeLossyEncoder() {
    if (spare_.empty()) {
      return std::make_unique<LossyTileEncoder<T>>(tuning_, grid_);
    }
    auto encoder = std::move(spare_.back());
    spare_.pop_back();
    return encoder;
  }

  CodedLayer EncodeExact(Workspace& workspace, const Raster& raster, const Survey& survey) const {
    constexpr size_t kIconPixels = 64 * 64;
    return EncodeExactLayer(
        workspace, raster, survey,
        {job_.settings.independent_channels != 0, grid_.image().area() <= kIconPixels});
  }

  void Start(Workspace& workspace, const Rect& area, const Raster& raster, Tile& tile) {
    if (!lossy()) {
      tile.layers.push_back(EncodeExact(workspace, raster, SurveyTile(raster)));
      AppendIndexEntry(tile.index_entries, tile.layers[0]);
      return;
    }
    const Arena::Scope scope(workspace.arena);
    const Raster colour = ExtractChannels(workspace.arena, raster, 0, lossy_channels());
    tile.lossy->Start(workspace, area, colour);
    tile.exact = false;
    if (lossy_channels() < raster.channels) {
      const Raster alpha = ExtractChannels(workspace.arena, raster, lossy_channels(), 1);
      tile.layers.push_back(EncodeExact(workspace, alpha, SurveyTile(alpha)));
    }
    if (!HasEqualNeighbours(raster)) {
      return;
    }
    constexpr int kMostlyRegular = 50;
    if (const Survey survey = SurveyTile(raster); survey.regular() >= kMostlyRegular) {
      PreferExactIfSmaller(workspace, area, EncodeExact(workspace, raster, survey), tile);
    }
  }

  // Text and pixel art often take fewer bytes exact than lossy. A near miss counts, as a lossy
  // tile would also make its exact neighbours carry guides.
  static void PreferExactIfSmaller(Workspace& workspace, const Rect& area, CodedLayer exact,
                                   Tile& tile) {
    const size_t alpha_bytes = tile.layers.empty() ? 0 : tile.layers[0].size();
    const auto beats = [&](size_t lossy_bytes) {
      return exact.size() <= alpha_bytes + lossy_bytes + lossy_bytes / 4;
    };
    const LossyTileEncoder<T>* alone = tile.lossy.get();
    if (beats(alone->first_level_bytes()) ||
        beats(alone->Finish(workspace, area, {&alone, 1}).size())) {
      tile.exact = true;
      tile.layers.clear();
      tile.layers.push_back(std::move(exact));
    }
  }

  void FinishLossy(Workspace& workspace, size_t number) {
    Tile& tile = At(number);
    const Rect window = grid_.Window(grid_.Tile(number));
    std::vector<const LossyTileEncoder<T>*> neighbours;
    std::vector<Rect> lossy_windows;
    for (const size_t other : grid_.TilesIn(window)) {
      neighbours.push_back(At(other).lossy.get());
      if (!At(other).exact) {
        lossy_windows.push_back(grid_.Window(grid_.Tile(other)));
      }
    }
    if (!lossy_windows.empty()) {
      tile.layers.insert(
          tile.layers.begin(),
          tile.exact ? tile.lossy->FinishAsGuide(workspace, window, neighbours, lossy_windows)
                     : tile.lossy->Finish(workspace, window, neighbours));
    }
    for (const CodedLayer& layer : tile.layers) {
      AppendIndexEntry(tile.index_entries, layer);
    }
  }

  void Write(size_t end) {
    for (; written_ < end; ++written_) {
      Tile& tile = At(written_);
      for (const CodedLayer& layer : std::exchange(tile.layers, {})) {
        for (size_t s = 0; s < layer.kind.segment_count(); ++s) {
          sink_(layer.segments[s]);
        }
      }
      Append(index_entries_, tile.index_entries);
      any_lossy_ = any_lossy_ || !tile.exact;
    }
  }

  // Lets go of the tiles that are written and that no unfinished tile borders on.
  void Retire() {
    for (; kept_from_ < written_ && kept_from_ + grid_.columns() < finished_; ++kept_from_) {
      if (tiles_.front().lossy) {
        spare_.push_back(std::move(tiles_.front().lossy));
      }
      tiles_.pop_front();
    }
  }

  Job job_;
  PayloadSink sink_;
  TileGrid grid_;
  Tuning tuning_;
  Bytes index_entries_;
  bool any_lossy_ = false;
  std::deque<Tile> tiles_;
  std::vector<std::unique_ptr<LossyTileEncoder<T>>> spare_;
  // Each counts tiles from the first: kept_from_ <= written_ <= finished_ <= started_.
  size_t kept_from_ = 0;
  size_t written_ = 0;
  size_t finished_ = 0;
  size_t started_ = 0;
  Crew crew_;
};

}  // namespace

std::unique_ptr<ProfileEncoder> CreateEncoder(const Job& job, PayloadSink sink) {
  if (job.image.bits == 8) {
    return std::make_unique<Encoder<int16_t>>(job, std::move(sink));
  }
  return std::make_unique<Encoder<int32_t>>(job, std::move(sink));
}

}  // namespace bellevue::core::modern
