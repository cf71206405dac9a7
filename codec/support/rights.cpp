#include "rights.h"

#if defined(__linux__)
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

namespace bellevue::plugin_support {
namespace {

using Attributes = std::map<std::string, std::string>;

std::optional<Attributes> ReadAttributes(int file) {
  constexpr size_t kKernelLimit = size_t{64} << 10;
  std::vector<char> names(kKernelLimit);
  std::vector<char> value(kKernelLimit);
  const ssize_t length = flistxattr(file, names.data(), names.size());
  if (length < 0 && errno != ENOTSUP) {
    return std::nullopt;
  }
  Attributes attributes;
  for (ssize_t at = 0; at < length; at += static_cast<ssize_t>(std::strlen(&names[at])) + 1) {
    const ssize_t size = fgetxattr(file, &names[at], value.data(), value.size());
    if (size < 0) {
      return std::nullopt;
    }
    attributes[&names[at]].assign(value.data(), size);
  }
  return attributes;
}

void WriteAttributes(int file, const Attributes& attributes) {
  for (const auto& inherited : ReadAttributes(file).value_or(Attributes())) {
    if (!attributes.contains(inherited.first)) {
      fremovexattr(file, inherited.first.c_str());
    }
  }
  for (const auto& [name, value] : attributes) {
    fsetxattr(file, name.c_str(), value.data(), value.size(), 0);
  }
}

struct Rights {
  bool operator==(const Rights&) const = default;

  uid_t owner;
  gid_t group;
  mode_t permissions;
  Attributes attributes;
};

std::optional<Rights> ReadRights(int file) {
  struct stat status {};
  const std::optional<Attributes> attributes = ReadAttributes(file);
  if (!attributes || fstat(file, &status) != 0) {
    return std::nullopt;
  }
  return Rights{status.st_uid, status.st_gid, status.st_mode & ALLPERMS, *attributes};
}

}  // namespace

bool CopyRights(int from, int to) {
  const std::optional<Rights> rights = ReadRights(from);
  if (!rights) {
    return false;
  }
  // The result is what counts: a file system without owners refuses these, yet has nothing to lose.
  std::ignore = fchown(to, rights->owner, rights->group);
  WriteAttributes(to, rights->attributes);
  fchmod(to, rights->permissions);
  return ReadRights(to) == rights;
}

}  // namespace bellevue::plugin_support
#else
// They are never taken for copied, so the caller writes into the file that has them.
bool bellevue::plugin_support::CopyRights(int /*from*/, int /*to*/) { return false; }
#endif
