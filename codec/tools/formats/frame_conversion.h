// Changes of channels, sample types and alpha for frames, which any image can be taken as.
#ifndef BELLEVUE_TOOLS_FORMATS_FRAME_CONVERSION_H_
#define BELLEVUE_TOOLS_FORMATS_FRAME_CONVERSION_H_

#include <memory>
#include <optional>

#include "formats/channels.h"
#include "formats/image_stream.h"

namespace bellevue::tools {

// Each returns `source` itself if there is nothing to do.

std::unique_ptr<ImageReader> WithPicks(std::unique_ptr<ImageReader> source, const Picks& picks);
std::unique_ptr<ImageReader> WithoutAlphaChannels(std::unique_ptr<ImageReader> source);
// Takes one to four channels of one depth for grey or RGB, with or without alpha.
std::unique_ptr<ImageReader> AsImage(std::unique_ptr<ImageReader> source);

struct SampleChange {
  uint32_t bits = 0;      // 8 or 16, for every channel.
  bool floating = false;  // 8 bits become half, and 16 float.
  bool srgb = false;      // Colour that is linear light gets the sRGB curve.
  std::optional<bool> premultiplied = {};
};

// Reading notes values that are clipped, and warns of colour that is lost under alpha 0.
std::unique_ptr<ImageReader> WithSamples(std::unique_ptr<ImageReader> source, SampleChange change,
                                         Notes& notes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_FRAME_CONVERSION_H_
