// The calls on files that Windows spells otherwise. Each that fails leaves the cause in errno.
#ifndef BELLEVUE_PLUGIN_SUPPORT_DESCRIPTORS_H_
#define BELLEVUE_PLUGIN_SUPPORT_DESCRIPTORS_H_

#include <fcntl.h>
#include <sys/stat.h>
#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

#include <cerrno>
#include <cstdint>
#include <filesystem>

namespace bellevue::plugin_support {

#ifdef _WIN32
using Status = struct _stat64;

inline int OpenDescriptor(const std::filesystem::path& path, int flags, int /*permissions*/) {
  return _wopen(path.c_str(), flags | _O_BINARY | _O_NOINHERIT, _S_IREAD | _S_IWRITE);
}
inline bool MayWrite(const std::filesystem::path& path) { return _waccess(path.c_str(), 2) == 0; }
inline bool ReadStatus(int file, Status& status) { return _fstat64(file, &status) == 0; }
inline bool Sync(int file) { return _commit(file) == 0; }
inline bool Truncate(int file, int64_t size) { return (errno = _chsize_s(file, size)) == 0; }
inline void SetPermissions(int /*file*/, int /*permissions*/) {}
#else
using Status = struct stat;

inline int OpenDescriptor(const std::filesystem::path& path, int flags, int permissions) {
  return open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY, permissions);
}
inline bool MayWrite(const std::filesystem::path& path) {
  return faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) == 0;
}
inline bool ReadStatus(int file, Status& status) { return fstat(file, &status) == 0; }
inline bool Sync(int file) { return fsync(file) == 0 || errno == EINVAL; }
inline bool Truncate(int file, int64_t size) { return ftruncate(file, size) == 0; }
inline void SetPermissions(int file, int permissions) { fchmod(file, permissions); }
#endif

// Takes the space for a file to grow, so that a full disk is met before any byte changes.
inline bool Reserve([[maybe_unused]] int file, [[maybe_unused]] int64_t size) {
#ifdef __linux__
  return size == 0 || fallocate(file, FALLOC_FL_KEEP_SIZE, 0, size) == 0 || errno == EOPNOTSUPP;
#else
  return true;
#endif
}

}  // namespace bellevue::plugin_support

#endif  // BELLEVUE_PLUGIN_SUPPORT_DESCRIPTORS_H_
