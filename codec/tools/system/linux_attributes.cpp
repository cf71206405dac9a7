// Access rights and stamps, which Linux keeps in extended attributes.
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <string_view>
#include <vector>

#include "system/file.h"

namespace bellevue::tools {
namespace {

namespace fs = std::filesystem;

constexpr const char* kStampName = "user.bellevue";
constexpr const char* kAclName = "system.posix_acl_access";
constexpr size_t kKernelLimit = size_t{64} << 10;

// What `get` puts into a buffer, or nothing if it fails.
template <class Get>
std::optional<std::string> Fetch(Get get) {
  std::string buffer(kKernelLimit, '\0');
  const ssize_t size = get(buffer.data(), buffer.size());
  return size < 0 ? std::nullopt : std::optional(buffer.substr(0, size));
}

// These describe the content, which the new file does not share.
bool DescribesContent(std::string_view name) {
  return name == kStampName || name == "security.ima" || name == "security.evm";
}

// The list of access rights comes last, since it may take away the right to set the others.
std::vector<std::string> AttributeNames(const fs::path& path) {
  const std::string list = Fetch([&](char* data, size_t size) {
                             return listxattr(path.c_str(), data, size);
                           }).value_or("");
  std::vector<std::string> names;
  for (size_t at = 0; at < list.size(); at += std::strlen(&list[at]) + 1) {
    names.emplace_back(&list[at]);
  }
  std::erase_if(names, DescribesContent);
  std::partition(names.begin(), names.end(),
                 [](const std::string& name) { return !name.starts_with("system."); });
  return names;
}

bool CopyAttribute(const fs::path& from, int to, const char* name) {
  const auto wanted =
      Fetch([&](char* data, size_t size) { return getxattr(from.c_str(), name, data, size); });
  // A security label may be right already, though this user could not set it.
  return wanted && (fsetxattr(to, name, wanted->data(), wanted->size(), 0) == 0 ||
                    wanted == Fetch([&](char* data, size_t size) {
                      return fgetxattr(to, name, data, size);
                    }));
}

}  // namespace

std::optional<uint64_t> ReadStamp(const fs::path& path) {
  uint64_t stamp = 0;
  const ssize_t size = getxattr(path.c_str(), kStampName, &stamp, sizeof(stamp));
  return size == sizeof(stamp) ? std::optional(stamp) : std::nullopt;
}

void TryToWriteStamp(const fs::path& path, uint64_t stamp) {
  setxattr(path.c_str(), kStampName, &stamp, sizeof(stamp), 0);
}

std::optional<std::string> File::CopyRightsOf(const fs::path& model,
                                              const fs::path& /*own_name*/) const {
  const int file = static_cast<int>(handle_);
  struct stat wanted {};
  if (stat(model.c_str(), &wanted) != 0) {
    return "permissions";
  }
  std::optional<std::string> missing;
  // A change of owner clears the set-ID bits and capabilities, so it comes first.
  if (fchown(file, wanted.st_uid, wanted.st_gid) != 0) {
    [[maybe_unused]] const int group_only = fchown(file, static_cast<uid_t>(-1), wanted.st_gid);
  }
  // The folder's default list has been put on the new file.
  if (fremovexattr(file, kAclName) != 0 && fgetxattr(file, kAclName, nullptr, 0) > 0) {
    missing = "access control list";
  }
  for (const std::string& name : AttributeNames(model)) {
    if (!CopyAttribute(model, file, name.c_str())) {
      missing = name == kAclName ? "access control list" : "extended attribute " + name;
    }
  }
  // Some file systems refuse these calls and give every file the same rights, so the result counts.
  fchmod(file, wanted.st_mode & ALLPERMS);
  struct stat result {};
  if (fstat(file, &result) != 0 || result.st_mode != wanted.st_mode) {
    return "permissions";
  }
  if (result.st_uid != wanted.st_uid) {
    return "owner";
  }
  return result.st_gid != wanted.st_gid ? "group" : missing;
}

}  // namespace bellevue::tools
