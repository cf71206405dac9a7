// The content of an attachment block: a name, and bytes that are compressed where that pays.
#ifndef BELLEVUE_CONTAINER_ATTACHMENT_H_
#define BELLEVUE_CONTAINER_ATTACHMENT_H_

#include <cstdint>

#include "common/bytes.h"

namespace bellevue::core::container {

Bytes PackAttachment(const char* name, ByteSpan bytes);

// It points into the block.
class Attachment {
 public:
  explicit Attachment(ByteSpan content);

  [[nodiscard]] const char* name() const { return name_; }
  [[nodiscard]] uint64_t size() const { return size_; }

  // Unpacks them at the first call.
  ByteSpan bytes();

 private:
  const char* name_;
  uint64_t size_;
  ByteSpan stored_;
  Bytes unpacked_;
};

}  // namespace bellevue::core::container

#endif  // BELLEVUE_CONTAINER_ATTACHMENT_H_
