#include "modern/choices/lossy/tile_planner.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "common/prefetch.h"
#include "modern/choices/groups.h"
#include "modern/choices/lossy/spots.h"
#include "modern/lossy/floating_curve.h"

namespace bellevue::core::modern {
namespace {

constexpr int kLeastRangeBits = 8;
constexpr uint32_t kCodesALevel = kCodesUpToOne / 255;  // Of an 8-bit image.

template <class Sample>
Sample SampleAt(const uint8_t* row, size_t index) {
  Sample sample = 0;
  std::memcpy(&sample, row + index * sizeof(Sample), sizeof(Sample));
  return sample;
}

template <class Sample>
bool IsHidden(const Raster& raster, size_t x, size_t y) {
  return SampleAt<Sample>(raster.rows.row(y), (x + 1) * raster.channels - 1) == 0;
}

// Missing an outlier only makes the steps finer.
void FindRange(const Raster& raster, bool visible_only, TileMeasures& measures) {
  constexpr size_t kRowInterval = 3;
  WithChannelCount(raster.channels, [&](auto channels) {
    auto least = measures.least;
    auto most = measures.most;
    for (size_t y = 0; y < raster.height; y += kRowInterval) {
      const uint8_t* row = raster.rows.row(y);
      for (size_t x = 0; x < raster.width; ++x) {
        const bool hidden = visible_only && IsHidden<uint16_t>(raster, x, y);
        for (size_t c = hidden ? channels - 1 : 0; c < channels; ++c) {
          const int sample = SampleAt<uint16_t>(row, x * channels + c);
          least[c] = std::min(least[c], sample);
          most[c] = std::max(most[c], sample);
        }
      }
    }
    measures.least = least;
    measures.most = most;
  });
}

// Light and shade move all three colours one way. The parts of a normal, or three masks, each go
// their own. `unit` is the size of an 8-bit level.
template <class Sample>
void FindRelation(const Raster& raster, bool visible_only, int unit, TileMeasures& measures) {
  constexpr size_t kSpots = 256;
  constexpr size_t kDistance = 3;
  constexpr int kLargestChange = 24;  // So that a few hard edges do not decide.
  const size_t across = std::min(kDistance, raster.width - 1);
  const size_t down = std::min(kDistance, raster.height - 1);
  // These are the first reads of the tile, so each would wait for memory in turn.
  for (size_t i = 0; i < kSpots; ++i) {
    const auto [x, y] = SpotIn(raster.width - across, raster.height - down, i, kSpots);
    Prefetch(raster.rows.row(y) + x * raster.channels * sizeof(Sample));
    Prefetch(raster.rows.row(y + down) + (x + across) * raster.channels * sizeof(Sample));
  }
  std::array<std::array<int, 3>, kSpots> changes{};
  for (size_t i = 0; i < kSpots; ++i) {
    const auto [x, y] = SpotIn(raster.width - across, raster.height - down, i, kSpots);
    if (visible_only &&
        (IsHidden<Sample>(raster, x, y) || IsHidden<Sample>(raster, x + across, y + down))) {
      continue;
    }
    for (size_t c = 0; c < 3; ++c) {
      changes[i][c] =
          SampleAt<Sample>(raster.rows.row(y), x * raster.channels + c) -
          SampleAt<Sample>(raster.rows.row(y + down), (x + across) * raster.channels + c);
    }
  }
  for (const auto& [red, green, blue] : changes) {
    const int most = std::max(red, std::max(green, blue));
    const int least = std::min(red, std::min(green, blue));
    const int sign = most >= -least ? 1 : -1;
    const int change = std::max(most, -least);
    const int second = sign * (red + green + blue - most - least);
    const int third = sign > 0 ? least : -most;
    // In sixteenths of a level. A change by one level is mostly rounding.
    const int weight = std::clamp(16 * change / unit - 15, 0, 16 * kLargestChange);
    measures.change += weight;
    measures.followed += weight * (3 * second + third) / std::max(4 * change, 1);
  }
}

int RangeBits(const TileMeasures& measures, size_t first, size_t end) {
  int range = 0;
  for (size_t c = first; c < end; ++c) {
    range = std::max(range, measures.most[c] - measures.least[c]);
  }
  return std::max(BitLength(static_cast<uint64_t>(range)), kLeastRangeBits);
}

}  // namespace

void TileMeasures::Add(const TileMeasures& other) {
  change += other.change;
  followed += other.followed;
  for (size_t c = 0; c < kMaxGroupChannels; ++c) {
    least[c] = std::min(least[c], other.least[c]);
    most[c] = std::max(most[c], other.most[c]);
  }
}

TilePlanner::TilePlanner(const Job& job, const TileGrid& grid, const GroupFormat& group,
                         bool has_codes)
    : settings_(job.settings),
      lossy_(group.Part(0, LossyCount(job.settings, group))),
      has_codes_(has_codes),
      chunk_choices_(job.version().chunk_choices),
      finds_relation_(chunk_choices_ && lossy_.channels >= 3 &&
                      settings_.independent_channels == 0),
      finds_range_(lossy_.sample_bytes() > 1 && !has_codes) {
  // A dark top must not pass for the range of the whole image, where that can be helped.
  constexpr size_t kLookAheadBytes = size_t{32} << 20;
  const size_t rows = kLookAheadBytes / job.image.row_bytes();
  // With one step table, the range must be known before the first tile.
  finds_range_ = finds_range_ && (chunk_choices_ || rows >= grid.height);
  if (finds_range_) {
    look_ahead_ = rows >= grid.height ? grid.rows() : std::max<size_t>(rows / grid.tile_height, 1);
  }
}

TileMeasures TilePlanner::Measure(const Raster& raster) const {
  TileMeasures measures;
  const bool visible_only = settings_.discard_hidden != 0 && raster.alpha;
  int unit = kCodesALevel;
  if (finds_range_) {
    FindRange(raster, visible_only, measures);
    unit = 1 << (RangeBits(measures, 0, std::min<size_t>(lossy_.channels, 3)) - kLeastRangeBits);
  }
  if (finds_relation_) {
    WithSample(raster.type, [&]<class Sample>(Sample) {
      FindRelation<Sample>(raster, visible_only, sizeof(Sample) == 1 ? 1 : unit, measures);
    });
  }
  return measures;
}

// A tile that says little by itself goes with the rest of the image.
bool TilePlanner::Unrelated(const TileMeasures& measures) const {
  constexpr int64_t kWeightOfTheRest = 16384;
  constexpr int64_t kRelatedPercent = 21;
  if (seen_.change == 0) {
    return false;
  }
  const int64_t rest = std::min(seen_.change, kWeightOfTheRest);
  const int64_t followed = measures.followed + seen_.followed * rest / seen_.change;
  return 100 * followed < kRelatedPercent * (measures.change + rest);
}

TilePlan TilePlanner::Plan(const TileMeasures& measures) {
  Content content{settings_.independent_channels != 0 || Unrelated(measures)};
  Extremes extremes = has_codes_ ? Extremes{kCodeOfZero, kCodeOfZero + kCodesUpToOne} : Extremes();
  const size_t colours = lossy_.channels >= 3 && !content.independent ? 3 : 0;
  const bool measured = finds_range_ && seen_.least[0] <= seen_.most[0];
  for (size_t c = 0; c < lossy_.channels && lossy_.sample_bytes() > 1; ++c) {
    const int bits = c < colours ? RangeBits(seen_, 0, colours) : RangeBits(seen_, c, c + 1);
    const uint32_t given = has_codes_ ? kCodesALevel : kFullRangeLevel;
    content.level_sizes[c] = measured ? ((1U << bits) - 1) * kLevelUnit / 255 : given * kLevelUnit;
  }
  if (measured) {
    const int most = *std::max_element(
        seen_.most.begin(), seen_.most.begin() + lossy_.channels - (lossy_.alpha ? 1 : 0));
    extremes.white = static_cast<uint16_t>(
        (1 << std::max(BitLength(static_cast<uint64_t>(most)), kLeastRangeBits)) - 1);
  }
  const auto table = static_cast<size_t>(std::ranges::find(contents_, content) - contents_.begin());
  if (table == contents_.size()) {
    if (table == kMaxStepTables) {
      return {&tunings_.back(), table - 1, chunk_choices_, extremes};
    }
    contents_.push_back(content);
    tunings_.push_back(TuningFor(settings_, lossy_, content, has_codes_));
    if (const auto narrow = has_codes_ ? WithNarrowFineLevels(tunings_[table]) : std::nullopt) {
      tunings_.push_back(*narrow);
    }
  }
  return {&tunings_[table], table, chunk_choices_, extremes,
          tunings_.size() > contents_.size() ? &tunings_.back() : nullptr};
}

LossyFormat TilePlanner::Format(uint64_t used_tables) const {
  LossyFormat format{{}, chunk_choices_};
  for (size_t i = 0; used_tables != 0; ++i, used_tables >>= 1) {
    format.tables.push_back(used_tables % 2 != 0 ? tunings_[i].table : StepTable());
  }
  return format;
}

}  // namespace bellevue::core::modern
