// The end of a file: padding, then the size and checksum of the directory, then a marker.
#ifndef BELLEVUE_CONTAINER_TRAILER_H_
#define BELLEVUE_CONTAINER_TRAILER_H_

#include <cstdint>

#include "common/bytes.h"
#include "container/header.h"
#include "container/source.h"

namespace bellevue::core::container {

// Appends the padding and the trailer to a directory that starts at `offset` in the file.
void AppendTrailer(uint64_t offset, Bytes& directory);

struct DirectoryPlace {
  uint64_t offset;
  uint32_t size;
  uint32_t checksum;
};

DirectoryPlace ReadTrailer(Source& file, const Header& header);

struct Directory {
  ByteSpan bytes;  // In place or in `storage`.
  bool intact;
};

Directory ReadDirectory(Source& file, const DirectoryPlace& place, Bytes& storage);

}  // namespace bellevue::core::container

#endif  // BELLEVUE_CONTAINER_TRAILER_H_
