// The TGA header, and the ID field that holds Bellevue's parameters.
#ifndef BELLEVUE_CONTAINER_HEADER_H_
#define BELLEVUE_CONTAINER_HEADER_H_

#include <bellevue/bellevue.h>

#include <cstddef>
#include <cstdint>

#include "common/bytes.h"
#include "common/pixel_format.h"

namespace bellevue::core::container {

struct Header {
  uint32_t format_version;
  ImageSpec image;  // As read, a frame has no channels yet.
  bellevue_settings settings;
  size_t size = 0;  // With the ID field: the offset of the payload.
};

inline uint32_t FormatVersionFor(const bellevue_settings& settings) {
  return settings.profile == BELLEVUE_PROFILE_CLASSIC ? 1 : settings.format_version;
}

Bytes WriteHeader(const Header& header);

// `head` is the first BELLEVUE_PROBE_SIZE bytes of a file, or all of a shorter one.
bool Recognize(ByteSpan head);
Header ReadHeader(ByteSpan head);

// True if the payload is the pixel data of an ordinary TGA.
inline bool IsViewable(const bellevue_settings& settings) {
  return settings.profile == BELLEVUE_PROFILE_CLASSIC && settings.deflate == 0;
}

}  // namespace bellevue::core::container

#endif  // BELLEVUE_CONTAINER_HEADER_H_
