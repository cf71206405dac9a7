// Checked copies of the caller's arguments.
#ifndef BELLEVUE_API_ARGUMENTS_H_
#define BELLEVUE_API_ARGUMENTS_H_

#include <bellevue/bellevue.h>

#include <cstddef>
#include <cstdint>

#include "api/boundary.h"
#include "common/bytes.h"
#include "common/memory.h"
#include "common/pixel_format.h"

namespace bellevue::core::api {

bellevue_context DefaultContext();

// In the result, `threads` is at least 1.
bellevue_context CheckedContext(const bellevue_context* context);
ImageSpec CheckedImage(const bellevue_image* image, const bellevue_limits& limits);
bellevue_settings CheckedSettings(const bellevue_settings* settings, const ImageSpec& image);
bellevue_metadata CheckedMetadata(const bellevue_metadata* metadata);

// Each resolves the zeros of its part: the scale, and the region within a reduced image.
bellevue_view CheckedView(const bellevue_view* view, uint32_t largest_scale);
bellevue_view CheckedRegion(const bellevue_view& view, uint32_t width, uint32_t height);
ptrdiff_t CheckedStride(ptrdiff_t stride, size_t row_bytes);
ByteSpan CheckedBytes(const void* data, size_t size, const char* name);

// Throws for a frame that is no bellevue_image.
bellevue_image PublicImage(const ImageSpec& image);

void CheckAtMost(uint32_t value, uint32_t most, const char* name);
void CheckSize(const ImageSpec& image, const bellevue_limits& limits);
void CheckBytes(uint64_t bytes, const bellevue_context& context);

// Throws if the caller cancels.
void ReportProgress(const bellevue_context& context, double fraction);

// The body of a C function that takes a context.
template <class Work>
bellevue_status WithContext(const bellevue_context* context, bellevue_error* error,
                            Work work) noexcept {
  return Guard(error, [&] {
    const bellevue_context checked = CheckedContext(context);
    const Heap heap(checked);
    const Heap::Scope scope(heap);
    work(checked);
  });
}

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_ARGUMENTS_H_
