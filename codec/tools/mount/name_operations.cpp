// Finding, listing, making, renaming and removing names.
#include <sched.h>

#include <cstdio>

#include "mount/names.h"
#include "mount/operations.h"

namespace bellevue::tools {
namespace {

using Listing = std::vector<Tree::Entry>;

Tree::Reference FindOrFail(const Call& call, fuse_ino_t folder, const char* name) {
  Tree::Reference node = call.mount.tree.Find(call.NodeOf(folder), name);
  if (!node) {
    ThrowErrno(ENOENT);
  }
  return node;
}

void LookUp(const Call& call, fuse_ino_t folder, const char* name) {
  const Tree::Reference node = FindOrFail(call, folder, name);
  Tree::Reference for_kernel = call.mount.tree.Retain(*node);
  const std::scoped_lock lock(node->mutex);
  const fuse_entry_param entry = call.EntryOf(*node);
  if (fuse_reply_entry(call.request(), &entry) == 0) {
    std::ignore = for_kernel.release();
  }
}

void ForgetNode(const Call& call, fuse_ino_t id, uint64_t count) {
  call.mount.tree.Forget(call.NodeOf(id), count);
  fuse_reply_none(call.request());
}

void OpenFolder(const Call& call, fuse_ino_t /*id*/, fuse_file_info* file) {
  auto listing = std::make_unique<Listing>();
  file->fh = reinterpret_cast<uint64_t>(listing.get());
  if (fuse_reply_open(call.request(), file) == 0) {
    std::ignore = listing.release();
  }
}

void ReadFolder(const Call& call, fuse_ino_t id, size_t room, off_t offset, fuse_file_info* file) {
  Listing& listing = *reinterpret_cast<Listing*>(file->fh);
  if (offset == 0 || listing.empty()) {
    listing = call.mount.tree.List(call.NodeOf(id));
  }
  std::string reply(room, '\0');
  size_t size = 0;
  for (auto next = static_cast<size_t>(offset); next < listing.size(); ++next) {
    struct stat status {};
    status.st_ino = listing[next].number;
    status.st_mode = listing[next].type;
    const size_t more =
        fuse_add_direntry(call.request(), &reply[size], room - size, listing[next].name.c_str(),
                          &status, static_cast<off_t>(next + 1));
    if (more > room - size) {
      break;
    }
    size += more;
  }
  fuse_reply_buf(call.request(), reply.data(), size);
}

void SyncFolder(const Call& call, fuse_ino_t id, int /*data_only*/, fuse_file_info* /*file*/) {
  OrErrno(fsync(call.NodeOf(id).file.Reopen(O_RDONLY).number()));
  call.Succeed();
}

void ReleaseFolder(const Call& call, fuse_ino_t /*id*/, fuse_file_info* file) {
  delete reinterpret_cast<Listing*>(file->fh);
  call.Succeed();
}

// A file named a.png.btga would come back as a.png.
void RefuseReserved(const char* name) {
  if (AliasOf(name)) {
    ThrowErrno(EPERM);
  }
}

// Runs `make` in the folder as the caller would: with that user's umask, and for that owner.
template <class Make>
void MakeName(const Call& call, fuse_ino_t id, const char* name, Make make) {
  thread_local const bool has_own_umask = unshare(CLONE_FS) == 0;
  const fuse_ctx& caller = *fuse_req_ctx(call.request());
  const Descriptor& folder = call.NodeOf(id).file;
  RefuseReserved(name);
  const auto names = call.mount.tree.HoldNames();
  if (HasAliased(folder, name)) {
    ThrowErrno(EEXIST);
  }
  if (has_own_umask) {
    umask(caller.umask);
  }
  OrErrno(make(folder.number(), has_own_umask ? ~mode_t{0} : ~caller.umask));
  if (geteuid() == 0 && (caller.uid != 0 || caller.gid != getegid())) {
    const gid_t group = (folder.Status().st_mode & S_ISGID) != 0 ? -1 : caller.gid;
    std::ignore = fchownat(folder.number(), name, caller.uid, group, AT_SYMLINK_NOFOLLOW);
  }
}

// For another user, root makes no file that runs as root, even for a moment.
mode_t FileMode(const Call& call, mode_t mode) {
  return fuse_req_ctx(call.request())->uid == geteuid() ? mode : mode & ~(S_ISUID | S_ISGID);
}

void MakeFolder(const Call& call, fuse_ino_t id, const char* name, mode_t mode) {
  MakeName(call, id, name,
           [&](int folder, mode_t mask) { return mkdirat(folder, name, mode & mask); });
  LookUp(call, id, name);
}

void MakeSpecial(const Call& call, fuse_ino_t id, const char* name, mode_t mode, dev_t device) {
  MakeName(call, id, name, [&](int folder, mode_t mask) {
    return mknodat(folder, name, FileMode(call, mode) & mask, device);
  });
  LookUp(call, id, name);
}

void MakeSymbolicLink(const Call& call, const char* target, fuse_ino_t id, const char* name) {
  MakeName(call, id, name, [&](int folder, mode_t) { return symlinkat(target, folder, name); });
  LookUp(call, id, name);
}

void MakeFile(const Call& call, fuse_ino_t id, const char* name, mode_t mode,
              fuse_file_info* file) {
  auto handle = std::make_unique<Handle>();
  handle->flags = file->flags;
  try {
    MakeName(call, id, name, [&](int folder, mode_t mask) {
      const int flags = O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC | (file->flags & O_SYNC);
      handle->file = Descriptor(openat(folder, name, flags, FileMode(call, mode) & mask));
      return handle->file.number();
    });
  } catch (const std::system_error& error) {
    // It has just appeared in the store. The kernel looks again, and checks that file's rights.
    ThrowErrno(error.code().value() == EEXIST ? ESTALE : error.code().value());
  }
  const Tree::Reference node = FindOrFail(call, id, name);
  Tree::Reference for_kernel = call.mount.tree.Retain(*node);
  const std::scoped_lock lock(node->mutex);
  const fuse_entry_param entry = call.EntryOf(*node);
  file->fh = reinterpret_cast<uint64_t>(handle.get());
  if (fuse_reply_create(call.request(), &entry, file) == 0) {
    ++node->handles;
    std::ignore = handle.release();
    std::ignore = for_kernel.release();
  }
}

void MakeLink(const Call& call, fuse_ino_t id, fuse_ino_t folder, const char* name) {
  Node& node = call.NodeOf(id);
  RefuseReserved(name);
  {
    // Only what is shown as stored can be changed through one name and seen through another.
    const std::scoped_lock lock(node.mutex);
    call.mount.contents.Expand(node);
    Contents::KeepAsStoredUnder(node, name);
    const struct stat before = node.file.Status();
    const auto names = call.mount.tree.HoldNames();
    OrErrno(linkat(AT_FDCWD, node.file.path().c_str(), call.NodeOf(folder).file.number(), name,
                   AT_SYMLINK_FOLLOW));
    node.wants_compressing = false;
    call.Changed(node, before);
  }
  LookUp(call, folder, name);
}

bool RemoveAliased(const Descriptor& folder, const std::string& name) {
  return HasAliased(folder, name) &&
         OrErrno(unlinkat(folder.number(), StoredNameOf(name).c_str(), 0)) == 0;
}

// A file that this one hides goes first, or it would show.
template <int kFlags>
void RemoveName(const Call& call, fuse_ino_t id, const char* name) {
  const Descriptor& folder = call.NodeOf(id).file;
  const auto names = call.mount.tree.HoldNames();
  const bool aliased = kFlags == 0 && RemoveAliased(folder, name);
  OrErrno(unlinkat(folder.number(), name, kFlags) == 0 || (aliased && errno == ENOENT) ? 0 : -1);
  call.Succeed();
}

// Sees to it that a node shows the same bytes under a new name. True if it is to stay an alias.
bool PrepareForName(const Call& call, Node& node, const std::string& name, bool may_be_alias) {
  call.mount.contents.Status(node);
  if (node.kind != Node::kAsStored) {
    if (node.format == Format::kTga && ShownFormatOf(name) == Format::kTga) {
      return false;
    }
    if (may_be_alias && MayBeAlias(name) && node.format == ShownFormatOf(StoredNameOf(name))) {
      return true;
    }
    call.mount.contents.Expand(node);
  }
  Contents::KeepAsStoredUnder(node, name);
  return false;
}

void TakeName(const Call& call, Node& node, const std::string& stored, const struct stat& before) {
  if (S_ISREG(before.st_mode)) {
    node.format = ShownFormatOf(stored);
    node.wants_compressing = node.kind == Node::kAsStored;
  }
  call.Changed(node, before);
}

void Rename(const Call& call, fuse_ino_t from_id, const char* from, fuse_ino_t to_id,
            const char* to, unsigned flags) {
  const Descriptor& source = call.NodeOf(from_id).file;
  const Descriptor& target = call.NodeOf(to_id).file;
  RefuseReserved(to);
  const Tree::Reference node = FindOrFail(call, from_id, from);
  const Tree::Reference other = call.mount.tree.Find(call.NodeOf(to_id), to);
  if (other && (flags & RENAME_NOREPLACE) != 0) {
    ThrowErrno(EEXIST);
  }
  if (other == node) {
    call.Succeed();
    return;
  }
  const bool exchanges = other && (flags & RENAME_EXCHANGE) != 0;
  std::mutex none;
  const std::scoped_lock lock(node->mutex, other ? other->mutex : none);
  // One call must do it, so an alias cannot replace a file that has the name itself.
  const bool alias = PrepareForName(call, *node, to, !exchanges && !target.Find(to).is_open());
  if (exchanges) {
    PrepareForName(call, *other, from, false);
  }
  const struct stat before = node->file.Status();
  const std::string stored = alias ? StoredNameOf(to) : to;
  const auto names = call.mount.tree.HoldNames();
  if (!alias && !exchanges && !S_ISDIR(before.st_mode)) {
    RemoveAliased(source, from);
  }
  OrErrno(renameat2(source.number(), alias ? StoredNameOf(from).c_str() : from, target.number(),
                    stored.c_str(), flags));
  if (!alias && HasAliased(target, to)) {
    unlinkat(target.number(), StoredNameOf(to).c_str(), 0);  // Or else it stays hidden.
  }
  TakeName(call, *node, stored, before);
  if (exchanges) {
    TakeName(call, *other, from, other->file.Status());
  }
  call.Succeed();
}

}  // namespace

void AddNameOperations(fuse_lowlevel_ops& operations) {
  operations.lookup = Answer<LookUp>;
  operations.forget = Answer<ForgetNode>;
  operations.opendir = Answer<OpenFolder>;
  operations.readdir = Answer<ReadFolder>;
  operations.fsyncdir = Answer<SyncFolder>;
  operations.releasedir = Answer<ReleaseFolder>;
  operations.mkdir = Answer<MakeFolder>;
  operations.mknod = Answer<MakeSpecial>;
  operations.symlink = Answer<MakeSymbolicLink>;
  operations.create = Answer<MakeFile>;
  operations.link = Answer<MakeLink>;
  operations.unlink = Answer<RemoveName<0>>;
  operations.rmdir = Answer<RemoveName<AT_REMOVEDIR>>;
  operations.rename = Answer<Rename>;
}

}  // namespace bellevue::tools
