// Predicts how a program cut its pixels into run-length packets.
#ifndef BELLEVUE_TOOLS_FORMATS_TGA_RECORD_PACKETS_H_
#define BELLEVUE_TOOLS_FORMATS_TGA_RECORD_PACKETS_H_

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "formats/tga_layout.h"

namespace bellevue::tools {

// A rule is a set of these bits.
enum PacketRule : uint8_t {
  kLimit127 = 1,         // A packet has at most 127 pixels.
  kLooksPastLimit = 2,   // A run that starts on a raw packet's last pixel is noticed.
  kThreeToStart = 4,     // A packet repeats only if three pixels are equal.
  kThreeToBreak = 8,     // Only three equal pixels end a raw packet...
  kLastPairBreaks = 16,  // ...or two that are the last in sight.
  kCrossesRows = 32,
  kSameAsLast = 64,    // Every packet has the first byte of the one before.
  kSharesLimit = 128,  // A packet and a shorter raw one before it in the row have one limit.
};

// The first holds at the start of a file.
constexpr std::array<uint8_t, 11> kKnownPacketRules = {
    kLooksPastLimit,                               // GIMP, and Bellevue.
    0,                                             // Pillow and OpenImageIO.
    kThreeToStart | kThreeToBreak | kSharesLimit,  // ImageMagick.
    kLimit127,                                     // FFmpeg...
    kLimit127 | kThreeToBreak | kLastPairBreaks,   // ...and its pixels of one byte.
    kThreeToStart | kThreeToBreak,
    kLooksPastLimit | kThreeToStart | kThreeToBreak,
    kCrossesRows | kLooksPastLimit,
    kCrossesRows,
    kCrossesRows | kThreeToStart | kThreeToBreak,
    kSameAsLast};

// Goes through the stored pixels in the order of the file, a packet at a time.
class PacketWalker {
 public:
  // Gives a row, by its number in the file. It is asked for each once, in order.
  using Fill = std::function<void(uint32_t row, std::span<uint32_t> values)>;

  PacketWalker(const TgaLayout& layout, Fill fill);

  [[nodiscard]] bool at_end() const { return at_ == values_.size(); }
  // The first byte of the next packet, if the program followed `rule`.
  [[nodiscard]] uint8_t Predict(uint8_t rule) const;
  // Passes the packet that starts with `header`, and gives the pixels that the file holds for it.
  // They are valid until the next call.
  std::span<const uint32_t> Take(uint8_t header);

 private:
  void LookAhead();

  const TgaLayout& layout_;
  Fill fill_;
  std::vector<uint32_t> values_;
  size_t at_ = 0;
  size_t column_ = 0;
  uint32_t next_row_ = 0;
  uint8_t last_header_ = 0;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_TGA_RECORD_PACKETS_H_
