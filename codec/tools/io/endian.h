// Numbers in the byte orders of the image formats.
#ifndef BELLEVUE_TOOLS_IO_ENDIAN_H_
#define BELLEVUE_TOOLS_IO_ENDIAN_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace bellevue::tools {

inline uint32_t LoadLittle16(const uint8_t* at) { return at[0] | (uint32_t{at[1]} << 8); }
inline uint32_t LoadLittle32(const uint8_t* at) {
  return LoadLittle16(at) | (LoadLittle16(at + 2) << 16);
}
inline uint32_t LoadBig16(const uint8_t* at) { return (uint32_t{at[0]} << 8) | at[1]; }
inline uint32_t LoadBig32(const uint8_t* at) { return (LoadBig16(at) << 16) | LoadBig16(at + 2); }

inline void StoreLittle16(uint8_t* at, uint32_t value) {
  at[0] = static_cast<uint8_t>(value);
  at[1] = static_cast<uint8_t>(value >> 8);
}
inline void StoreLittle32(uint8_t* at, uint32_t value) {
  StoreLittle16(at, value);
  StoreLittle16(at + 2, value >> 16);
}
inline void StoreBig16(uint8_t* at, uint32_t value) {
  at[0] = static_cast<uint8_t>(value >> 8);
  at[1] = static_cast<uint8_t>(value);
}
inline void StoreBig32(uint8_t* at, uint32_t value) {
  StoreBig16(at, value >> 16);
  StoreBig16(at + 2, value);
}

// Sample number `index` of a row of 8-bit or native 16-bit samples.
inline uint32_t LoadSample(const uint8_t* row, size_t index, uint32_t bits) {
  if (bits == 8) {
    return row[index];
  }
  uint16_t sample = 0;
  std::memcpy(&sample, row + 2 * index, sizeof(sample));
  return sample;
}
inline void StoreSample(uint8_t* row, size_t index, uint32_t bits, uint32_t value) {
  if (bits == 8) {
    row[index] = static_cast<uint8_t>(value);
    return;
  }
  const auto sample = static_cast<uint16_t>(value);
  std::memcpy(row + 2 * index, &sample, sizeof(sample));
}

// Turns big-endian 16-bit samples into native ones, or back.
inline void SwapBigEndianSamples(uint8_t* samples, size_t size_bytes) {
  for (size_t i = 0; i < size_bytes / 2; ++i) {
    StoreSample(samples, i, 16, LoadBig16(samples + 2 * i));
  }
}

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_IO_ENDIAN_H_
