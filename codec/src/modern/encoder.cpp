#include "modern/encoder.h"

#include <algorithm>
#include <deque>
#include <utility>
#include <vector>

#include "common/memory.h"
#include "common/options.h"
#include "modern/base/reduce.h"
#include "modern/choices/grid.h"
#include "modern/choices/groups.h"
#include "modern/choices/hidden_colour.h"
#include "modern/choices/lossless/bases.h"
#include "modern/choices/lossy/floating_encoder.h"
#include "modern/choices/lossy/group_encoder.h"
#include "modern/choices/model_choice.h"
#include "modern/choices/repeats.h"
#include "modern/kernels/workers.h"
#include "modern/lossless/near_repeats.h"

namespace bellevue::core::modern {
namespace {

class Encoder final : public ProfileEncoder {
 public:
  Encoder(const Job& job, PayloadSink sink)
      : job_(job),
        sink_(std::move(sink)),
        grid_(ChooseGrid(job)),
        large_grid_(GridOfLargeTiles(job)),
        repeats_(UsesQuality(job.settings)),
        workers_(job, grid_.Tile(0).area(), job.settings.effort, std::cref(ModelsFromSamples())) {
    for (const GroupPlan& plan : PlanGroups(job.image.format, job.settings)) {
      groups_.push_back(MakeGroup(plan));
      if (groups_.back().lossy) {
        lag_ = grid_.rows() > 1 ? grid_.columns() : 1;
        look_ahead_ = std::max(look_ahead_, groups_.back().lossy->look_ahead());
      }
    }
    const size_t rows = look_ahead_ > 1
                            ? look_ahead_ * grid_.tile_height
                            : grid_.BatchRows(workers_.count(), job.image.format.pixel_bytes());
    batch_rows_ =
        static_cast<uint32_t>(large_grid_ ? RoundUp(rows, large_grid_->tile_height) : rows);
  }

  void AddPreview() {
    Job job = job_;
    job.image = PreviewSpec(job_.image);
    preview_row_bytes_ = job.image.row_bytes();
    preview_ =
        std::make_unique<Encoder>(job, [this](ByteSpan bytes) { Append(preview_payload_, bytes); });
  }

  [[nodiscard]] uint32_t batch_rows() const override { return batch_rows_; }

  void EncodeBatch(ConstRows rows, uint32_t row_count) override {
    if (large_grid_) {
      SettleGrid(rows, row_count);
    }
    const size_t tile_rows = (row_count + grid_.tile_height - 1) / grid_.tile_height;
    const size_t start_end = started_ + tile_rows * grid_.columns();
    const size_t preview_bytes = preview_rows_.size();
    preview_rows_.resize(preview_bytes + Halved(row_count, kPreviewLevel) * preview_row_bytes_);
    preview_batch_ = {preview_rows_.data() + preview_bytes,
                      static_cast<ptrdiff_t>(preview_row_bytes_)};
    batch_ = rows;
    batch_top_ = grid_.Tile(started_).y;
    if (lag_ == 0) {
      Advance(start_end, start_end);
    } else {
      AdvanceLossily(start_end);
    }
    FeedPreview();
  }

  Bytes Finish() override {
    Advance(started_, started_);
    Write();
    Vector<StoredGroup> groups;
    groups.reserve(groups_.size());
    for (const Group& group : groups_) {
      groups.push_back({group.channels, group.lossy
                                            ? group.lossy->format()
                                            : LossyFormat{{}, job_.version().chunk_choices}});
    }
    const Bytes preview_index = preview_ ? preview_->Finish() : Bytes();
    const bool has_preview =
        preview_ &&
        !(saves_on_views_ && IsPreviewDear(preview_payload_.size(), payload_bytes_, job_.image));
    Bytes index = IndexPreamble(grid_, groups, job_.image.format, has_preview);
    Append(index, index_entries_);
    if (has_preview) {
      Append(index, preview_index);
      sink_(preview_payload_);
    }
    return index;
  }

 private:
  struct Group {
    ChannelGroup channels;
    std::optional<size_t> hiding_alpha;
    LosslessOptions lossless;
    std::unique_ptr<LossyGroupEncoder> lossy;
  };

  // One group of one tile. Parts are numbered as they lie in the file.
  struct Part {
    Vector<CodedChunk> chunks;
    Vector<StoredChunk> entries;
    size_t base_distance = 0;  // In tiles. Only where each part is one chunk.
  };

  [[nodiscard]] Group MakeGroup(const GroupPlan& plan) const {
    const ChannelGroup& channels = plan.channels;
    Job job = job_;
    job.settings = plan.settings;
    Group group{channels, plan.hiding_alpha, LosslessOptionsFor(job), nullptr};
    if (UsesQuality(job.settings)) {
      group.lossy = TraitsOf(channels.type).floating
                        ? CreateFloatingEncoder(job, grid_, channels)
                        : LossyGroupEncoder::Create(job, grid_, channels);
    }
    return group;
  }

