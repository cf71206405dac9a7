// An owned file descriptor.
#ifndef BELLEVUE_TOOLS_IO_DESCRIPTOR_H_
#define BELLEVUE_TOOLS_IO_DESCRIPTOR_H_

#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <span>
#include <utility>

#include "io/signals.h"

namespace bellevue::tools {

using Bytes = std::span<const uint8_t>;

class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { Close(); }

  [[nodiscard]] int get() const { return number_; }
  [[nodiscard]] bool is_open() const { return number_ >= 0; }

  // These return false and leave errno set on failure.
  bool Close() { return !is_open() || close(std::exchange(number_, -1)) == 0; }
  [[nodiscard]] bool WriteAll(Bytes bytes) const {
    while (!bytes.empty()) {
      CheckForStop();
      const ssize_t written = write(number_, bytes.data(), bytes.size());
      if (written < 0 && errno != EINTR) {
        return false;
      }
      bytes = bytes.subspan(written < 0 ? 0 : static_cast<size_t>(written));
    }
    return true;
  }

 private:
  int number_ = -1;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_IO_DESCRIPTOR_H_
