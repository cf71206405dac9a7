// What the library itself must know of a file's metadata. The rules are those of the public C++
// headers, so that hosts and the library agree.
#ifndef BELLEVUE_API_METADATA_H_
#define BELLEVUE_API_METADATA_H_

#include <bellevue/bellevue.hpp>

#include "common/bytes.h"
#include "common/pixel_format.h"

namespace bellevue::core::api {

// Checks the caller's, which may be null. `attributes` becomes the one attachment.
Metadata OwnedMetadata(const bellevue_metadata* metadata, ByteSpan attributes);

// The format with the names and roles that the texts give a plain one.
PixelFormat NamedFormat(const PixelFormat& format, const bellevue_metadata& metadata);

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_METADATA_H_
