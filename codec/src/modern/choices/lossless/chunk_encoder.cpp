#include "modern/choices/lossless/chunk_encoder.h"

#include <cstring>

#include "common/options.h"
#include "modern/choices/grid.h"
#include "modern/choices/lossless/mode_decision.h"
#include "modern/choices/lossless/value_map_choice.h"

namespace bellevue::core::modern {
namespace {

bool IsOneColour(const Raster& raster) {
  const uint8_t* first = raster.rows.row(0);
  bool same = std::memcmp(first, first + raster.pixel_bytes(),
                          raster.row_bytes() - raster.pixel_bytes()) == 0;
  for (size_t y = 1; same && y < raster.height; ++y) {
    same = std::memcmp(first, raster.rows.row(y), raster.row_bytes()) == 0;
  }
  return same;
}

// Constant planes are coded alike at any size.
CodedChunk EncodeOneColour(EncoderWorkspace& workspace, const Raster& raster) {
  const Raster pixel =
      ApplyValueMap(workspace.arena, ValueMap::Identity(raster), {{raster, 1, 1}, raster.rows});
  return {{Tool::kMedian, static_cast<uint8_t>(raster.channels)},
          {EncodeMedian(workspace, pixel, {})}};
}

CodedChunk EncodeNumbers(EncoderWorkspace& workspace, const Raster& raster,
                         const TileStatistics& statistics, const LosslessOptions& options) {
  Trials trials(workspace, raster, options);
  const bool first_tools =
      !Allows(options.version, Tool::kMedian) || (options.by_levels && raster.sample_bytes() <= 2);
  (first_tools ? TryFirstTools : TryAllTools)(trials, statistics, options, workspace.effort);
  // Noise, which is best left as it is.
  if (trials.best_size() > raster.size_bytes()) {
    trials.TryZstandard(trials.pixels(), Filter::kNone);
  }
  return trials.TakeBest();
}

}  // namespace

LosslessOptions LosslessOptionsFor(const Job& job) {
  constexpr size_t kIconPixels = 64 * 64;
  constexpr size_t kTilePixels = 256 * 256;
  const bellevue_settings& settings = job.settings;
  return {
      settings.independent_channels != 0,
      job.image.area() <= kIconPixels,
      job.version(),
      UsesQuality(settings) && IsOneGroup(job.image.format) && job.image.area() >= kQuickViewPixels,
      static_cast<uint32_t>(settings.max_error),
      settings.lossy_alpha == 0,
      job.image.area() <= kTilePixels};
}

CodedChunk EncodeLosslessChunk(EncoderWorkspace& workspace, const Raster& raster,
                               const TileStatistics& statistics, LosslessOptions options) {
  const Arena::Scope scope(workspace.arena);
  options.floating = TraitsOf(raster.type).floating;
  if (Allows(options.version, Tool::kMedian) && IsOneColour(raster)) {
    return EncodeOneColour(workspace, raster);
  }
  const ValueMap identity = ValueMap::Identity(raster);
  const ValueMap map = !options.version.value_maps || options.by_levels
                           ? identity
                           : ChooseValueMap(workspace, raster, options);
  const Raster numbers = ApplyValueMap(workspace.arena, map, raster);
  const bool mapped = map != identity;
  CodedChunk chunk =
      EncodeNumbers(workspace, numbers, mapped ? MeasureTile(numbers) : statistics, options);
  if (mapped) {
    const Bytes prefix = WriteValueMap(map, raster.channels);
    chunk.kind.mapped = true;
    chunk.segments[0].insert(chunk.segments[0].begin(), prefix.begin(), prefix.end());
  }
  return chunk;
}

}  // namespace bellevue::core::modern
