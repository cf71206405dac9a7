// Frames and selections, as they cross the C boundary.
#ifndef BELLEVUE_API_FRAMES_H_
#define BELLEVUE_API_FRAMES_H_

#include <bellevue/bellevue.h>

#include <vector>

#include "common/pixel_format.h"

namespace bellevue::core::api {

ImageSpec CheckedFrame(const bellevue_frame* frame, const bellevue_limits& limits);

// They point into the format.
std::vector<bellevue_channel> PublicChannels(const PixelFormat& format);

Selection CheckedSelection(const bellevue_selected* channels, uint32_t count,
                           const PixelFormat& format);

// For a caller that knows only bellevue_image.
[[noreturn]] void FailFrame();

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_FRAMES_H_
