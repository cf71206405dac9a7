// The integers of "The container", and "Bit strings".
#ifndef BELLEVUE_TESTS_CONFORMANCE_REFERENCE_READER_H_
#define BELLEVUE_TESTS_CONFORMANCE_REFERENCE_READER_H_

#include <zlib.h>
#include <zstd.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

namespace reference {

using Span = std::span<const uint8_t>;

inline void Require(bool holds, const char* otherwise) {
  if (!holds) {
    throw std::runtime_error(otherwise);
  }
}

inline int64_t Crc(Span bytes) { return crc32_z(0, bytes.data(), bytes.size()); }

inline std::vector<uint8_t> Unzstd(Span frame, size_t size) {
  std::vector<uint8_t> data(size);
  Require(ZSTD_findFrameCompressedSize(frame.data(), frame.size()) == frame.size() &&
              ZSTD_decompress(data.data(), size, frame.data(), frame.size()) == size,
          "not exactly one Zstandard frame of the data");
  return data;
}

inline int64_t Unfold(int64_t u) { return u % 2 == 1 ? (u + 1) / 2 : -(u / 2); }

class Reader {
 public:
  explicit Reader(Span bytes) : bytes_(bytes) {}

  [[nodiscard]] bool done() const { return position_ == 8 * bytes_.size(); }

  int64_t Bits(int count) {
    Require(position_ + count <= 8 * bytes_.size(), "reading past the end");
    int64_t value = 0;
    for (int bit = 0; bit < count; ++bit, ++position_) {
      value |= int64_t{(bytes_[position_ / 8] >> (position_ % 8)) & 1} << bit;
    }
    return value;
  }

  int64_t Varint() {
    int64_t value = 0;
    for (int byte = 0; byte < 9; ++byte) {
      value |= Bits(7) << (7 * byte);
      if (Bits(1) == 0) {
        return value;
      }
    }
    throw std::runtime_error("a varint is too long");
  }

  int64_t Golomb(int k) {
    int n = k;
    while (Bits(1) == 0) {
      Require(++n <= 24, "a Golomb code is too long");
    }
    return (1 << n) - (1 << k) + Bits(n);
  }

  int64_t Signed() { return Unfold(Golomb(0)); }

  int64_t Long() {
    const int n = Bits(6);
    Require(n <= 32, "a long has too many bits");
    return n == 0 ? 0 : (int64_t{1} << (n - 1)) + Bits(n - 1);
  }

  std::vector<int64_t> List(int64_t most) {
    const int64_t count = Golomb(0);
    Require(count <= most, "a list is too long");
    const int k = count == 0 ? 0 : Bits(3);
    std::vector<int64_t> values(count);
    for (int64_t& value : values) {
      value = Golomb(k);
    }
    return values;
  }

  void EndBitString() { position_ = (position_ + 7) / 8 * 8; }

  Span Take(size_t size) {
    Require(size <= bytes_.size() - position_ / 8, "taking past the end");
    const Span taken = bytes_.subspan(position_ / 8, size);
    position_ += 8 * size;
    return taken;
  }

  Span Rest() { return Take(bytes_.size() - position_ / 8); }

 private:
  Span bytes_;
  size_t position_ = 0;  // In bits.
};

}  // namespace reference

#endif  // BELLEVUE_TESTS_CONFORMANCE_REFERENCE_READER_H_
