// Codes a lossless chunk with the value map and the tool that suit it.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSLESS_CHUNK_ENCODER_H_
#define BELLEVUE_MODERN_CHOICES_LOSSLESS_CHUNK_ENCODER_H_

#include "common/profile.h"
#include "modern/base/raster.h"
#include "modern/choices/lossless/tile_statistics.h"
#include "modern/index/index.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

struct LosslessOptions {
  bool independent = false;  // No channel is subtracted from another.
  bool icon = false;         // The image is so small that every tool may be tried.
  FormatVersion version;
  bool by_levels = false;  // Reduced sizes depend on the wavelet to be quick.
  uint32_t max_error = 0;  // For 8- and 16-bit integers.
  bool exact_alpha = true;
  bool one_tile = false;  // No other tile makes up for a wrong choice.
  bool floating = false;
};

LosslessOptions LosslessOptionsFor(const Job& job);

// Picks the tool.
CodedChunk EncodeLosslessChunk(EncoderWorkspace& workspace, const Raster& raster,
                               const TileStatistics& statistics, LosslessOptions options);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSLESS_CHUNK_ENCODER_H_
