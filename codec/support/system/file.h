// What the hosts ask of the operating system about files, beyond std::filesystem. A failure is a
// std::system_error.
#ifndef BELLEVUE_SUPPORT_SYSTEM_FILE_H_
#define BELLEVUE_SUPPORT_SYSTEM_FILE_H_

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <system_error>
#include <utility>

#include "system/path.h"

namespace bellevue::support {

using Bytes = std::span<const uint8_t>;

struct FileStatus {
  enum Kind : uint8_t { kRegular, kFolder, kStream };

  // Whether both describe one file, under whatever names.
  [[nodiscard]] bool IsSameFileAs(const FileStatus& other) const {
    return volume == other.volume && number == other.number;
  }

  Kind kind = kRegular;
  uint64_t size = 0;
  uint64_t links = 0;
  uint64_t volume = 0;
  uint64_t number = 0;
  // Since 1970. No program can set `changed`, which any change to the file moves.
  std::chrono::nanoseconds accessed{};
  std::chrono::nanoseconds modified{};
  std::chrono::nanoseconds changed{};
};

// With links followed. Nothing only if it is certain that there is no such file.
std::optional<FileStatus> StatusUnlessMissing(const Path& path);
// Nothing also if there is no way to it.
inline std::optional<FileStatus> StatusOf(const Path& path) {
  try {
    return StatusUnlessMissing(path);
  } catch (const std::system_error&) {
    return std::nullopt;
  }
}
// Whether the file exists and its rights forbid this user to write it.
bool IsWriteProtected(const Path& path);

// A number that is kept with a file but outside its content, where the file system has a place.
std::optional<uint64_t> ReadStamp(const Path& path);
void TryToWriteStamp(const Path& path, uint64_t stamp);

// An open file, pipe or device.
class File {
 public:
  static File StandardInput();
  static File StandardOutput();
  static File OpenToRead(const Path& path);
  // Opens what exists, and writes at its end.
  static File OpenToAppend(const Path& path);
  // Opens what exists, to write and read from its start.
  static File OpenToChange(const Path& path);
  // These make a file to write and read. If it is `secret`, only its owner may open it.
  static File CreateNew(const Path& path, bool secret);
  // Leaves nothing behind however the process ends, until Name is called. Not open where the
  // system cannot do that.
  static File TryToCreateNameless(const Path& folder, bool secret);
  // Goes when it is closed. It is on disk if there is a folder for temporary files.
  static File CreateScratch();

  File() = default;
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  File(File&& other) noexcept { *this = std::move(other); }
  File& operator=(File&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~File();

  [[nodiscard]] bool is_open() const { return handle_ != kClosed; }
  [[nodiscard]] intptr_t handle() const { return handle_; }
  [[nodiscard]] File Duplicate() const;
  [[nodiscard]] FileStatus Status() const;
  [[nodiscard]] bool IsTerminal() const;
  [[nodiscard]] uint64_t Position() const;

  // Each returns how many bytes it read, which is 0 only at the end.
  [[nodiscard]] size_t Read(std::span<uint8_t> buffer) const;
  [[nodiscard]] size_t ReadAt(uint64_t offset, std::span<uint8_t> buffer) const;
  void Write(Bytes bytes) const;
  void WriteAt(uint64_t offset, Bytes bytes) const;
  // Announces a write, for file systems that are faster if they know.
  void Announce(uint64_t offset, uint64_t size) const;
  // Takes the space to grow to `size`, so that a full disk is met before any byte changes.
  void Reserve(uint64_t size) const;
  void Truncate(uint64_t size) const;
  // Waits until what has been written is on the disk.
  void Sync() const;

  void SetTimes(const FileStatus& times) const;
  // Gives it the owner, group, permissions, access control list and extended attributes of
  // `model`, which it does not keep open. Returns the name of one that it could not give.
  [[nodiscard]] std::optional<std::string> CopyRightsOf(const Path& model,
                                                        const Path& own_name) const;
  void Name(const Path& path) const;
  // Network file systems report a full disk only here.
  void Close();

 private:
  static constexpr intptr_t kClosed = -1;

  explicit File(intptr_t handle) : handle_(handle) {}

  intptr_t handle_ = kClosed;
};

}  // namespace bellevue::support

#endif  // BELLEVUE_SUPPORT_SYSTEM_FILE_H_
