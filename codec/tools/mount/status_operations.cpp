// Sizes, times, rights and extended attributes.
#include <sys/statvfs.h>
#include <sys/xattr.h>

#include <climits>
#include <cstring>

#include "mount/operations.h"

namespace bellevue::tools {
namespace {

constexpr size_t kMostAttributeBytes = size_t{64} << 10;

void GetStatus(const Call& call, fuse_ino_t id, fuse_file_info* /*file*/) {
  Node& node = call.NodeOf(id);
  const std::scoped_lock lock(node.mutex);
  const struct stat status = call.Tell(node);
  fuse_reply_attr(call.request(), &status, kTrustSeconds);
}

// Runs `change` on the path of a node's file.
template <class Change>
void ChangeStatus(const Call& call, Node& node, Change change) {
  const struct stat before = node.file.Status();
  const auto names = call.mount.tree.HoldNames();  // Replacing a file sets its folder's time back.
  change(node.file.path().c_str());
  call.Changed(node, before);
}

void SetStatus(const Call& call, fuse_ino_t id, struct stat* wanted, int parts,
               fuse_file_info* file) {
  const auto asks = [parts](int part) { return (parts & part) != 0; };
  const auto time = [&](int given, int now, const timespec& value) {
    return asks(now) ? timespec{0, UTIME_NOW} : asks(given) ? value : timespec{0, UTIME_OMIT};
  };
  Node& node = call.NodeOf(id);
  const std::scoped_lock lock(node.mutex);
  if (asks(FUSE_SET_ATTR_SIZE)) {
    call.mount.contents.Truncate(
        node, file != nullptr ? reinterpret_cast<Handle*>(file->fh) : nullptr, wanted->st_size);
  }
  ChangeStatus(call, node, [&](const char* path) {
    if (asks(FUSE_SET_ATTR_UID | FUSE_SET_ATTR_GID)) {
      OrErrno(chown(path, asks(FUSE_SET_ATTR_UID) ? wanted->st_uid : -1,
                    asks(FUSE_SET_ATTR_GID) ? wanted->st_gid : -1));
    }
    if (asks(FUSE_SET_ATTR_MODE)) {
      OrErrno(chmod(path, wanted->st_mode));
    }
    // Truncating has set the time, as a user who is not the owner could not.
    if (asks(FUSE_SET_ATTR_ATIME | FUSE_SET_ATTR_MTIME) && !asks(FUSE_SET_ATTR_SIZE)) {
      const std::array times = {
          time(FUSE_SET_ATTR_ATIME, FUSE_SET_ATTR_ATIME_NOW, wanted->st_atim),
          time(FUSE_SET_ATTR_MTIME, FUSE_SET_ATTR_MTIME_NOW, wanted->st_mtim)};
      OrErrno(utimensat(AT_FDCWD, path, times.data(), 0));
    }
  });
  const struct stat status = call.Tell(node);
  fuse_reply_attr(call.request(), &status, kTrustSeconds);
}

void ReadLink(const Call& call, fuse_ino_t id) {
  std::string target(PATH_MAX, '\0');
  OrErrno(readlinkat(call.NodeOf(id).file.number(), "", target.data(), target.size()));
  fuse_reply_readlink(call.request(), target.c_str());
}

void GetSpace(const Call& call, fuse_ino_t /*id*/) {
  struct statvfs space {};
  OrErrno(fstatvfs(call.mount.tree.root().file.number(), &space));
  fuse_reply_statfs(call.request(), &space);
}

// With no room, the question is how much it takes.
void ReplyWithin(const Call& call, size_t room, std::string_view bytes) {
  if (room == 0) {
    fuse_reply_xattr(call.request(), bytes.size());
  } else if (bytes.size() > room) {
    ThrowErrno(ERANGE);
  } else {
    fuse_reply_buf(call.request(), bytes.data(), bytes.size());
  }
}

void RefuseOwn(std::string_view name, int cause) {
  if (name.starts_with(kOwnAttributes)) {
    ThrowErrno(cause);
  }
}

void GetAttribute(const Call& call, fuse_ino_t id, const char* name, size_t room) {
  RefuseOwn(name, ENODATA);
  Node& node = call.NodeOf(id);
  const std::scoped_lock lock(node.mutex);
  std::string value(room, '\0');
  const size_t size = OrErrno(getxattr(node.file.path().c_str(), name, value.data(), room));
  value.resize(size);
  ReplyWithin(call, room, value);
}

void ListAttributes(const Call& call, fuse_ino_t id, size_t room) {
  Node& node = call.NodeOf(id);
  const std::scoped_lock lock(node.mutex);
  std::string all(kMostAttributeBytes, '\0');
  all.resize(OrErrno(listxattr(node.file.path().c_str(), all.data(), all.size())));
  std::string shown;
  for (size_t at = 0; at < all.size(); at += std::strlen(&all[at]) + 1) {
    if (const std::string_view name = &all[at]; !name.starts_with(kOwnAttributes)) {
      shown.append(name).push_back('\0');
    }
  }
  ReplyWithin(call, room, shown);
}

void SetAttribute(const Call& call, fuse_ino_t id, const char* name, const char* value, size_t size,
                  int flags) {
  RefuseOwn(name, ENOTSUP);
  Node& node = call.NodeOf(id);
  const std::scoped_lock lock(node.mutex);
  ChangeStatus(call, node,
               [&](const char* path) { OrErrno(setxattr(path, name, value, size, flags)); });
  call.Succeed();
}

void RemoveAttribute(const Call& call, fuse_ino_t id, const char* name) {
  RefuseOwn(name, ENODATA);
  Node& node = call.NodeOf(id);
  const std::scoped_lock lock(node.mutex);
  ChangeStatus(call, node, [&](const char* path) { OrErrno(removexattr(path, name)); });
  call.Succeed();
}

}  // namespace

void AddStatusOperations(fuse_lowlevel_ops& operations) {
  operations.getattr = Answer<GetStatus>;
  operations.setattr = Answer<SetStatus>;
  operations.readlink = Answer<ReadLink>;
  operations.statfs = Answer<GetSpace>;
  operations.getxattr = Answer<GetAttribute>;
  operations.listxattr = Answer<ListAttributes>;
  operations.setxattr = Answer<SetAttribute>;
  operations.removexattr = Answer<RemoveAttribute>;
}

}  // namespace bellevue::tools
