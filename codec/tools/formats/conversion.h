// Changes of channels, samples and windows between a reader and a writer.
#ifndef BELLEVUE_TOOLS_FORMATS_CONVERSION_H_
#define BELLEVUE_TOOLS_FORMATS_CONVERSION_H_

#include <bellevue/pixels.h>
#include <bellevue/windows.hpp>

#include <memory>

#include "formats/image_stream.h"

namespace bellevue::tools {

std::unique_ptr<ImageReader> WithPicks(std::unique_ptr<ImageReader> source, const Picks& picks);
std::unique_ptr<ImageReader> WithoutAlpha(std::unique_ptr<ImageReader> source);
// Repeats grey as RGB, and adds opaque alpha, until there are `count` channels.
std::unique_ptr<ImageReader> Widened(std::unique_ptr<ImageReader> source, size_t count);

struct SampleChange {
  uint32_t bits = 0;      // 8 or 16, for every channel.
  bool floating = false;  // 8 bits become half, and 16 float.
  uint32_t alpha = BELLEVUE_ALPHA_AS_STORED;
  bool srgb = false;
  float exposure = 0;
};

// Reading notes the values that are clipped, and the colour that is lost under alpha 0.
std::unique_ptr<ImageReader> WithSamples(std::unique_ptr<ImageReader> source,
                                         const SampleChange& change, Notes& notes);

// Crops it, and pads it with zeros, from one part of a plane to another, and records `windows`.
std::unique_ptr<ImageReader> Reframed(std::unique_ptr<ImageReader> source, const Window& from,
                                      const Window& to, const Windows& windows);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_CONVERSION_H_
