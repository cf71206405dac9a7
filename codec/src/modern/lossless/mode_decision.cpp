#include "modern/lossless/mode_decision.h"

#include <array>
#include <utility>

#include "modern/lossless/palette.h"

namespace bellevue::core::modern {
namespace {

constexpr int kThoroughEffort = 6;
constexpr int kDrawnPercent = 12;

// How hard an effort looks.
struct Search {
  size_t interval;  // Between the rows that the predictor is fitted to.
  int rounds;
  size_t bits_a_change;  // From this cost on, a palette is tried.
  int repeated_percent;  // Of what is not flat: from this on, Zstandard is tried without one.
  bool plain_too;
};

constexpr std::array<Search, 9> kSearches = {{{128, 0, 8, 40, false},
                                              {64, 1, 7, 35, false},
                                              {32, 1, 6, 30, false},
                                              {16, 2, 6, 30, false},
                                              {8, 3, 5, 20, false},
                                              {8, 3, 4, 20, true},
                                              {4, 4, 3, 10, true},
                                              {2, 4, 2, 10, true},
                                              {2, 6, 0, 5, true}}};

void TryEveryFilter(Trials& trials, const Subject& subject) {
  for (const Filter filter :
       {Filter::kNone, Filter::kLeft, Filter::kUp, Filter::kBoth, Filter::kMedian}) {
    trials.TryZstandard(subject, filter);
  }
}

void TryEveryFirstTool(Trials& trials, bool icon) {
  trials.TryWavelet();
  // Where a channel is clipped, subtracting another only adds noise to it.
  Subject apart = trials.pixels();
  apart.kind.decorrelated = false;
  for (const Subject* subject :
       {&trials.pixels(), trials.indices(),
        icon && trials.pixels().kind.decorrelated ? &std::as_const(apart) : nullptr}) {
    if (subject != nullptr) {
      trials.TryDifferences(*subject, trials.PlanDifferences(*subject, 1));
      TryEveryFilter(trials, *subject);
    }
  }
}

void TryLikeliestFirstTools(Trials& trials, const TileStatistics& statistics) {
  constexpr size_t kInterval = 29;
  constexpr int kNearlyFlat = 90;
  const Subject* indices = trials.indices();
  if (indices != nullptr) {
    trials.TryZstandard(*indices, Filter::kNone);
  } else if (statistics.flat >= kNearlyFlat || 8 * statistics.repeated >= 100 - statistics.flat) {
    trials.TryZstandard(trials.pixels(), Filter::kLeft);
  }
  const Subject* subject = indices != nullptr ? indices : &trials.pixels();
  DifferencePlan plan = trials.PlanDifferences(*subject, kInterval);
  // With so many colours, their order says too little about how near they are.
  if (indices != nullptr && indices->raster.type != SampleType::kUint8) {
    if (const DifferencePlan other = trials.PlanDifferences(trials.pixels(), kInterval);
        other.estimated_bytes < plan.estimated_bytes) {
      subject = &trials.pixels();
      plan = other;
    }
  }
  // The estimate runs low on hard-edged art and high on soft.
  const size_t eighths = statistics.regular() >= 50 ? 9 : 7;
  if (plan.estimated_bytes * eighths / 8 < trials.best_size()) {
    trials.TryDifferences(*subject, plan);
  }
}

}  // namespace

void TryFirstTools(Trials& trials, const TileStatistics& statistics, const LosslessOptions& options,
                   int effort) {
  const bool thorough = options.icon || effort >= kThoroughEffort;
  const bool drawn = statistics.regular() >= kDrawnPercent;
  trials.FindIndices(drawn || thorough ? kMaxColours : 256);
  const bool few_colours = trials.indices() != nullptr;
  if (options.icon || (thorough && (drawn || few_colours))) {
    TryEveryFirstTool(trials, options.icon);
  } else if (drawn || few_colours) {
    TryLikeliestFirstTools(trials, statistics);
  } else {
    trials.TryWavelet();
    if (thorough) {
      trials.TryDifferences(trials.pixels(), trials.PlanDifferences(trials.pixels(), 1));
    }
  }
}

void TryAllTools(Trials& trials, const TileStatistics& statistics, const LosslessOptions& options,
                 int effort) {
  const Search search = kSearches[effort - 1];
  const Subject& pixels = trials.pixels();
  const MedianPlan plan = trials.PlanMedian(pixels, search.interval, search.rounds);
  const ColourSample colours = trials.SampleColours();
  // Prediction pays by the size of each change, and a dictionary does not.
  const bool hard_edges = plan.estimated_bits >= search.bits_a_change * colours.changes *
                                                     pixels.raster.area() / colours.pixels;
  const bool thorough = options.icon || effort >= kThoroughEffort;
  if (options.icon || (hard_edges && (thorough || colours.recur()))) {
    trials.FindIndices(kMaxColours);
  }
  const Subject* indices = trials.indices();
  const Subject* dictionary =
      pixels.raster.pixel_bytes() == 1 && hard_edges && colours.recur() ? &pixels : indices;
  if (dictionary != nullptr) {
    trials.TryZstandard(*dictionary, Filter::kNone);
  } else if (hard_edges &&
             100 * statistics.repeated > search.repeated_percent * (100 - statistics.flat)) {
    trials.TryZstandard(pixels, Filter::kLeft);
  }

  // Beside the true size, the estimate is low by a third or more.
  const auto may_win = [&](const MedianPlan& candidate) {
    return candidate.estimated_bits / 8 * (thorough ? 2 : 3) / 2 < trials.best_size();
  };
  bool indices_are_better = false;
  if (indices != nullptr) {
    const MedianPlan by_index = trials.PlanMedian(*indices, search.interval, search.rounds);
    indices_are_better = by_index.estimated_bits < plan.estimated_bits;
    if ((thorough || indices_are_better) && may_win(by_index)) {
      trials.TryMedian(*indices, by_index);
    }
  }
  if ((thorough || !indices_are_better) && may_win(plan)) {
    trials.TryMedian(pixels, plan);
    if (search.plain_too && plan.planes != MedianPlan().planes) {
      trials.TryMedian(pixels, trials.PlanMedian(pixels, search.interval, 0));
    }
  }
  // On so few pixels the entropy coder's fixed costs can decide.
  constexpr size_t kFewBytes = 2048;
  constexpr size_t kNegligibleBytes = 64;
  if (options.icon && trials.best_size() < kFewBytes && trials.best_size() > kNegligibleBytes &&
      (indices == nullptr || indices->prefix.size() > trials.best_size() / 3)) {
    TryEveryFilter(trials, pixels);
    Subject apart = pixels;
    if (std::exchange(apart.kind.decorrelated, false)) {
      TryEveryFilter(trials, apart);
    }
  }
}

}  // namespace bellevue::core::modern
