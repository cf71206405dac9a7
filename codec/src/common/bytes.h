// Little-endian integers and varints in byte strings.
#ifndef BELLEVUE_COMMON_BYTES_H_
#define BELLEVUE_COMMON_BYTES_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include "common/failure.h"
#include "common/memory.h"

namespace bellevue::core {

using Bytes = Vector<uint8_t>;
using ByteSpan = std::span<const uint8_t>;

inline void Append(Bytes& out, ByteSpan bytes) {
  out.insert(out.end(), bytes.begin(), bytes.end());
}

inline void AppendInteger(Bytes& out, uint64_t value, int byte_count) {
  for (int i = 0; i < byte_count; ++i) {
    out.push_back(static_cast<uint8_t>(value >> (8 * i)));
  }
}

// Seven bits a byte, low bits first; the top bit says that more follow.
inline void AppendVarint(Bytes& out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) {
    out.push_back(static_cast<uint8_t>(value | 0x80));
  }
  out.push_back(static_cast<uint8_t>(value));
}

// Reads untrusted bytes. `subject` names them in errors, as in "the index".
class ByteReader {
 public:
  ByteReader(ByteSpan bytes, const char* subject) : rest_(bytes), subject_(subject) {}

  [[nodiscard]] ByteSpan rest() const { return rest_; }

  ByteSpan Take(uint64_t count) {
    if (count > rest_.size()) {
      Fail(" ends early");
    }
    const ByteSpan taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }

  uint8_t Byte() { return Take(1)[0]; }

  uint64_t Integer(int byte_count) {
    uint64_t value = 0;
    for (int i = 0; i < byte_count; ++i) {
      value |= uint64_t{Byte()} << (8 * i);
    }
    return value;
  }

  uint64_t Varint() {
    uint64_t value = 0;
    for (int shift = 0; shift < 63; shift += 7) {
      const uint8_t byte = Byte();
      value |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) {
        return value;
      }
    }
    Fail(" holds a number that is too long");
  }

 private:
  [[noreturn]] void Fail(const char* predicate) const {
    FailDamaged(std::string(subject_) + predicate);
  }

  ByteSpan rest_;
  const char* subject_;
};

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_BYTES_H_
