#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/statfs.h>
#endif

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "system/file.h"
#include "system/stop.h"

namespace bellevue::support {
namespace {

namespace fs = std::filesystem;
using std::chrono::nanoseconds;
using std::chrono::seconds;

// Repeats a call that a signal interrupts, unless the signal asks the program to stop.
template <class Call>
auto Checked(Call call) {
  while (true) {
    OfferToStop();
    const auto result = call();
    if (result >= 0) {
      return result;
    }
    if (errno != EINTR) {
      throw std::system_error(errno, std::generic_category());
    }
  }
}

int Descriptor(intptr_t handle) { return static_cast<int>(handle); }
mode_t NewFileMode(bool secret) { return secret ? 0600 : 0666; }

int Open(const fs::path& path, int flags, mode_t mode = 0) {
  return Checked([&] { return open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY, mode); });
}

nanoseconds FromTimespec(const timespec& time) {
  return seconds(time.tv_sec) + nanoseconds(time.tv_nsec);
}

timespec ToTimespec(nanoseconds time) {
  const auto whole = std::chrono::floor<seconds>(time);
  timespec converted{};
  converted.tv_sec = whole.count();
  converted.tv_nsec = (time - whole).count();
  return converted;
}

FileStatus Describe(const struct stat& status) {
#ifdef __APPLE__
  const std::array times = {status.st_atimespec, status.st_mtimespec, status.st_ctimespec};
#else
  const std::array times = {status.st_atim, status.st_mtim, status.st_ctim};
#endif
  return {.kind = S_ISREG(status.st_mode)   ? FileStatus::kRegular
                  : S_ISDIR(status.st_mode) ? FileStatus::kFolder
                                            : FileStatus::kStream,
          .size = static_cast<uint64_t>(status.st_size),
          .links = status.st_nlink,
          .volume = static_cast<uint64_t>(status.st_dev),
          .number = status.st_ino,
          .accessed = FromTimespec(times[0]),
          .modified = FromTimespec(times[1]),
          .changed = FromTimespec(times[2])};
}

}  // namespace

std::optional<FileStatus> StatusUnlessMissing(const fs::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0) {
    return Describe(status);
  }
  if (errno != ENOENT) {
    throw std::system_error(errno, std::generic_category());
  }
  return std::nullopt;
}

bool IsWriteProtected(const fs::path& path) {
  return faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) != 0 && errno == EACCES;
}

File File::StandardInput() {
  return File(Checked([] { return dup(STDIN_FILENO); }));
}

File File::StandardOutput() {
  return File(Checked([] { return dup(STDOUT_FILENO); }));
}

File File::OpenToRead(const fs::path& path) { return File(Open(path, O_RDONLY)); }

File File::OpenToAppend(const fs::path& path) {
  std::error_code error;
  return File(Open(path, O_WRONLY | (fs::is_regular_file(path, error) ? O_APPEND : 0)));
}

File File::OpenToChange(const fs::path& path) { return File(Open(path, O_RDWR)); }

File File::CreateNew(const fs::path& path, bool secret) {
  return File(Open(path, O_CREAT | O_EXCL | O_RDWR, NewFileMode(secret)));
}

File File::TryToCreateNameless([[maybe_unused]] const fs::path& folder,
                               [[maybe_unused]] bool secret) {
#ifdef __linux__
  if (access("/proc/self/fd", X_OK) == 0) {  // Name needs it.
    return File(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, NewFileMode(secret)));
  }
#endif
  return {};
}

File File::CreateScratch() {
  std::error_code error;
  std::string name = fs::temp_directory_path(error) / "bellevue-XXXXXX";
  File scratch(error ? kClosed : mkstemp(name.data()));
  if (scratch.is_open()) {
    unlink(name.c_str());
    return scratch;
  }
#ifdef __linux__
  return File(Checked([] { return memfd_create("bellevue", MFD_CLOEXEC); }));
#else
  throw std::system_error(error ? error : std::error_code(errno, std::generic_category()));
#endif
}

File::~File() {
  if (is_open()) {
    close(Descriptor(handle_));
  }
}

File File::Duplicate() const {
  return File(Checked([this] { return dup(Descriptor(handle_)); }));
}

FileStatus File::Status() const {
  struct stat status {};
  Checked([&] { return fstat(Descriptor(handle_), &status); });
  return Describe(status);
}

bool File::IsTerminal() const { return isatty(Descriptor(handle_)) != 0; }

uint64_t File::Position() const {
  return Checked([this] { return lseek(Descriptor(handle_), 0, SEEK_CUR); });
}

size_t File::Read(std::span<uint8_t> buffer) const {
  return Checked([&] { return read(Descriptor(handle_), buffer.data(), buffer.size()); });
}

size_t File::ReadAt(uint64_t offset, std::span<uint8_t> buffer) const {
  return Checked([&] {
    return pread(Descriptor(handle_), buffer.data(), buffer.size(), static_cast<off_t>(offset));
  });
}

void File::Write(Bytes bytes) const {
  while (!bytes.empty()) {
    bytes = bytes.subspan(
        Checked([&] { return write(Descriptor(handle_), bytes.data(), bytes.size()); }));
  }
}

void File::WriteAt(uint64_t offset, Bytes bytes) const {
  for (size_t done = 0; done < bytes.size();) {
    done += Checked([&] {
      return pwrite(Descriptor(handle_), &bytes[done], bytes.size() - done,
                    static_cast<off_t>(offset + done));
    });
  }
}

void File::Announce([[maybe_unused]] uint64_t offset, [[maybe_unused]] uint64_t size) const {
#ifdef __linux__
  // On ext4, allocating first halves the time to write and rename a large file. If it fails, the
  // write says why.
  struct statfs system {};
  if (fstatfs(Descriptor(handle_), &system) == 0 && system.f_type == EXT4_SUPER_MAGIC) {
    fallocate(Descriptor(handle_), FALLOC_FL_KEEP_SIZE, static_cast<off_t>(offset),
              static_cast<off_t>(size));
  }
#endif
}

void File::Reserve([[maybe_unused]] uint64_t size) const {
#ifdef __linux__
  Checked([&] {
    const int result = fallocate(Descriptor(handle_), FALLOC_FL_KEEP_SIZE, 0,
                                 static_cast<off_t>(std::max<uint64_t>(size, 1)));
    return result != 0 && errno == EOPNOTSUPP ? 0 : result;
  });
#endif
}

void File::Truncate(uint64_t size) const {
  Checked([&] { return ftruncate(Descriptor(handle_), static_cast<off_t>(size)); });
}

void File::Sync() const {
#ifdef __APPLE__
  // There fsync leaves the data in the drive's cache. Network file systems have nothing more.
  if (fcntl(Descriptor(handle_), F_FULLFSYNC) == 0) {
    return;
  }
#endif
  // A file system that cannot do it has nothing to wait for.
  Checked([this] { return fsync(Descriptor(handle_)) == 0 || errno == EINVAL ? 0 : -1; });
}

void File::SetTimes(const FileStatus& times) const {
  const std::array both = {ToTimespec(times.accessed), ToTimespec(times.modified)};
  Checked([&] { return futimens(Descriptor(handle_), both.data()); });
}

void File::Name(const fs::path& path) const {
  const std::string link = "/proc/self/fd/" + std::to_string(handle_);
  Checked(
      [&] { return linkat(AT_FDCWD, link.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW); });
}

void File::Close() {
  if (close(Descriptor(std::exchange(handle_, kClosed))) != 0) {
    throw std::system_error(errno, std::generic_category());
  }
}

}  // namespace bellevue::support
