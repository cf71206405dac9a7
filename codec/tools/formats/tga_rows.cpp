#include "formats/tga_rows.h"

#include <algorithm>
#include <cstring>
#include <string>

#include "formats/tga.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

constexpr size_t kScanBytes = size_t{64} << 10;

[[noreturn]] void FailTruncated() {
  throw Failure("the TGA is truncated: it ends before its last pixel");
}

}  // namespace

TgaRows::TgaRows(InputFile& file, const TgaLayout& layout)
    : file_(file), layout_(layout), end_(layout.pixels_offset) {
  if (layout.run_length) {
    IndexPackets();
  } else {
    end_ += uint64_t{layout.width} * layout.height * layout.pixel_bytes;
  }
  if (end_ > file.Size()) {
    FailTruncated();
  }
}

size_t TgaRows::PacketBytes(uint8_t header) const {
  return 1 + size_t{layout_.pixel_bytes} * (TgaPacketRepeats(header) ? 1 : TgaPacketPixels(header));
}

void TgaRows::IndexPackets() {
  const uint64_t total = uint64_t{layout_.width} * layout_.height;
  uint64_t done = 0;
  uint64_t next_row_pixel = 0;
  while (done < total) {
    const Bytes piece = file_.View(end_, kScanBytes);
    if (piece.empty()) {
      FailTruncated();
    }
    size_t at = 0;
    while (at < piece.size() && done < total) {
      const uint8_t header = piece[at];
      // The last packet may promise more pixels than the image has.
      const uint64_t pixels = std::min<uint64_t>(TgaPacketPixels(header), total - done);
      for (; next_row_pixel < done + pixels; next_row_pixel += layout_.width) {
        starts_.push_back({end_ + at, static_cast<uint32_t>(next_row_pixel - done)});
      }
      done += pixels;
      at += 1 + layout_.pixel_bytes * (TgaPacketRepeats(header) ? 1 : pixels);
    }
    end_ += at;
  }
}

const uint8_t* TgaRows::Get(uint32_t index) {
  const size_t pixel_bytes = layout_.pixel_bytes;
  const size_t row_bytes = layout_.width * pixel_bytes;
  if (!layout_.run_length) {
    return file_.View(layout_.pixels_offset + uint64_t{index} * row_bytes, row_bytes).data();
  }
  expanded_.resize(row_bytes);
  const RowStart start = starts_[index];
  const uint64_t end = index + 1 < starts_.size()
                           ? starts_[index + 1].packet_offset + PacketBytes(kTgaRepeatPacket - 1)
                           : end_;
  const Bytes packets = file_.View(start.packet_offset, end - start.packet_offset);
  size_t at = 0;
  size_t skipped = start.pixels_before;
  for (size_t filled = 0; filled < row_bytes; skipped = 0) {
    const uint8_t header = at < packets.size() ? packets[at] : 0;
    const size_t size =
        std::min((TgaPacketPixels(header) - skipped) * pixel_bytes, row_bytes - filled);
    const size_t source = at + 1 + (TgaPacketRepeats(header) ? 0 : skipped * pixel_bytes);
    size_t copied = TgaPacketRepeats(header) ? pixel_bytes : size;
    if (skipped >= TgaPacketPixels(header) || source + copied > packets.size()) {
      throw Failure("the file changed while it was being read");
    }
    uint8_t* out = &expanded_[filled];
    std::memcpy(out, &packets[source], copied);
    for (; copied < size; copied *= 2) {
      std::memcpy(out + copied, out, std::min(copied, size - copied));
    }
    filled += size;
    at += PacketBytes(header);
  }
  return expanded_.data();
}

}  // namespace bellevue::tools
