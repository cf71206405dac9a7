// Access rights and stamps, which Linux keeps in extended attributes.
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <map>
#include <string_view>
#include <tuple>
#include <vector>

#include "system/file.h"

namespace bellevue::support {
namespace {

namespace fs = std::filesystem;
using Attributes = std::map<std::string, std::string>;

constexpr const char* kStampName = "user.bellevue";

// SMB's client lists none of its own. Those with owners and rules for auditing come first.
constexpr std::array<const char*, 6> kNetworkLists = {"system.cifs_ntsd_full", "system.cifs_ntsd",
                                                      "system.cifs_acl",       "system.nfs4_acl",
                                                      "system.nfs4_dacl",      "system.nfs4_sacl"};

bool IsNetworkList(const std::string& name) { return std::ranges::count(kNetworkLists, name) != 0; }

// Only an administrator may read these.
bool IsForAuditing(std::string_view name) {
  return name == kNetworkLists.front() || name == kNetworkLists.back();
}

// These describe the content, which the new file does not share.
bool DescribesContent(std::string_view name) {
  return name.starts_with(kStampName) || name == "security.ima" || name == "security.evm";
}

// With those of the network lists that are in `names`. Nothing if some cannot be read.
template <class Where, class List, class Get>
std::optional<Attributes> ReadAttributes(Where file, List list, Get get,
                                         std::vector<std::string> names) {
  constexpr size_t kKernelLimit = size_t{64} << 10;
  std::vector<char> buffer(kKernelLimit);
  const ssize_t length = list(file, buffer.data(), buffer.size());
  if (length < 0 && errno != ENOTSUP) {
    return std::nullopt;
  }
  for (ssize_t at = 0; at < length; at += static_cast<ssize_t>(std::strlen(&buffer[at])) + 1) {
    if (!DescribesContent(&buffer[at]) && !IsNetworkList(&buffer[at])) {
      names.emplace_back(&buffer[at]);
    }
  }
  Attributes attributes;
  for (const std::string& name : names) {
    if (const ssize_t size = get(file, name.c_str(), buffer.data(), buffer.size()); size >= 0) {
      attributes[name].assign(buffer.data(), size);
    } else if (errno != ENOTSUP && errno != ENODATA && errno != EINVAL && !IsForAuditing(name)) {
      return std::nullopt;
    }
  }
  return attributes;
}

// But for the flags of an SMB list that say only how it was made, which a server resets.
bool Agree(const std::string& name, const Attributes& wanted, const Attributes& found) {
  const auto value = [&name](const Attributes& attributes) -> std::optional<std::string> {
    constexpr char kAutoInherited = 0x0C;
    if (!attributes.contains(name)) {
      return std::nullopt;
    }
    std::string bytes = attributes.at(name);
    if (name.starts_with("system.cifs_") && bytes.size() > 3) {
      bytes[3] |= kAutoInherited;
    }
    return bytes;
  };
  return value(wanted) == value(found);
}

// What either has. Lists of access rights come last: they may take away the right to set others.
std::vector<std::string> NamesIn(Attributes wanted, const Attributes& found) {
  wanted.insert(found.begin(), found.end());
  std::vector<std::string> names;
  for (const auto& attribute : wanted) {
    names.push_back(attribute.first);
  }
  std::partition(names.begin(), names.end(),
                 [](const auto& name) { return !name.starts_with("system."); });
  return names;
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

// Some file systems refuse these calls and give every file the same rights, so the result counts.
std::optional<std::string> File::CopyRightsOf(const fs::path& model,
                                              const fs::path& /*own_name*/) const {
  const int file = static_cast<int>(handle_);
  struct stat old {};
  struct stat now {};
  if (stat(model.c_str(), &old) != 0) {
    return "permissions";
  }
  // A change of owner clears the set-ID bits and capabilities, so it comes first.
  std::ignore = fchown(file, old.st_uid, old.st_gid);
  if (fstat(file, &now) != 0 || now.st_uid != old.st_uid || now.st_gid != old.st_gid) {
    return now.st_uid != old.st_uid ? "owner" : "group";
  }
  std::vector<std::string> lists(kNetworkLists.begin(), kNetworkLists.end());
  const auto wanted = ReadAttributes(model.c_str(), listxattr, getxattr, lists);
  std::erase_if(lists, [&](const std::string& name) { return !wanted || !wanted->contains(name); });
  const auto read = [&] { return ReadAttributes(file, flistxattr, fgetxattr, lists); };
  std::optional<Attributes> found = read();  // The folder has passed some on.
  if (!wanted || !found) {
    return "extended attributes";
  }
  const auto give = [&](const std::string& name) {
    if (const auto value = wanted->find(name); value != wanted->end()) {
      fsetxattr(file, name.c_str(), value->second.data(), value->second.size(), 0);
    } else {
      fremovexattr(file, name.c_str());
    }
  };
  for (const std::string& name : NamesIn(*wanted, *found)) {
    if (!IsNetworkList(name) && !Agree(name, *wanted, *found)) {
      give(name);
    }
  }
  // A server rewrites its list for a change of permissions, so that list follows it.
  fchmod(file, old.st_mode & ALLPERMS);
  found = read();
  for (const std::string& name : lists) {
    if (found && !Agree(name, *wanted, *found)) {
      give(name);
      found = read();
    }
  }
  if (!found) {
    return "extended attributes";
  }
  for (const std::string& name : NamesIn(*wanted, *found)) {
    if (!Agree(name, *wanted, *found)) {
      return name.starts_with("system.") ? "access control list" : "extended attribute " + name;
    }
  }
  if (fstat(file, &now) != 0 || std::tie(now.st_mode, now.st_uid, now.st_gid) !=
                                    std::tie(old.st_mode, old.st_uid, old.st_gid)) {
    return "permissions";
  }
  return std::nullopt;
}

}  // namespace bellevue::support
