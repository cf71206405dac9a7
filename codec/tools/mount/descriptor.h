// The mount's hold on a file of the store, whatever becomes of its name.
#ifndef BELLEVUE_TOOLS_MOUNT_DESCRIPTOR_H_
#define BELLEVUE_TOOLS_MOUNT_DESCRIPTOR_H_

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

namespace bellevue::tools {

[[noreturn]] inline void ThrowErrno(int cause) {
  throw std::system_error(cause, std::generic_category());
}

template <class Number>
Number OrErrno(Number result) {
  if (result < 0) {
    ThrowErrno(errno);
  }
  return result;
}

class Descriptor {
 public:
  Descriptor() = default;
  // Takes the result of a call, which may have failed.
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (is_open()) {
      close(number_);
    }
  }

  [[nodiscard]] bool is_open() const { return number_ >= 0; }
  [[nodiscard]] int number() const { return number_; }
  // A name for the calls that take no descriptor.
  [[nodiscard]] std::string path() const { return "/proc/self/fd/" + std::to_string(number_); }
  [[nodiscard]] Descriptor Reopen(int flags) const {
    return Descriptor(OrErrno(open(path().c_str(), flags | O_CLOEXEC)));
  }
  // In this folder, without opening the contents or following a link. Not open if it fails.
  [[nodiscard]] Descriptor Find(const std::string& name) const {
    return Descriptor(openat(number_, name.c_str(), O_PATH | O_NOFOLLOW | O_CLOEXEC));
  }
  [[nodiscard]] struct stat Status() const {
    struct stat status {};
    OrErrno(fstat(number_, &status));
    return status;
  }

 private:
  int number_ = -1;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_MOUNT_DESCRIPTOR_H_
