#include "formats/tga_record/parts.h"

#include <zlib.h>

#include <array>
#include <utility>

#include "formats/tga_record/record.h"
#include "formats/tga_record/streams.h"
#include "io/endian.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

constexpr uint8_t kVersion = 1;
constexpr uint8_t kHasExtras = 1;
constexpr uint8_t kHasChoices = 2;
constexpr uint8_t kHasPackets = 4;

Bytes Take(Bytes& rest, size_t size) {
  if (size > rest.size()) {
    FailRecord("it is cut short");
  }
  return std::exchange(rest, rest.subspan(size)).first(size);
}

uint32_t Take32(Bytes& rest) { return LoadLittle32(Take(rest, 4).data()); }

void Append32(size_t value, std::vector<uint8_t>& record) {
  record.resize(record.size() + 4);
  StoreLittle32(&record[record.size() - 4], static_cast<uint32_t>(value));
}

}  // namespace

RecordParts RecordParts::Parse(Bytes record) {
  const Bytes start = Take(record, 2);
  const uint8_t flags = start[1];
  if (start[0] != kVersion || flags > (kHasExtras | kHasChoices | kHasPackets)) {
    throw Failure("its record of the original TGA needs a later release of Bellevue");
  }
  RecordParts parts;
  parts.has_extras = (flags & kHasExtras) != 0;
  parts.checksum = Take32(record);
  parts.choices = Take(record, (flags & kHasChoices) != 0 ? Take32(record) : 0);
  parts.packets = Take(record, (flags & kHasPackets) != 0 ? Take32(record) : 0);
  parts.surround = record;
  return parts;
}

std::vector<uint8_t> RecordParts::Join() const {
  std::vector<uint8_t> record;
  record.reserve(kMaxHeadBytes + choices.size() + packets.size() + surround.size());
  record.push_back(kVersion);
  record.push_back((has_extras ? kHasExtras : 0) | (choices.empty() ? 0 : kHasChoices) |
                   (packets.empty() ? 0 : kHasPackets));
  Append32(checksum, record);
  for (const Bytes stream : {choices, packets}) {
    if (!stream.empty()) {
      Append32(stream.size(), record);
      record.insert(record.end(), stream.begin(), stream.end());
    }
  }
  record.insert(record.end(), surround.begin(), surround.end());
  return record;
}

uint32_t ExtendChecksum(uint32_t checksum, Bytes bytes) {
  // zlib would start again if it were given no pointer.
  return bytes.empty() ? checksum
                       : static_cast<uint32_t>(crc32_z(checksum, bytes.data(), bytes.size()));
}

// Whoever asks wants only the pixels, which a record that cannot be read must not withhold.
bool TgaRecordHasExtras(Bytes record) { return record.size() > 1 && (record[1] & kHasExtras) != 0; }

Attachment TgaSizeAttachment(Bytes record, uint64_t size) {
  Attachment attachment{kTgaSizeName, {}};
  Append32(RecordParts::Parse(record).checksum, attachment.bytes);
  Append32(static_cast<uint32_t>(size), attachment.bytes);
  Append32(static_cast<uint32_t>(size >> 32), attachment.bytes);
  return attachment;
}

std::optional<uint64_t> StoredTgaSize(const Metadata& metadata) {
  constexpr size_t kSizeAttachmentBytes = 12;
  const std::vector<uint8_t>* record = metadata.FindAttachment(kTgaRecordName);
  const std::vector<uint8_t>* stored = metadata.FindAttachment(kTgaSizeName);
  if (record == nullptr || stored == nullptr || stored->size() != kSizeAttachmentBytes) {
    return std::nullopt;
  }
  Bytes rest = *stored;
  if (Take32(rest) != RecordParts::Parse(*record).checksum) {
    return std::nullopt;
  }
  const uint64_t low = Take32(rest);
  return uint64_t{Take32(rest)} << 32 | low;
}

}  // namespace bellevue::tools