  void SettleGrid(ConstRows rows, size_t row_count) {
    const Raster first{
        {groups_[0].channels, grid_.width, std::min(row_count, large_grid_->tile_height)}, rows};
    grid_ = FittedToRepeats(first, grid_);
    workers_.Run(1, [&](size_t /*task*/, EncoderWorkspace& workspace) {
      if (WantsLargeTiles(workspace, first, grid_, groups_[0].lossless)) {
        grid_ = *large_grid_;
        saves_on_views_ = true;
      }
    });
    large_grid_.reset();
  }

  // Differences need a base that is decoded exactly.
  void PlanBases(size_t start_end) {
    if (!job_.version().bases || job_.settings.quality != kLosslessQuality) {
      return;
    }
    const size_t groups = groups_.size();
    for (size_t first = started_; first < start_end; first += grid_.columns()) {
      const Rect area = grid_.Tile(first);
      for (size_t group = 0; group < groups; ++group) {
        if (groups_[group].hiding_alpha) {
          continue;
        }
        const ChannelGroup& channels = groups_[group].channels;
        const Raster row{{channels, grid_.width, area.height},
                         batch_.From(area.y - batch_top_, channels.offset)};
        const Vector<size_t> bases =
            FindBases(row, job_.image.format.pixel_bytes(), grid_.tile_width);
        for (size_t column = 0; column < grid_.columns(); ++column) {
          At((first + column) * groups + group).base_distance = bases[column];
        }
      }
    }
  }

  // Gives the preview's encoder every batch that is complete.
  void FeedPreview() {
    while (!preview_rows_.empty()) {
      const size_t rows =
          std::min<size_t>(preview_rows_.size() / preview_row_bytes_, preview_->batch_rows());
      if (rows < preview_->batch_rows() && started_ < grid_.count()) {
        return;
      }
      preview_->EncodeBatch({preview_rows_.data(), preview_batch_.stride},
                            static_cast<uint32_t>(rows));
      preview_rows_.erase(
          preview_rows_.begin(),
          preview_rows_.begin() + static_cast<ptrdiff_t>(rows * preview_row_bytes_));
    }
  }

  void ReduceForPreview(EncoderWorkspace& workspace, size_t tile, const Group& group,
                        const Raster& raster) const {
    const Rect area = grid_.Tile(tile).RelativeTo({0, batch_top_}).AtLevel(kPreviewLevel);
    const RasterShape shape{raster, area.width, area.height};
    const Rows rows = NewRows(workspace.arena, shape);
    Reduce(workspace.arena, raster, {kPreviewLevel, shape.bounds(), rows});
    const size_t spacing = job_.image.format.pixel_bytes();
    InsertChannels({shape, AsConst(rows)},
                   preview_batch_.From(area.y, area.x * spacing + group.channels.offset), spacing);
  }

  Part& At(size_t part) { return parts_[part - written_ * groups_.size()]; }

