#include "container/attachment.h"

#include <algorithm>
#include <cstring>
#include <string>
#include <utility>

#include "common/spare.h"
#include "common/zstandard_contexts.h"

namespace bellevue::core::container {

Bytes PackAttachment(const char* name, ByteSpan bytes) {
  constexpr size_t kSmall = size_t{1} << 16;
  Bytes content(name, name + std::strlen(name) + 1);
  AppendVarint(content, bytes.size());
  // Only a frame that is shorter than the bytes is kept, so the length tells the two apart.
  Bytes frame(bytes.empty() ? 0 : bytes.size() - 1);
  const size_t size = ZSTD_compressCCtx(Spare<Compressor>().get(), frame.data(), frame.size(),
                                        bytes.data(), bytes.size(), bytes.size() <= kSmall ? 9 : 3);
  ThrowIfOutOfMemory(size);
  Append(content, ZSTD_isError(size) != 0 ? bytes : ByteSpan(frame).first(size));
  return content;
}

Attachment::Attachment(ByteSpan content) : name_(reinterpret_cast<const char*>(content.data())) {
  const auto name_end = std::find(content.begin(), content.end(), 0);
  if (name_end == content.begin() || name_end == content.end()) {
    FailDamaged("an attachment has no name");
  }
  ByteReader reader({name_end + 1, content.end()}, "an attachment");
  size_ = reader.Varint();
  stored_ = reader.rest();
  if (stored_.size() > size_) {
    FailDamaged("an attachment is longer than it says");
  }
}

ByteSpan Attachment::bytes() {
  if (stored_.size() == size_) {
    return stored_;
  }
  if (unpacked_.empty()) {
    Bytes unpacked(size_);
    if (ByteReader(stored_, "an attachment").Integer(4) != ZSTD_MAGICNUMBER ||
        ZSTD_findFrameCompressedSize(stored_.data(), stored_.size()) != stored_.size() ||
        ZSTD_decompressDCtx(Spare<Decompressor>().get(), unpacked.data(), size_, stored_.data(),
                            stored_.size()) != size_) {
      FailDamaged("the attachment \"" + std::string(name_) + "\" cannot be unpacked");
    }
    unpacked_ = std::move(unpacked);
  }
  return unpacked_;
}

}  // namespace bellevue::core::container
