// The blocks of the directory: the profile's index and the metadata.
#ifndef BELLEVUE_CONTAINER_BLOCKS_H_
#define BELLEVUE_CONTAINER_BLOCKS_H_

#include <bellevue/bellevue.h>

#include <cstdint>
#include <vector>

#include "common/bytes.h"

namespace bellevue::core::container {

inline constexpr uint8_t kPaddingByte = 0;

// Checks the caller's metadata, and its size before any of it is copied.
Bytes WriteMetadataBlocks(const bellevue_metadata& metadata, uint64_t max_metadata_bytes);

void AppendIndexBlock(ByteSpan index, Bytes& directory);

// Refuses, unread, a directory so large that its metadata must be past the limit.
void CheckDirectorySize(uint64_t size, uint64_t max_index_bytes, uint64_t max_metadata_bytes);

// A parsed directory. It points into the bytes that it was made from.
class Blocks {
 public:
  Blocks() = default;
  Blocks(ByteSpan directory, uint64_t max_metadata_bytes);

  [[nodiscard]] ByteSpan index() const { return index_; }
  [[nodiscard]] bellevue_metadata metadata() const;

 private:
  void Add(uint8_t type, ByteSpan content);

  ByteSpan index_;
  bellevue_metadata metadata_{};
  std::vector<bellevue_text> texts_;
};

}  // namespace bellevue::core::container

#endif  // BELLEVUE_CONTAINER_BLOCKS_H_
