// Checked copies of the caller's arguments.
#ifndef BELLEVUE_API_ARGUMENTS_H_
#define BELLEVUE_API_ARGUMENTS_H_

#include <bellevue/bellevue.h>

#include <cstddef>
#include <cstdint>

#include "common/bytes.h"
#include "common/pixel_format.h"

namespace bellevue::core::api {

bellevue_context DefaultContext();

// In the result, `threads` is at least 1.
bellevue_context CheckedContext(const bellevue_context* context);
ImageSpec CheckedImage(const bellevue_image* image, const bellevue_limits& limits);
bellevue_settings CheckedSettings(const bellevue_settings* settings, const ImageSpec& image);
bellevue_metadata CheckedMetadata(const bellevue_metadata* metadata);

// In the result, every 0 is resolved.
bellevue_view CheckedView(const bellevue_view* view, const ImageSpec& image);
ptrdiff_t CheckedStride(ptrdiff_t stride, size_t row_bytes);
ByteSpan CheckedBytes(const void* data, size_t size, const char* name);

// Throws for a frame that is no bellevue_image.
bellevue_image PublicImage(const ImageSpec& image);

void CheckSize(const ImageSpec& image, const bellevue_limits& limits);

void CheckBytes(const ImageSpec& image, const bellevue_context& context);

// Throws if the caller cancels.
void ReportProgress(const bellevue_context& context, double fraction);

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_ARGUMENTS_H_
