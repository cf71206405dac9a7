#include "modern/choices/lossy/group_encoder.h"

#include <algorithm>
#include <atomic>
#include <deque>
#include <utility>

#include "common/memory.h"
#include "modern/choices/groups.h"
#include "modern/choices/hidden_colour.h"
#include "modern/choices/lossless/chunk_encoder.h"
#include "modern/choices/lossy/lossless_trial.h"
#include "modern/choices/lossy/tile_encoder.h"

namespace bellevue::core::modern {
namespace {

template <class T>
class GroupEncoder final : public LossyGroupEncoder {
 public:
  GroupEncoder(const Job& job, const TileGrid& grid, const ChannelGroup& group, bool has_codes)
      : grid_(grid),
        lossy_channels_(LossyCount(job.settings, group)),
        discards_hidden_(job.settings.discard_hidden != 0),
        planner_(job, grid, group, has_codes),
        lossless_options_(LosslessOptionsFor(job)) {}

  [[nodiscard]] size_t look_ahead() const override { return planner_.look_ahead(); }

  void Keep(size_t first, size_t end) override {
    for (; first_ < first; ++first_) {
      spare_.push_back(std::move(tiles_.front().encoder));
      tiles_.pop_front();
    }
    for (; with_room_ < end; ++with_room_) {
      if (spare_.empty()) {
        spare_.push_back(std::make_unique<LossyTileEncoder<T>>(lossy_channels_, grid_));
      }
      At(with_room_).encoder = std::move(spare_.back());
      spare_.pop_back();
    }
  }

  void Plan(size_t batch_end, const NewTiles& new_tiles) override {
    tiles_.resize(batch_end - first_);
    if (planner_.measures()) {
      new_tiles([&](size_t number, const Raster& raster) {
        At(number).measures = planner_.Measure(raster);
      });
    }
    while (planned_ < batch_end) {
      const size_t end = std::min(planned_ + look_ahead() * grid_.columns(), batch_end);
      for (size_t number = planned_; number < end; ++number) {
        planner_.See(At(number).measures);
      }
      for (; planned_ < end; ++planned_) {
        At(planned_).plan = planner_.Plan(At(planned_).measures);
      }
    }
  }

  void Start(EncoderWorkspace& workspace, size_t number, const Raster& raster,
             const uint8_t* visible, Vector<CodedChunk>& chunks) override {
    const Rect area = grid_.Tile(number);
    Tile& tile = At(number);
    const Raster filled =
        visible != nullptr ? WithHiddenColourFilled(workspace.arena, raster, visible) : raster;
    tile.encoder->Start(workspace, area,
                        ExtractChannels(workspace.arena, filled, 0, lossy_channels_), tile.plan);
    if (lossy_channels_ < raster.channels) {
      const Raster alpha = ExtractChannels(workspace.arena, raster, lossy_channels_, 1);
      chunks.push_back(
          EncodeLosslessChunk(workspace, alpha, MeasureTile(alpha), lossless_options_));
    }
    if (!planner_.has_codes()) {
      PreferLosslessIfSmaller(workspace, area, raster, tile, chunks);
    }
  }

  void Finish(EncoderWorkspace& workspace, size_t number, Vector<CodedChunk>& chunks) override {
    const Tile& tile = At(number);
    const Rect window = grid_.Window(grid_.Tile(number));
    Vector<const LossyTileEncoder<T>*> neighbours;
    Vector<Rect> lossy_windows;
    for (const size_t other : grid_.TilesIn(window)) {
      neighbours.push_back(At(other).encoder.get());
      if (!At(other).lossless) {
        lossy_windows.push_back(grid_.Window(grid_.Tile(other)));
      }
    }
    if (!lossy_windows.empty()) {
      used_tables_ |= uint64_t{1} << tile.encoder->table();
      chunks.insert(chunks.begin(), tile.lossless
                                        ? tile.encoder->FinishCoarseOnly(workspace, window,
                                                                         neighbours, lossy_windows)
                                        : tile.encoder->Finish(workspace, window, neighbours));
    }
  }

  [[nodiscard]] LossyFormat format() const override { return planner_.Format(used_tables_); }

 private:
  struct Tile {
    std::unique_ptr<LossyTileEncoder<T>> encoder;
    TileMeasures measures;
    TilePlan plan;
    bool lossless = false;
  };

  Tile& At(size_t tile) { return tiles_[tile - first_]; }

  // A near miss counts, as a lossy tile would also make its lossless neighbours carry coarse-only
  // chunks.
  void PreferLosslessIfSmaller(EncoderWorkspace& workspace, const Rect& area, const Raster& raster,
                               Tile& tile, Vector<CodedChunk>& chunks) const {
    const size_t alpha_bytes = chunks.empty() ? 0 : chunks[0].size();
    const auto allowance = [&](size_t lossy_bytes) {
      return alpha_bytes + lossy_bytes + lossy_bytes / 4;
    };
    const LossyTileEncoder<T>* alone = tile.encoder.get();
    // Hidden colour would mislead the sample, and sprites are often drawn.
    const auto statistics = discards_hidden_
                                ? MeasureTile(raster)
                                : WorthLosslessTrial(raster, allowance(alone->LikelyBytes()));
    if (!statistics) {
      return;
    }
    CodedChunk lossless = EncodeLosslessChunk(workspace, raster, *statistics, lossless_options_);
    if (lossless.size() <= allowance(alone->first_level_bytes()) ||
        lossless.size() <= allowance(alone->Finish(workspace, area, {&alone, 1}).size())) {
      tile.lossless = true;
      chunks.clear();
      chunks.push_back(std::move(lossless));
    }
  }

  TileGrid grid_;
  size_t lossy_channels_;
  bool discards_hidden_;
  TilePlanner planner_;
  LosslessOptions lossless_options_;
  size_t first_ = 0;
  size_t with_room_ = 0;
  size_t planned_ = 0;
  std::deque<Tile> tiles_;
  Vector<std::unique_ptr<LossyTileEncoder<T>>> spare_;
  std::atomic<uint64_t> used_tables_ = 0;
};

}  // namespace

std::unique_ptr<LossyGroupEncoder> LossyGroupEncoder::Create(const Job& job, const TileGrid& grid,
                                                             const ChannelGroup& group,
                                                             bool has_codes) {
  if (LossyCount(job.settings, group) == 0) {
    return nullptr;
  }
  return WithCoefficient(group.type, [&]<class T>(T) -> std::unique_ptr<LossyGroupEncoder> {
    return std::make_unique<GroupEncoder<T>>(job, grid, group, has_codes);
  });
}

}  // namespace bellevue::core::modern
