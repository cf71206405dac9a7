// Access rights and stamps on macOS.
#include <copyfile.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <system_error>

#include "system/file.h"

namespace bellevue::support {
namespace {

namespace fs = std::filesystem;

constexpr const char* kStampName = "user.bellevue";

}  // namespace

std::optional<uint64_t> ReadStamp(const fs::path& path) {
  uint64_t stamp = 0;
  const ssize_t size = getxattr(path.c_str(), kStampName, &stamp, sizeof(stamp), 0, 0);
  return size == sizeof(stamp) ? std::optional(stamp) : std::nullopt;
}

void TryToWriteStamp(const fs::path& path, uint64_t stamp) {
  setxattr(path.c_str(), kStampName, &stamp, sizeof(stamp), 0, 0);
}

std::optional<std::string> File::CopyRightsOf(const fs::path& model,
                                              const fs::path& /*own_name*/) const {
  const int file = static_cast<int>(handle_);
  File source;
  struct stat wanted {};
  try {
    source = OpenToRead(model);
  } catch (const std::system_error&) {
    return "permissions";
  }
  const int from = static_cast<int>(source.handle_);
  if (fstat(from, &wanted) != 0) {
    return "permissions";
  }
  if (fchown(file, wanted.st_uid, wanted.st_gid) != 0) {
    return "owner or group";
  }
  if (fcopyfile(from, file, nullptr, COPYFILE_XATTR | COPYFILE_ACL) != 0) {
    return "extended attributes or access control list";
  }
  fremovexattr(file, kStampName, 0);  // It describes the old content.
  if (fchmod(file, wanted.st_mode & ALLPERMS) != 0) {
    return "permissions";
  }
  return std::nullopt;
}

}  // namespace bellevue::support
