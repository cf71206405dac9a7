// The encoder's choice among the lossless tools.
#include <array>
#include <optional>
#include <utility>

#include "modern/entropy/plane_model.h"
#include "modern/lossless/layer.h"
#include "modern/lossless/palette.h"
#include "modern/lossless/wavelet_layer.h"
#include "modern/lossless/zstandard.h"
#include "modern/prediction/differences.h"

namespace bellevue::core::modern {
namespace {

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

  [[nodiscard]] CodedLayer Layer(Tool tool, const Bytes& body) const {
    CodedLayer layer{kind, {prefix}};
    layer.kind.tool = tool;
    Append(layer.segments[0], body);
    return layer;
  }
};

class ModeDecision {
 public:
  ModeDecision(Workspace& workspace, const Raster& raster, LosslessOptions options)
      : workspace_(workspace),
        icon_(options.icon),
        pixels_{raster,
                {Tool::kWavelet, static_cast<uint8_t>(raster.channels),
                 raster.channels >= 3 && !options.independent},
                {}} {}

  CodedLayer Run(const TileStatistics& statistics) {
    const Arena::Scope scope(workspace_.arena);
    const Raster& raster = pixels_.raster;
    const bool thorough = icon_ || workspace_.effort >= kThoroughEffort;
    const bool drawn = statistics.regular() >= kDrawnPercent;
    FindIndices(drawn || thorough ? kMaxColours : 256);
    if (icon_ || (thorough && (drawn || indices_))) {
      TryEverything();
    } else if (drawn || indices_) {
      TryLikeliest(statistics);
    } else {
      TryWavelet();
      if (thorough) {
        TryDifferences(pixels_, Plan(pixels_, 1));
      }
    }
    // Noise, which is best left as it is.
    if (best_->size() > raster.size_bytes() && !icon_) {
      TryZstandard(pixels_, Filter::kNone);
    }
    return std::move(*best_);
  }

 private:
  static constexpr int kThoroughEffort = 6;
  static constexpr int kDrawnPercent = 12;

  // The fewer bytes a tile has for its pixels, the harder Zstandard can work in the same time.
  [[nodiscard]] int LevelFor(const Raster& input) const {
    constexpr int kIconLevel = 9;
    constexpr std::array<int, 9> kForBytes = {1, 3, 6, 7, 9, 9, 12, 15, 18};
    constexpr std::array<int, 9> kForWider = {1, 2, 3, 6, 8, 8, 10, 13, 16};
    if (icon_) {
      return kIconLevel;
    }
    return (input.pixel_bytes() == 1 ? kForBytes : kForWider)[workspace_.effort - 1];
  }

  void Offer(CodedLayer layer) {
    if (!best_ || layer.size() < best_->size()) {
      best_ = std::move(layer);
    }
  }

  void FindIndices(size_t max_colours) {
    if (pixels_.raster.pixel_bytes() == 1) {
      return;
    }
    if (const auto palette = FindPalette(workspace_.arena, pixels_.raster, max_colours)) {
      indices_ = {palette->indices, pixels_.kind, {}};
      indices_->kind.palette = true;
      const Bytes colours = EncodeZstandard(workspace_, palette->colours, pixels_.decorrelate(),
                                            Filter::kLeft, LevelFor(palette->colours));
      AppendVarint(indices_->prefix, palette->colours.width);
      AppendVarint(indices_->prefix, colours.size());
      Append(indices_->prefix, colours);
    }
  }

  void TryWavelet() {
    Offer(EncodeWaveletLayer(workspace_, pixels_.raster, pixels_.decorrelate()));
  }

  void TryZstandard(const Subject& subject, Filter filter) {
    // Unfiltered pixels live on their repeats, which subtracting green does nothing for.
    Subject plain = subject;
    plain.kind.decorrelated &= subject.kind.palette || filter != Filter::kNone;
    Offer(
        plain.Layer(Tool::kZstandard, EncodeZstandard(workspace_, plain.raster, plain.decorrelate(),
                                                      filter, LevelFor(plain.raster))));
  }

  // Calls `function` with the subject's rows.
  template <class Function>
  auto WithRows(const Subject& subject, Function function) {
    const Arena::Scope scope(workspace_.arena);
    return WithCoefficient(subject.raster.type, [&]<class T>(T) {
      return function(RowsOfPixels<T>(workspace_, subject.raster, subject.mode()));
    });
  }

  DifferencePlan Plan(const Subject& subject, size_t interval) {
    DifferencePlan plan = WithRows(subject, [&](const auto& rows) {
      return PlanDifferences(workspace_, rows, subject.plane_shape(), subject.raster.channels,
                             interval);
    });
    plan.estimated_bytes += subject.prefix.size();
    return plan;
  }

  void TryDifferences(const Subject& subject, const DifferencePlan& plan) {
    Offer(subject.Layer(Tool::kDifferences, WithRows(subject, [&](const auto& rows) {
                          return EncodeDifferences(workspace_, rows, subject.plane_shape(),
                                                   subject.raster.channels, plan, FreshLanes());
                        })));
  }

  void TryEverything() {
    TryWavelet();
    // Where a channel is clipped, subtracting another only adds noise to it.
    Subject apart = pixels_;
    apart.kind.decorrelated = false;
    for (const Subject* subject : {&pixels_, indices_ ? &*indices_ : nullptr,
                                   icon_ && pixels_.kind.decorrelated ? &apart : nullptr}) {
      if (subject != nullptr) {
        TryDifferences(*subject, Plan(*subject, 1));
        for (const Filter filter :
             {Filter::kNone, Filter::kLeft, Filter::kUp, Filter::kBoth, Filter::kMedian}) {
          TryZstandard(*subject, filter);
        }
      }
    }
  }

  void TryLikeliest(const TileStatistics& statistics) {
    constexpr size_t kInterval = 29;
    constexpr int kNearlyFlat = 90;
    if (indices_) {
      TryZstandard(*indices_, Filter::kNone);
    } else if (statistics.flat >= kNearlyFlat || 8 * statistics.repeated >= 100 - statistics.flat) {
      TryZstandard(pixels_, Filter::kLeft);
    }
    const Subject* subject = indices_ ? &*indices_ : &pixels_;
    DifferencePlan plan = Plan(*subject, kInterval);
    // With so many colours, their order says too little about how near they are.
    if (indices_ && indices_->raster.type != SampleType::kUint8) {
      if (const DifferencePlan other = Plan(pixels_, kInterval);
          other.estimated_bytes < plan.estimated_bytes) {
        subject = &pixels_;
        plan = other;
      }
    }
    // The estimate runs low on hard-edged art and high on soft.
    const size_t eighths = statistics.regular() >= 50 ? 9 : 7;
    if (!best_ || plan.estimated_bytes * eighths / 8 < best_->size()) {
      TryDifferences(*subject, plan);
    }
  }

  Workspace& workspace_;
  bool icon_;
  Subject pixels_;
  std::optional<Subject> indices_;
  std::optional<CodedLayer> best_;
};

}  // namespace

LosslessOptions LosslessOptionsFor(const Job& job) {
  constexpr size_t kIconPixels = 64 * 64;
  return {job.settings.independent_channels != 0, job.image.area() <= kIconPixels};
}

CodedLayer EncodeLosslessLayer(Workspace& workspace, const Raster& raster,
                               const TileStatistics& statistics, LosslessOptions options) {
  return ModeDecision(workspace, raster, options).Run(statistics);
}

}  // namespace bellevue::core::modern
