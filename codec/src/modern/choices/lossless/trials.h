// Codes a tile with one tool after another, and keeps the smallest.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSLESS_TRIALS_H_
#define BELLEVUE_MODERN_CHOICES_LOSSLESS_TRIALS_H_

#include <optional>
#include <utility>

#include "modern/choices/lossless/chunk_encoder.h"
#include "modern/lossless/zstandard.h"
#include "modern/prediction/differences.h"
#include "modern/prediction/median.h"

namespace bellevue::core::modern {

inline constexpr int kThoroughEffort = 6;

// What a tool other than the wavelet codes: the pixels, or the indices behind a stored palette.
struct Subject {
  Raster raster;
  ChunkKind kind;
  Bytes prefix;

  [[nodiscard]] bool decorrelate() const { return kind.decorrelated && !kind.palette; }
  [[nodiscard]] ColourMode mode() const { return {raster.channels, false, decorrelate()}; }
  [[nodiscard]] PlaneShape plane_shape() const {
    return PlaneShape::OfPlane(raster.width, raster.height);
  }

  [[nodiscard]] CodedChunk Chunk(Tool tool, Bytes body) const {
    body.insert(body.begin(), prefix.begin(), prefix.end());
    CodedChunk chunk{kind, {std::move(body)}};
    chunk.kind.tool = tool;
    return chunk;
  }
};

class Trials {
 public:
  // What it takes from the arena must last as long as it does.
  Trials(EncoderWorkspace& workspace, const Raster& raster, const LosslessOptions& options);

  [[nodiscard]] const Subject& pixels() const { return pixels_; }
  // Null unless FindIndices has found a palette.
  [[nodiscard]] const Subject* indices() const { return indices_ ? &*indices_ : nullptr; }
  [[nodiscard]] size_t best_size() const { return best_ ? best_->size() : SIZE_MAX; }
  CodedChunk TakeBest() { return std::move(*best_); }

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
  CodedChunk Compress(const Subject& subject, Filter filter, int level, Matches matches);
  bool IsWorthASlowLevel(const Subject& subject, Filter filter, Matches matches);
  void Offer(CodedChunk chunk);

  EncoderWorkspace& workspace_;
  const LosslessOptions& options_;
  Subject pixels_;
  std::optional<Subject> indices_;
  std::optional<CodedChunk> best_;
  std::optional<size_t> quick_size_;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSLESS_TRIALS_H_
