// Changes of channels, depth and alpha between a reader and a writer.
#ifndef BELLEVUE_TOOLS_FORMATS_CONVERSION_H_
#define BELLEVUE_TOOLS_FORMATS_CONVERSION_H_

#include <memory>

#include "formats/image_stream.h"

namespace bellevue::tools {

// Each returns `source` itself if there is nothing to do.

// Reading fails at a pixel that would lose its colour or its transparency.
std::unique_ptr<ImageReader> WithChannels(std::unique_ptr<ImageReader> source, uint32_t channels);
std::unique_ptr<ImageReader> WithoutAlpha(std::unique_ptr<ImageReader> source);
// Rounds to the nearest value.
std::unique_ptr<ImageReader> WithBits(std::unique_ptr<ImageReader> source, uint32_t bits);
// Divides premultiplied colour by alpha. Reading warns if that clips any.
std::unique_ptr<ImageReader> WithStraightAlpha(std::unique_ptr<ImageReader> source, Notes& notes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_CONVERSION_H_