  // Starts the tiles before `start_end`, finishes those before `finish_end`, and meanwhile writes
  // those that were finished before. The short tasks come last, to even out the threads.
  void Advance(size_t start_end, size_t finish_end) {
    const size_t groups = groups_.size();
    parts_.resize((start_end - written_) * groups);
    for (const Group& group : groups_) {
      if (group.lossy) {
        group.lossy->Keep(finished_ - std::min(finished_, lag_), start_end);
      }
    }
    PlanBases(start_end);
    const size_t starts = (start_end - started_) * groups;
    const size_t finishes = lag_ == 0 ? 0 : (finish_end - finished_) * groups;
    const auto task = [&](size_t i, EncoderWorkspace& workspace) {
      if (i < starts) {
        Start(workspace, started_ * groups + i);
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

  // A plan may look far ahead, but a started tile takes room, so few are started at a time.
  void AdvanceLossily(size_t end) {
    for (const Group& group : groups_) {
      if (group.lossy) {
        group.lossy->Plan(end, [&](const LossyGroupEncoder::TileVisitor& visit) {
          workers_.Run(end - started_, [&](size_t i, EncoderWorkspace& workspace) {
            visit(started_ + i, PixelsOf(workspace, started_ + i, group.channels));
          });
        });
      }
    }
    const size_t rows = grid_.BatchRows(workers_.count(), job_.image.format.pixel_bytes());
    const size_t step = std::min(rows / grid_.tile_height * grid_.columns(),
                                 grid_.MostTilesAtOnce(workers_.count()));
    while (started_ < end) {
      Advance(std::min(started_ + step, end), started_ - std::min(started_, lag_));
    }
  }

  Raster PixelsOf(EncoderWorkspace& workspace, size_t tile, const ChannelGroup& channels) const {
    const Rect area = grid_.Tile(tile);
    const size_t spacing = job_.image.format.pixel_bytes();
    return ExtractChannels(workspace.arena, {channels, area.width, area.height},
                           batch_.From(area.y - batch_top_, area.x * spacing + channels.offset),
                           spacing);
  }

  void Start(EncoderWorkspace& workspace, size_t part) {
    const size_t tile = part / groups_.size();
    const Group& group = groups_[part % groups_.size()];
    Raster raster = PixelsOf(workspace, tile, group.channels);
    const uint8_t* visible = nullptr;
    if (group.hiding_alpha) {
      const ChannelGroup alpha = GroupOf(job_.image.format, *group.hiding_alpha, 1);
      visible = FindVisible(workspace.arena, PixelsOf(workspace, tile, alpha));
    }
    if (visible != nullptr) {
      raster = WithoutHiddenColour(workspace.arena, raster, visible);
    }
    if (group.lossy) {
      group.lossy->Start(workspace, tile, raster, visible, At(part).chunks);
    } else {
      const size_t back = At(part).base_distance;
      const Raster coded = back == 0
                               ? raster
                               : SubtractBase(workspace.arena, raster,
                                              PixelsOf(workspace, tile - back, group.channels));
      At(part).chunks.push_back(
          EncodeLosslessChunk(workspace, coded, MeasureTile(coded), group.lossless));
    }
    if (preview_) {
      ReduceForPreview(workspace, tile, group, raster);
    }
  }

  void Finish(EncoderWorkspace& workspace, size_t number) {
    Part& part = At(number);
    if (const Group& group = groups_[number % groups_.size()]; group.lossy) {
      group.lossy->Finish(workspace, number / groups_.size(), part.chunks);
    }
    for (const CodedChunk& chunk : part.chunks) {
      part.entries.push_back(Describe(chunk));
    }
  }

  void Write() {
    for (size_t number = written_ * groups_.size(); number < finished_ * groups_.size(); ++number) {
      Part part = std::exchange(At(number), {});
      if (part.base_distance != 0) {
        AppendBase(index_entries_, part.base_distance * groups_.size());
      }
      for (size_t i = 0; i < part.chunks.size(); ++i, ++chunks_written_) {
        WriteChunk(std::move(part.chunks[i]), part.entries[i]);
      }
    }
  }

  void WriteChunk(CodedChunk chunk, const StoredChunk& entry) {
    if (const auto earlier = repeats_.Find(chunk, entry, chunks_written_)) {
      AppendRepeat(index_entries_, chunks_written_ - *earlier);
      return;
    }
    for (size_t s = 0; s < chunk.kind.segment_count(); ++s) {
      sink_(chunk.segments[s]);
      payload_bytes_ += chunk.segments[s].size();
    }
    AppendIndexEntry(index_entries_, entry);
    if (job_.version().repeats) {
      repeats_.Keep(std::move(chunk), entry, chunks_written_);
    }
  }

  Job job_;
  PayloadSink sink_;
  TileGrid grid_;
  std::optional<TileGrid> large_grid_;  // Until the first rows have been seen.
  bool saves_on_views_ = false;         // Quick views would make the file larger than a PNG.
  uint32_t batch_rows_ = 0;
  Vector<Group> groups_;
  ConstRows batch_;
  size_t batch_top_ = 0;
  size_t lag_ = 0;  // A lossy tile can be finished once the tiles around it have been started.
  size_t look_ahead_ = 1;
  Bytes index_entries_;
  size_t chunks_written_ = 0;
  uint64_t payload_bytes_ = 0;
  RepeatFinder repeats_;
  std::deque<Part> parts_;
  // Each counts tiles from the first: written_ <= finished_ <= started_.
  size_t written_ = 0;
  size_t finished_ = 0;
  size_t started_ = 0;
  Workers<EncoderWorkspace> workers_;
  std::unique_ptr<Encoder> preview_;
  size_t preview_row_bytes_ = 0;
  Bytes preview_rows_;  // Those that it has not yet been given.
  Rows preview_batch_;
  Bytes preview_payload_;
};

}  // namespace

std::unique_ptr<ProfileEncoder> CreateEncoder(const Job& job, PayloadSink sink) {
  auto encoder = std::make_unique<Encoder>(job, std::move(sink));
  if (WantsPreview(job)) {
    encoder->AddPreview();
  }
  return encoder;
}

std::vector<bool> LossyChannels(const PixelFormat& format, const bellevue_settings& settings) {
  std::vector<bool> lossy;
  for (const GroupPlan& group : PlanGroups(format, settings)) {
    lossy.resize(group.channels.first + LossyCount(group.settings, group.channels), true);
    lossy.resize(group.channels.first + group.channels.channels, false);
  }
  return lossy;
}

// A lossless chunk falls back on storing its bytes. A lossy one has no such floor: at worst each
// coefficient is an escape, with its share of the words and a Golomb code of 49 bits.
uint64_t MaxPayloadBytes(const ImageSpec& image) {
  constexpr uint64_t kWorstSampleBytes = 9;
  constexpr uint64_t kFixedChannelBytes = 1024;
  const TileGrid finest{image.width, image.height, kTileUnit, kTileUnit};
  const size_t preview_tiles = finest.count() / 8 + 1;
  return (finest.count() + preview_tiles) * image.channels() *
         (kTileUnit * kTileUnit * kWorstSampleBytes + kFixedChannelBytes);
}

}  // namespace bellevue::core::modern
