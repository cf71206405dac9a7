// Bit strings, low bit first, for the few values that stand beside the rANS words.
#ifndef BELLEVUE_MODERN_BASE_BITS_H_
#define BELLEVUE_MODERN_BASE_BITS_H_

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "common/bytes.h"
#include "common/memory.h"

namespace bellevue::core::modern {

static_assert(std::endian::native == std::endian::little, "words and samples are copied as bytes");

inline int FloorLog2(uint64_t value) { return 63 - std::countl_zero(value); }

inline int BitLength(uint64_t value) { return static_cast<int>(std::bit_width(value)); }

// Also of the most negative value.
inline uint32_t Magnitude(int32_t value) {
  return value < 0 ? 0 - static_cast<uint32_t>(value) : static_cast<uint32_t>(value);
}

inline uint32_t Zigzag(int value) {
  return static_cast<uint32_t>(value > 0 ? 2 * value - 1 : -2 * value);
}

inline int Unzigzag(uint32_t folded) {
  const auto magnitude = static_cast<int>((folded + 1) / 2);
  return folded % 2 == 1 ? magnitude : -magnitude;
}

class BitWriter {
 public:
  // Up to 32 bits; `value` has no others set.
  void Write(uint32_t value, int count) {
    pending_ |= uint64_t{value} << pending_count_;
    pending_count_ += count;
    if (pending_count_ >= 32) {
      words_.push_back(static_cast<uint32_t>(pending_));
      pending_ >>= 32;
      pending_count_ -= 32;
    }
  }

  // Exponential Golomb: as many zeros as the mantissa is longer than `order`, a one, the mantissa.
  void WriteGolomb(uint32_t value, int order = 0) {
    const uint32_t biased = value + (1U << order);
    const int length = FloorLog2(biased);
    const int zeros = length - order;
    const uint32_t mantissa = biased - (1U << length);
    if (zeros + length < 32) {
      Write((2 * mantissa + 1) << zeros, zeros + 1 + length);
    } else {
      Write(1U << zeros, zeros + 1);
      Write(mantissa, length);
    }
  }

  void WriteSigned(int value) { WriteGolomb(Zigzag(value)); }

  // Any 32-bit value: its length, and its bits below the first.
  void WriteLong(uint32_t value) {
    const int length = BitLength(value);
    Write(static_cast<uint32_t>(length), 6);
    if (length > 1) {
      Write(value ^ 1U << (length - 1), length - 1);
    }
  }

  // Pads the last byte with zeros, and puts `tail` after it.
  Bytes Finish(ByteSpan tail) && {
    const size_t size = 4 * words_.size() + static_cast<size_t>(pending_count_ + 7) / 8;
    words_.push_back(static_cast<uint32_t>(pending_));
    Bytes bytes;
    bytes.reserve(size + tail.size());
    Append(bytes, {reinterpret_cast<const uint8_t*>(words_.data()), size});
    Append(bytes, tail);
    return bytes;
  }

 private:
  Vector<uint32_t> words_;
  uint64_t pending_ = 0;
  int pending_count_ = 0;
};

class BitReader {
 public:
  explicit BitReader(ByteSpan bytes) : bytes_(bytes) {}

  uint32_t Read(int count) {
    const uint64_t bits = Peek();
    Skip(count);
    return static_cast<uint32_t>(bits & ((uint64_t{1} << count) - 1));
  }

  uint32_t ReadGolomb(int order = 0) {
    constexpr int kMaxLength = 24;
    const uint64_t bits = Peek();
    const int zeros = std::countr_zero(bits | uint64_t{1} << (kMaxLength + 1));
    const int length = order + zeros;
    Skip(zeros + 1);
    if (length > kMaxLength) {
      FailDamaged("a tile's parameter list holds a number that is too long");
    }
    Skip(length);
    return (1U << length) + static_cast<uint32_t>(bits >> (zeros + 1) & ((1U << length) - 1)) -
           (1U << order);
  }

  int ReadSigned() { return Unzigzag(ReadGolomb()); }

  uint32_t ReadLong() {
    const auto length = static_cast<int>(Read(6));
    if (length > 32) {
      FailDamaged("a tile's parameter list holds a number that is too long");
    }
    return length == 0 ? 0 : 1U << (length - 1) | Read(length - 1);
  }

  // What follows the byte that holds the last bit read.
  [[nodiscard]] ByteSpan rest() const { return bytes_.subspan((position_ + 7) / 8); }

 private:
  // At least 57 bits, with zeros past the end.
  [[nodiscard]] uint64_t Peek() const {
    const size_t byte = position_ / 8;
    uint64_t bits = 0;
    if (byte + sizeof(bits) <= bytes_.size()) {
      std::memcpy(&bits, bytes_.data() + byte, sizeof(bits));
    } else {
      for (size_t i = byte; i < bytes_.size(); ++i) {
        bits |= uint64_t{bytes_[i]} << (8 * (i - byte));
      }
    }
    return bits >> (position_ % 8);
  }

  void Skip(int count) {
    position_ += static_cast<size_t>(count);
    if (position_ > 8 * bytes_.size()) {
      FailEnd();
    }
  }

  [[noreturn]] static void FailEnd() { FailDamaged("a tile's parameter list ends early"); }

  ByteSpan bytes_;
  size_t position_ = 0;  // In bits.
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_BASE_BITS_H_
