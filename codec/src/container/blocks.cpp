#include "container/blocks.h"

#include <algorithm>
#include <bitset>
#include <cstring>
#include <string>
#include <utility>

#include "common/failure.h"
#include "container/channel_list.h"

namespace bellevue::core::container {
namespace {

constexpr uint8_t kRequiredBit = 0x80;

enum BlockType : uint8_t {
  kIndex = kRequiredBit | 1,
  kChannels = kRequiredBit | 2,
  kIcc = 2,
  kExif = 3,
  kXmp = 4,
  kOrientation = 5,
  kColorSpace = 6,
  kText = 7,
  kAttachment = 8,
};

constexpr uint32_t kMaxOrientation = 8;
constexpr uint64_t kMaxMetadataBlocks = 65535;
constexpr uint64_t kMaxFramingBytes = 10;  // A type and the longest varint.
constexpr uint64_t kMaxPaddingBytes = 3;

[[noreturn]] void FailMetadataLimit(uint64_t limit) {
  throw Failure(BELLEVUE_ERROR_LIMIT,
                "the metadata is larger than the limit of " + std::to_string(limit) + " bytes");
}

// Never less than the block's size, which is what a reader that skips the block counts.
uint64_t UnpackedCost(const char* name, uint64_t size) {
  return std::strlen(name) + kMaxFramingBytes + size;
}

void AppendBlock(BlockType type, ByteSpan first, ByteSpan second, Bytes& out) {
  out.push_back(type);
  AppendVarint(out, first.size() + second.size());
  Append(out, first);
  Append(out, second);
}

ByteSpan WithNul(const char* text) {
  return {reinterpret_cast<const uint8_t*>(text), std::strlen(text) + 1};
}

// Calls visit(type, first, second) for each block, whose content is those two spans in sequence.
template <class Visit>
void ForEachBlock(const bellevue_metadata& metadata, Visit visit) {
  const auto visit_bytes = [&](BlockType type, const bellevue_bytes& bytes, const char* name) {
    if (bytes.size == 0) {
      return;
    }
    if (bytes.data == nullptr) {
      FailArgument(std::string("metadata.") + name + " has a size but no data");
    }
    visit(type, {bytes.data, bytes.size}, {});
  };
  visit_bytes(kIcc, metadata.icc, "icc");
  visit_bytes(kExif, metadata.exif, "exif");
  visit_bytes(kXmp, metadata.xmp, "xmp");
  if (metadata.orientation > kMaxOrientation) {
    FailArgument("the orientation must be from 1 to 8, or 0 for none, not " +
                 std::to_string(metadata.orientation));
  }
  if (const auto orientation = static_cast<uint8_t>(metadata.orientation); orientation != 0) {
    visit(kOrientation, {&orientation, 1}, {});
  }
  if (metadata.color_space != nullptr && *metadata.color_space != 0) {
    visit(kColorSpace, WithNul(metadata.color_space), {});
  }
  if (metadata.text_count != 0 && metadata.texts == nullptr) {
    FailArgument("metadata.texts is NULL, but text_count is not 0");
  }
  for (size_t i = 0; i < metadata.text_count; ++i) {
    const bellevue_text& text = metadata.texts[i];
    if (text.key == nullptr || *text.key == 0 || text.value == nullptr) {
      FailArgument("metadata text " + std::to_string(i) + " lacks a key or a value");
    }
    visit(kText, WithNul(text.key), WithNul(text.value));
  }
}

// Checks that `content` is exactly `count` strings, the first not empty, and returns that one.
const char* Strings(ByteSpan content, ptrdiff_t count, const char* name) {
  if (std::count(content.begin(), content.end(), 0) != count || content.back() != 0 ||
      content.front() == 0) {
    FailDamaged(std::string(name) + " is malformed");
  }
  return reinterpret_cast<const char*>(content.data());
}

bellevue_bytes Borrow(ByteSpan content) {
  return {content.empty() ? nullptr : content.data(), content.size()};
}

}  // namespace

void MetadataBudget::SpendOnBlock(uint64_t size) {
  const uint64_t cost = std::max<uint64_t>(size, 1);
  if (cost > limit_ - spent_) {
    FailMetadataLimit(limit_);
  }
  if (blocks_ == kMaxMetadataBlocks) {
    throw Failure(BELLEVUE_ERROR_LIMIT, "the metadata has more than the limit of " +
                                            std::to_string(kMaxMetadataBlocks) + " entries");
  }
  spent_ += cost;
  ++blocks_;
}

// The trailer gives the directory's size in 32 bits; this leaves ample room for the index.
BlockWriter::BlockWriter(const bellevue_metadata& metadata, uint64_t max_metadata_bytes)
    : budget_(std::min<uint64_t>(max_metadata_bytes, uint64_t{1} << 31)) {
  ForEachBlock(metadata, [&](BlockType /*type*/, ByteSpan first, ByteSpan second) {
    budget_.SpendOnBlock(first.size() + second.size());
  });
  ForEachBlock(metadata, [&](BlockType type, ByteSpan first, ByteSpan second) {
    AppendBlock(type, first, second, blocks_);
  });
}

void BlockWriter::Attach(const char* name, ByteSpan bytes) {
  if (*name == 0) {
    FailArgument("an attachment needs a name");
  }
  budget_.SpendOnBlock(UnpackedCost(name, bytes.size()));
  AppendBlock(kAttachment, PackAttachment(name, bytes), {}, blocks_);
}

Bytes BlockWriter::Finish(const PixelFormat& format, ByteSpan index) && {
  if (!format.is_plain()) {
    AppendBlock(kChannels, WriteChannelList(format), {}, blocks_);
  }
  AppendBlock(kIndex, index, {}, blocks_);
  return std::move(blocks_);
}

void CheckDirectorySize(uint64_t size, uint64_t max_index_bytes, uint64_t max_metadata_bytes) {
  const uint64_t max_blocks = std::min(kMaxMetadataBlocks, max_metadata_bytes) + 1;
  const uint64_t overhead = max_index_bytes + max_blocks * kMaxFramingBytes + kMaxPaddingBytes;
  if (size > overhead && size - overhead > max_metadata_bytes) {
    FailMetadataLimit(max_metadata_bytes);
  }
}

Blocks::Blocks(ByteSpan directory, uint64_t max_metadata_bytes) {
  MetadataBudget budget(max_metadata_bytes);
  std::bitset<256> seen;
  ByteReader reader(directory, "the directory");
  while (!reader.rest().empty()) {
    const uint8_t type = reader.Byte();
    if (type == kPaddingByte) {
      continue;
    }
    const ByteSpan content = reader.Take(reader.Varint());
    if (seen[type] &&
        (type == kIndex || type == kChannels || (type >= kIcc && type <= kColorSpace))) {
      FailDamaged("block type ", type, " occurs twice");
    }
    seen[type] = true;
    Add(type, content);
    if (type == kAttachment) {
      budget.SpendOnBlock(UnpackedCost(attachments_.back().name(), attachments_.back().size()));
    } else if ((type & kRequiredBit) == 0) {
      budget.SpendOnBlock(content.size());
    }
  }
  if (!seen[kIndex]) {
    FailDamaged("it has no index");
  }
}

void Blocks::Add(uint8_t type, ByteSpan content) {
  switch (type) {
    case kIndex:
      index_ = content;
      break;
    case kChannels:
      channel_list_ = content;
      break;
    case kIcc:
      metadata_.icc = Borrow(content);
      break;
    case kExif:
      metadata_.exif = Borrow(content);
      break;
    case kXmp:
      metadata_.xmp = Borrow(content);
      break;
    case kOrientation:
      if (content.size() != 1 || content[0] == 0 || content[0] > kMaxOrientation) {
        FailDamaged("the orientation is not from 1 to 8");
      }
      metadata_.orientation = content[0];
      break;
    case kColorSpace:
      metadata_.color_space = Strings(content, 1, "the colour-space name");
      break;
    case kText: {
      const char* key = Strings(content, 2, "a text block");
      texts_.push_back({key, key + std::strlen(key) + 1});
      break;
    }
    case kAttachment:
      attachments_.emplace_back(content);
      break;
    default:
      if ((type & kRequiredBit) != 0) {
        FailUnsupported("the required block type ", type);
      }
  }
}

PixelFormat Blocks::CompleteFormat(const PixelFormat& in_header) const {
  if (in_header.size() != 0 && channel_list_) {
    FailUnsupported("the required block type ", kChannels, " outside a frame");
  }
  return in_header.size() != 0
             ? in_header
             : ReadChannelList(channel_list_.value_or(ByteSpan()), in_header.premultiplied());
}

bellevue_metadata Blocks::metadata() const {
  bellevue_metadata metadata = metadata_;
  metadata.struct_size = sizeof(metadata);
  metadata.texts = texts_.empty() ? nullptr : texts_.data();
  metadata.text_count = texts_.size();
  return metadata;
}

}  // namespace bellevue::core::container
