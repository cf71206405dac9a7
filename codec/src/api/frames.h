// Frames and selections, as they cross the C boundary.
#ifndef BELLEVUE_API_FRAMES_H_
#define BELLEVUE_API_FRAMES_H_

#include <bellevue/bellevue.h>

#include <vector>

#include "common/pixel_format.h"

namespace bellevue::core::api {

SampleType CheckedType(uint32_t type);
// With their roles resolved.
std::vector<Channel> CheckedChannels(const bellevue_channel* list, uint32_t count);
PixelFormat CheckedFormat(const bellevue_frame* frame);
ImageSpec CheckedImage(const bellevue_frame* frame, const bellevue_limits& limits);

// They point into the format.
std::vector<bellevue_channel> PublicChannels(const PixelFormat& format);
bellevue_frame PublicFrame(const ImageSpec& image, const std::vector<bellevue_channel>& channels);

// A converter also takes the channels that it makes itself.
Selection CheckedSelection(const bellevue_selected* channels, uint32_t count,
                           const PixelFormat& format, bool converting = false);

// For a caller that knows only bellevue_image.
[[noreturn]] void FailFrame();

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_FRAMES_H_
