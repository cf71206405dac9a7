// Chooses each tile's tuning from a sample of its pixels and of those seen so far: whether the
// channels are related, and how much of the range 16-bit samples use.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSY_TILE_PLANNER_H_
#define BELLEVUE_MODERN_CHOICES_LOSSY_TILE_PLANNER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <span>

#include "common/memory.h"
#include "modern/choices/lossy/tuning.h"
#include "modern/lossy/pinned_blocks.h"

namespace bellevue::core::modern {

struct TileMeasures {
  // Where one of the first three channels changes by `change`, the others follow by `followed`.
  int64_t change = 0;
  int64_t followed = 0;
  std::array<int, kMaxGroupChannels> least = {UINT16_MAX, UINT16_MAX, UINT16_MAX, UINT16_MAX};
  std::array<int, kMaxGroupChannels> most{};

  void Add(const TileMeasures& other);
};

struct TilePlan {
  const Tuning* tuning = nullptr;
  size_t table = 0;  // The number of the tuning's step table.
  bool chunk_choices = false;
  Extremes extremes;
  // For half and float, what to try first. Its table has the next number.
  const Tuning* narrow_tuning = nullptr;
};

class TilePlanner {
 public:
  // With `has_codes`, the 16-bit samples stand for half or float.
  TilePlanner(const Job& job, const TileGrid& grid, const GroupFormat& group, bool has_codes);

  [[nodiscard]] bool has_codes() const { return has_codes_; }

  // The planner sees so many rows of tiles at a time.
  [[nodiscard]] size_t look_ahead() const { return look_ahead_; }

  [[nodiscard]] bool measures() const { return finds_relation_ || finds_range_; }
  // On any thread.
  [[nodiscard]] TileMeasures Measure(const Raster& raster) const;

  // In reading order: See each tile of a look-ahead, then Plan each.
  void See(const TileMeasures& measures) { seen_.Add(measures); }
  TilePlan Plan(const TileMeasures& measures);

  [[nodiscard]] LossyFormat Format(uint64_t used_tables) const;

 private:
  [[nodiscard]] bool Unrelated(const TileMeasures& measures) const;

  bellevue_settings settings_;
  GroupFormat lossy_;
  bool has_codes_;
  bool chunk_choices_;
  bool finds_relation_;
  bool finds_range_;
  size_t look_ahead_ = 1;
  TileMeasures seen_;
  Vector<Content> contents_;
  // One for each of the contents. Half and float have one content, and may have its narrow twin.
  std::deque<Tuning> tunings_;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSY_TILE_PLANNER_H_
