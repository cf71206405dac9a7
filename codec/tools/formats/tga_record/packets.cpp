#include "formats/tga_record/packets.h"

#include <algorithm>
#include <utility>

#include "formats/tga.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

// One packet to take, and the most that a rule looks at for the next.
constexpr size_t kLookAhead = 2 * size_t{kTgaMaxPacketPixels} + 2;

}  // namespace

PacketWalker::PacketWalker(const TgaLayout& layout, Fill fill)
    : layout_(layout), fill_(std::move(fill)) {
  LookAhead();
}

void PacketWalker::LookAhead() {
  while (values_.size() - at_ < kLookAhead && next_row_ < layout_.height) {
    CheckForStop();
    values_.erase(values_.begin(), values_.begin() + static_cast<ptrdiff_t>(std::exchange(at_, 0)));
    values_.resize(values_.size() + layout_.width);
    fill_(next_row_++, std::span(values_).last(layout_.width));
  }
}

uint8_t PacketWalker::Predict(uint8_t rule) const {
  const auto has = [rule](PacketRule bit) { return (rule & bit) != 0; };
  if (has(kSameAsLast)) {
    return last_header_;
  }
  const uint32_t* pixel = &values_[at_];
  const size_t left = has(kCrossesRows) ? values_.size() - at_ : layout_.width - column_;
  size_t most = kTgaMaxPacketPixels - (has(kLimit127) ? 1 : 0);
  if (has(kSharesLimit) && column_ != 0 && !TgaPacketRepeats(last_header_) &&
      TgaPacketPixels(last_header_) < most) {
    most -= TgaPacketPixels(last_header_);
  }
  const size_t limit = std::min(left, most);
  size_t count = 1;
  while (count < limit && pixel[count] == pixel[0]) {
    ++count;
  }
  if (count >= (has(kThreeToStart) ? 3U : 2U)) {
    return static_cast<uint8_t>(kTgaRepeatPacket | (count - 1));
  }
  const size_t sight = has(kLooksPastLimit) ? std::min(left, limit + 2) : limit;
  const auto starts_run = [&](size_t at) {
    return at + 1 < sight && pixel[at] == pixel[at + 1] &&
           (!has(kThreeToBreak) ||
            (at + 2 < sight ? pixel[at] == pixel[at + 2] : has(kLastPairBreaks)));
  };
  count = 1;
  while (count < limit && !starts_run(count)) {
    ++count;
  }
  return static_cast<uint8_t>(count - 1);
}

std::span<const uint32_t> PacketWalker::Take(uint8_t header) {
  LookAhead();
  // The last packet may promise more pixels than the image has.
  const size_t count = std::min<size_t>(TgaPacketPixels(header), values_.size() - at_);
  const std::span<const uint32_t> stored(&values_[at_], TgaPacketRepeats(header) ? 1 : count);
  at_ += count;
  column_ = (column_ + count) % layout_.width;
  last_header_ = header;
  return stored;
}

}  // namespace bellevue::tools
