// The blocks of the directory: the profile's index and the metadata.
#ifndef BELLEVUE_CONTAINER_BLOCKS_H_
#define BELLEVUE_CONTAINER_BLOCKS_H_

#include <bellevue/bellevue.h>

#include <cstdint>
#include <optional>
#include <vector>

#include "common/bytes.h"
#include "common/pixel_format.h"
#include "container/attachment.h"

namespace bellevue::core::container {

inline constexpr uint8_t kPaddingByte = 0;

// Counts metadata in the same way for writing and reading, so what is written can be read.
class MetadataBudget {
 public:
  explicit MetadataBudget(uint64_t limit) : limit_(limit) {}

  // Spends nothing if it throws.
  void SpendOnBlock(uint64_t size);

 private:
  uint64_t limit_;
  uint64_t spent_ = 0;
  uint64_t blocks_ = 0;
};

class BlockWriter {
 public:
  // Checks the caller's metadata, and its size before any of it is copied.
  BlockWriter(const bellevue_metadata& metadata, uint64_t max_metadata_bytes);

  void Attach(const char* name, ByteSpan bytes);
  [[nodiscard]] size_t size() const { return blocks_.size(); }

  // Returns the directory, without its padding.
  Bytes Finish(const PixelFormat& format, ByteSpan index) &&;

 private:
  MetadataBudget budget_;
  Bytes blocks_;
};

// Refuses, unread, a directory so large that its metadata must be past the limit.
void CheckDirectorySize(uint64_t size, uint64_t max_index_bytes, uint64_t max_metadata_bytes);

// A parsed directory. It points into the bytes that it was made from.
class Blocks {
 public:
  Blocks() = default;
  Blocks(ByteSpan directory, uint64_t max_metadata_bytes);

  [[nodiscard]] ByteSpan index() const { return index_; }
  [[nodiscard]] PixelFormat CompleteFormat(const PixelFormat& in_header) const;
  [[nodiscard]] bellevue_metadata metadata() const;
  [[nodiscard]] std::vector<Attachment>& attachments() { return attachments_; }

 private:
  void Add(uint8_t type, ByteSpan content);

  ByteSpan index_;
  std::optional<ByteSpan> channel_list_;
  bellevue_metadata metadata_{};
  std::vector<bellevue_text> texts_;
  std::vector<Attachment> attachments_;
};

}  // namespace bellevue::core::container

#endif  // BELLEVUE_CONTAINER_BLOCKS_H_
