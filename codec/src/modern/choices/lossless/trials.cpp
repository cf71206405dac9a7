#include "modern/choices/lossless/trials.h"

#include <array>
#include <utility>

#include "modern/choices/lossless/difference_choice.h"
#include "modern/choices/lossless/median_fit.h"
#include "modern/entropy/plane_model.h"
#include "modern/lossless/palette.h"
#include "modern/lossless/wavelet_chunk.h"

namespace bellevue::core::modern {
namespace {

// Calls `function` with the subject's rows.
template <class Function>
auto WithRows(EncoderWorkspace& workspace, const Subject& subject, Function function) {
  const Arena::Scope scope(workspace.arena);
  return WithCoefficient(subject.raster.type, [&]<class T>(T) {
    return function(RowsOfPixels<T>(workspace, subject.raster, subject.mode()));
  });
}

}  // namespace

Trials::Trials(EncoderWorkspace& workspace, const Raster& raster, const LosslessOptions& options)
    : workspace_(workspace),
      options_(options),
      pixels_{raster,
              {Tool::kWavelet, static_cast<uint8_t>(raster.channels),
               raster.channels >= 3 && !options.independent},
              {}} {}

// The fewer bytes a tile has for its pixels, the harder Zstandard can work in the same time.
int Trials::LevelFor(const Raster& input) const {
  constexpr int kIconLevel = 9;
  constexpr std::array<int, 9> kForBytes = {1, 3, 6, 7, 9, 11, 12, 15, 18};
  constexpr std::array<int, 9> kForWider = {1, 2, 3, 6, 8, 9, 10, 13, 16};
  const int level =
      (input.channels == 1 && Allows(options_.version, Tool::kMedian)) || input.pixel_bytes() == 1
          ? kForBytes[workspace_.effort - 1]
          : kForWider[workspace_.effort - 1];
  return options_.icon ? std::max(level, kIconLevel) : level;
}

void Trials::Offer(CodedChunk chunk) {
  if (chunk.size() < best_size()) {
    best_ = std::move(chunk);
  }
}

void Trials::FindIndices(size_t max_colours) {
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

DifferencePlan Trials::PlanDifferences(const Subject& subject, size_t interval) {
  DifferencePlan plan = WithRows(workspace_, subject, [&](const auto& rows) {
    return modern::PlanDifferences(workspace_, rows, subject.plane_shape(), subject.raster.channels,
                                   interval);
  });
  plan.estimated_bytes += subject.prefix.size();
  return plan;
}

MedianPlan Trials::PlanMedian(const Subject& subject, size_t interval, int rounds) {
  const Arena::Scope scope(workspace_.arena);
  const Raster& raster = subject.raster;
  const Raster sample = SampleRows(
      workspace_.arena, raster, std::max<size_t>(raster.height / interval, 512 / raster.width + 1));
  MedianPlan plan = FitMedian(workspace_, sample, {options_.independent, rounds});
  plan.estimated_bits =
      plan.estimated_bits * raster.area() / sample.width + 8 * subject.prefix.size();
  return plan;
}

void Trials::TryWavelet() {
  Offer(EncodeWaveletChunk(workspace_, pixels_.raster, pixels_.decorrelate()));
}

void Trials::TryDifferences(const Subject& subject, const DifferencePlan& plan) {
  Offer(subject.Chunk(Tool::kDifferences, WithRows(workspace_, subject, [&](const auto& rows) {
                        return EncodeDifferences(workspace_, rows, subject.plane_shape(),
                                                 subject.raster.channels, plan, FreshLanes());
                      })));
}

void Trials::TryMedian(const Subject& subject, const MedianPlan& plan) {
  CodedChunk chunk = subject.Chunk(Tool::kMedian, EncodeMedian(workspace_, subject.raster, plan));
  if (!subject.kind.palette) {
    chunk.kind.decorrelated = plan.subtract_green;
  }
  // Where it has few bytes to read, Zstandard decodes several times as fast, which is worth some.
  const bool quick = best_ && best_->kind.tool == Tool::kZstandard &&
                     best_size() * 8 < subject.raster.area() && !options_.one_tile;
  if (!quick || chunk.size() * 4 / 3 < best_size()) {
    Offer(std::move(chunk));
  }
}

CodedChunk Trials::Compress(const Subject& subject, Filter filter, int level, Matches matches) {
  // Unfiltered pixels live on their repeats, which subtracting green does nothing for.
  Subject input = subject;
  input.kind.decorrelated &= subject.kind.palette || filter != Filter::kNone;
  return input.Chunk(
      Tool::kZstandard,
      EncodeZstandard(workspace_, input.raster, input.decorrelate(), filter, level, matches));
}

// Few colours in no order are full of chance matches, each of which a high level weighs. So there
// a trial gets such a level only if at a quick one it rivals the indices as they are.
bool Trials::IsWorthASlowLevel(const Subject& subject, Filter filter, Matches matches) {
  constexpr int kQuickLevel = 3;
  constexpr size_t kPixelsAByte = 32;  // In a tile with more, the matches are long and few.
  const Subject* numbers = pixels_.raster.pixel_bytes() == 1 ? &pixels_ : indices();
  if (numbers == nullptr ||
      (filter == Filter::kNone && subject.raster.rows.first == numbers->raster.rows.first)) {
    return true;
  }
  if (!quick_size_) {
    quick_size_ = Compress(*numbers, Filter::kNone, kQuickLevel, Matches::kAny).size();
  }
  return (*quick_size_ - numbers->prefix.size()) * kPixelsAByte < numbers->raster.area() ||
         Compress(subject, filter, kQuickLevel, matches).size() < *quick_size_ * 21 / 20;
}

size_t Trials::TryZstandard(const Subject& subject, Filter filter, Matches matches) {
  const int level = LevelFor(subject.raster);
  const bool hurries =
      workspace_.effort >= kThoroughEffort && !IsWorthASlowLevel(subject, filter, matches);
  CodedChunk chunk = Compress(subject, filter, hurries ? 1 : level, matches);
  const size_t size = chunk.size();
  Offer(std::move(chunk));
  return size;
}

}  // namespace bellevue::core::modern
