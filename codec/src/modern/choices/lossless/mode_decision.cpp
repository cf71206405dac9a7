#include "modern/choices/lossless/mode_decision.h"

#include <algorithm>
#include <array>
#include <utility>

#include "modern/lossless/palette.h"

namespace bellevue::core::modern {
namespace {

constexpr int kUsualEffort = 3;
constexpr int kDrawnPercent = 12;

// How hard an effort looks.
struct Search {
  size_t interval;  // Between the rows that the predictor is fitted to.
  int rounds;
  size_t bits_a_change;  // From this cost on, a palette is tried.
  int repeated_percent;  // Of what is not flat: from this on, Zstandard is tried without one.
  bool unweighted_too;
};

constexpr std::array<Search, 9> kSearches = {{{128, 0, 18, 40, false},
                                              {64, 1, 15, 35, false},
                                              {32, 1, 12, 30, false},
                                              {16, 2, 11, 30, false},
                                              {8, 3, 10, 20, false},
                                              {8, 3, 8, 20, true},
                                              {4, 4, 6, 10, true},
                                              {2, 4, 4, 10, true},
                                              {2, 4, 0, 5, true}}};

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

// Prediction pays by the size of each change from pixel to pixel, and a dictionary does not. So a
// dictionary is tried where the changes are dear, and prediction unless it is sure to lose.
class ModeDecision {
 public:
  ModeDecision(Trials& trials, const TileStatistics& statistics, const LosslessOptions& options,
               int effort)
      : trials_(trials),
        pixels_(trials.pixels()),
        statistics_(statistics),
        options_(options),
        effort_(effort),
        colours_(SampleColours(pixels_.raster)),
        rounds_(IsPixelArt() && !thorough() ? 0 : search().rounds),
        plan_(trials.PlanMedian(pixels_, search().interval, rounds_)) {}

  void Run() {
    // The estimate is about half the true size on the hard edges of drawn art.
    constexpr size_t kFewColours = 80;
    const bool drawn = colours_.colours <= kFewColours || statistics_.regular() >= 50;
    const size_t bits = plan_.estimated_bits * (drawn ? 2 : 1);
    // What goes first may win though it is larger, so more effort must not send it first more
    // often.
    const size_t dear = std::max(search().bits_a_change, kSearches[kUsualEffort - 1].bits_a_change);
    const bool dictionary_first =
        options_.icon || (colours_.recur() && (IsPixelArt() || IsDear(bits, dear)));
    if (dictionary_first) {
      TryDictionary();
    }
    if (!indices_are_better_ || thorough()) {
      TryMedian(pixels_, plan_);
    }
    if (trials_.best_size() <= kNegligibleBytes) {
      return;
    }
    // The sample may have missed what there is in a tile that is mostly flat.
    if (!dictionary_first && IsDear(8 * trials_.best_size(), search().bits_a_change)) {
      if (thorough() || colours_.mostly_flat() || colours_.recur()) {
        TryDictionary();
      } else {
        TryRepeats();
      }
    } else if (!dictionary_first && pixels_.raster.pixel_bytes() == 1 && IsStreakedNoise()) {
      trials_.TryZstandard(pixels_, Filter::kNone, Matches::kLong);
      trials_.TryZstandard(pixels_, Filter::kUp, Matches::kLong);
    }
    if (IsComputed()) {
      TryLeftFilter();
      trials_.TryZstandard(AsPlanned(), Filter::kMedian);
    }
    if (options_.icon) {
      TryWithoutFixedCosts();
    }
  }

 private:
  static constexpr size_t kNegligibleBytes = 64;

  [[nodiscard]] bool thorough() const { return effort_ >= kThoroughEffort; }
  [[nodiscard]] const Search& search() const { return kSearches[effort_ - 1]; }

  // Weights do nothing for it.
  [[nodiscard]] bool IsPixelArt() const {
    constexpr size_t kFewColours = 48;
    return colours_.colours <= kFewColours && 2 * colours_.steps > colours_.changes;
  }

  // Ramps that a program has made, as in depth, height maps and gradients. Their residuals run in
  // patterns that a dictionary finds.
  [[nodiscard]] bool IsComputed() const {
    const Raster& raster = pixels_.raster;
    if (options_.floating) {
      return false;  // Those are no ramps in their bits.
    }
    const int least = raster.channels == 1 && raster.sample_bytes() > 1 ? 10 : 70;
    return statistics_.sloped + (raster.channels == 1 ? statistics_.repeated : 0) >= least;
  }

  // Of what is not flat.
  [[nodiscard]] bool IsRepeated(int percent) const {
    return 100 * statistics_.repeated > percent * (100 - statistics_.flat);
  }

  [[nodiscard]] bool IsAllRepeats() const { return statistics_.repeated >= 85; }

  // As where a texture's islands have been padded. Weights that suit the noise spoil the streaks.
  [[nodiscard]] bool IsStreakedNoise() const {
    constexpr int kStreakedPercent = 15;
    return options_.one_tile ||
           (statistics_.sloped >= kStreakedPercent && plan_.planes[0].weights != TapWeights{});
  }

