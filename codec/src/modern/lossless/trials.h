// Codes a tile with one tool after another, and keeps the smallest.
#ifndef BELLEVUE_MODERN_LOSSLESS_TRIALS_H_
#define BELLEVUE_MODERN_LOSSLESS_TRIALS_H_

#include <optional>
#include <utility>

#include "modern/lossless/layer.h"
#include "modern/lossless/zstandard.h"
#include "modern/prediction/differences.h"
#include "modern/prediction/median.h"

namespace bellevue::core::modern {

// What a tool other than the wavelet codes: the pixels, or the indices behind a stored palette.
struct Subject {
  Raster raster;
  LayerKind kind;
  Bytes prefix;

  [[nodiscard]] bool decorrelate() const { return kind.decorrelated && !kind.palette; }
  [[nodiscard]] ColourMode mode() const { return {raster.channels, false, decorrelate()}; }
  [[nodiscard]] PlaneShape plane_shape() const {
    return PlaneShape::OfPlane(raster.width, raster.height);
  }

  [[nodiscard]] CodedLayer Layer(Tool tool, Bytes body) const {
    body.insert(body.begin(), prefix.begin(), prefix.end());
    CodedLayer layer{kind, {std::move(body)}};
    layer.kind.tool = tool;
    return layer;
  }
};

class Trials {
 public:
  // What it takes from the arena must last as long as it does.
  Trials(Workspace& workspace, const Raster& raster, const LosslessOptions& options);

  [[nodiscard]] const Subject& pixels() const { return pixels_; }
  // Null unless FindIndices has found a palette.
  [[nodiscard]] const Subject* indices() const { return indices_ ? &*indices_ : nullptr; }
  [[nodiscard]] size_t best_size() const { return best_ ? best_->size() : SIZE_MAX; }
  CodedLayer TakeBest() { return std::move(*best_); }

  void FindIndices(size_t max_colours);

  // Each looks at one row in `interval`, and counts the palette in.
  DifferencePlan PlanDifferences(const Subject& subject, size_t interval);
  MedianPlan PlanMedian(const Subject& subject, size_t interval, int rounds);

  void TryWavelet();
  void TryDifferences(const Subject& subject, const DifferencePlan& plan);
  void TryMedian(const Subject& subject, const MedianPlan& plan);
  // Returns its size.
  size_t TryZstandard(const Subject& subject, Filter filter, Matches matches = Matches::kAny);

 private:
  [[nodiscard]] int LevelFor(const Raster& input) const;
  void Offer(CodedLayer layer);

  Workspace& workspace_;
  const LosslessOptions& options_;
  Subject pixels_;
  std::optional<Subject> indices_;
  std::optional<CodedLayer> best_;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSLESS_TRIALS_H_
