// The CRC-32 of zlib and PNG, from libdeflate, which computes it ten times as fast as zlib.
#ifndef BELLEVUE_COMMON_CHECKSUM_H_
#define BELLEVUE_COMMON_CHECKSUM_H_

#include <libdeflate.h>

#include <cstdint>

#include "common/bytes.h"

namespace bellevue::core {

// The decoder's fuzzer bypasses all checksums by linking a libdeflate_crc32 that returns 0.
inline uint32_t Checksum(ByteSpan bytes, uint32_t so_far = 0) {
  return bytes.empty() ? so_far : libdeflate_crc32(so_far, bytes.data(), bytes.size());
}

inline bool ChecksumMatches(ByteSpan bytes, uint32_t expected) {
  return Checksum(bytes) == expected;
}

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_CHECKSUM_H_