  // Large steps and repeats both speak for a dictionary. Together they are dithering.
  [[nodiscard]] bool IsDear(size_t bits, size_t bits_a_change) const {
    const size_t changes = colours_.changes * pixels_.raster.area() / colours_.pixels;
    const size_t signs = (colours_.has_large_steps() ? 1 : 0) + (IsRepeated(50) ? 1 : 0);
    return signs == 2 || (2 + signs) * bits >= 2 * bits_a_change * changes;
  }

  [[nodiscard]] Subject AsPlanned() const {
    Subject subject = pixels_;
    subject.kind.decorrelated = plan_.subtract_green;
    return subject;
  }

  void TryLeftFilter() {
    if (!std::exchange(tried_left_filter_, true)) {
      trials_.TryZstandard(AsPlanned(), Filter::kLeft);
    }
  }

  void TryRepeats() {
    if (!IsRepeated(search().repeated_percent)) {
      return;
    }
    const Subject subject = AsPlanned();
    // A pattern that repeats all over, and may be grainy. The quickest trial tells if any can win.
    constexpr int kPatternPercent = 45;
    if (statistics_.repeated >= kPatternPercent) {
      if (trials_.TryZstandard(subject, Filter::kMedian, Matches::kLong) * 3 / 4 >
              trials_.best_size() &&
          !thorough()) {
        return;
      }
      trials_.TryZstandard(subject, Filter::kLeft, Matches::kLong);
    }
    TryLeftFilter();
    // With a short period, the other filters make each row's first repeat differ from the rest.
    if (IsAllRepeats()) {
      trials_.TryZstandard(subject, Filter::kUp, Matches::kLong);
    }
  }

  void TryDictionary() {
    if (pixels_.raster.pixel_bytes() == 1) {
      trials_.TryZstandard(pixels_, Filter::kNone);
      return;
    }
    // Many a photograph's tile has fewer colours than a large palette, which would not pay there.
    const bool always = options_.one_tile || thorough();
    const bool drawn =
        always || colours_.has_large_steps() || IsRepeated(search().repeated_percent);
    // Repeats alone are a tiling texture's, which Zstandard finds as well without a palette.
    const int regular =
        statistics_.regular() - (colours_.has_large_steps() ? 0 : statistics_.repeated);
    const bool large = always || (drawn && regular >= 2 * kDrawnPercent);
    // A large table takes longer to clear than a sprite takes to look through.
    if (!large || IsPixelArt()) {
      trials_.FindIndices(256);
    }
    if (large && trials_.indices() == nullptr) {
      trials_.FindIndices(kMaxColours);
    }
    const Subject* indices = trials_.indices();
    if (indices != nullptr && drawn) {
      trials_.TryZstandard(*indices, Filter::kNone);
    }
    if (indices == nullptr || indices->prefix.size() > trials_.best_size() / 2 || IsAllRepeats()) {
      TryRepeats();
    }
    if (indices != nullptr) {
      const MedianPlan plan = trials_.PlanMedian(*indices, search().interval, rounds_);
      indices_are_better_ = plan.estimated_bits < plan_.estimated_bits;
      if (indices_are_better_ || thorough()) {
        TryMedian(*indices, plan);
      }
    }
  }

  void TryMedian(const Subject& subject, const MedianPlan& plan) {
    if (plan.estimated_bits / 8 * (thorough() ? 2 : 3) / 2 >= trials_.best_size()) {
      return;
    }
    trials_.TryMedian(subject, plan);
    if (search().unweighted_too && plan.planes != MedianPlan().planes) {
      trials_.TryMedian(subject, trials_.PlanMedian(subject, search().interval, 0));
    }
    // A closer fit is not always the smaller file.
    for (int effort = kThoroughEffort; effort < effort_; ++effort) {
      if (const Search& lesser = kSearches[effort - 1];
          lesser.interval != kSearches[effort].interval) {
        trials_.TryMedian(subject, trials_.PlanMedian(subject, lesser.interval, lesser.rounds));
      }
    }
  }

  // On very few pixels, the entropy coder's states or a palette can cost more than they save.
  void TryWithoutFixedCosts() {
    constexpr size_t kFewBytes = 2048;
    const Subject* indices = trials_.indices();
    if (trials_.best_size() < kFewBytes &&
        (indices == nullptr || indices->prefix.size() > trials_.best_size() / 3)) {
      if (indices != nullptr && IsPixelArt() && !thorough()) {
        trials_.TryZstandard(pixels_, Filter::kNone);
        trials_.TryZstandard(pixels_, Filter::kLeft);
        return;
      }
      TryEveryFilter(trials_, pixels_);
      Subject apart = pixels_;
      if (std::exchange(apart.kind.decorrelated, false)) {
        TryEveryFilter(trials_, apart);
      }
    }
  }

  Trials& trials_;
  const Subject& pixels_;
  const TileStatistics& statistics_;
  const LosslessOptions& options_;
  int effort_;
  ColourSample colours_;
  int rounds_;
  MedianPlan plan_;
  bool indices_are_better_ = false;
  bool tried_left_filter_ = false;
};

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
  ModeDecision(trials, statistics, options, effort).Run();
}

}  // namespace bellevue::core::modern
