// The parts of a record, and their order in it.
#ifndef BELLEVUE_TOOLS_FORMATS_TGA_RECORD_PARTS_H_
#define BELLEVUE_TOOLS_FORMATS_TGA_RECORD_PARTS_H_

#include <cstdint>
#include <vector>

#include "io/bytes.h"

namespace bellevue::tools {

// TGA's offsets have 32 bits, so nothing of a TGA lies further on. It bounds what a small record
// can make a program write.
constexpr uint64_t kMaxTgaTailBytes = uint64_t{1} << 32;

struct RecordParts {
  static constexpr size_t kMaxHeadBytes = 14;

  // The parts point into `record`.
  static RecordParts Parse(Bytes record);
  [[nodiscard]] std::vector<uint8_t> Join() const;

  bool has_extras = false;
  uint32_t checksum = 0;
  Bytes choices;
  Bytes packets;
  Bytes surround;  // What comes before the pixels, then what comes after.
};

// The CRC-32 of what gave `checksum`, followed by `bytes`.
uint32_t ExtendChecksum(uint32_t checksum, Bytes bytes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_TGA_RECORD_PARTS_H_
