// Opening, reading and writing.
#include <vector>

#include "mount/operations.h"

namespace bellevue::tools {
namespace {

Handle& HandleOf(const fuse_file_info* file) { return *reinterpret_cast<Handle*>(file->fh); }

void OpenFile(const Call& call, fuse_ino_t id, fuse_file_info* file) {
  Node& node = call.NodeOf(id);
  const std::scoped_lock lock(node.mutex);
  if (node.kind == Node::kDamaged) {
    node.examined.reset();  // The cause may have passed, and if not it is logged again.
  }
  const Version now = VersionOfFile(call.mount.contents.Status(node));
  // The kernel then looks the name up again, but only once.
  node.was_stale = !node.was_stale && node.told && node.told != now;
  if (node.was_stale) {
    ThrowErrno(ESTALE);
  }
  if (node.kind == Node::kDamaged && (file->flags & O_ACCMODE) == O_RDONLY) {
    ThrowErrno(EIO);
  }
  auto handle = std::make_unique<Handle>();
  handle->flags = file->flags;
  if (node.kind == Node::kAsStored) {
    Contents::DescriptorOf(node, *handle);
  }
  file->keep_cache = std::exchange(node.cached, now) == now ? 1 : 0;
  file->noflush = (file->flags & O_ACCMODE) == O_RDONLY ? 1 : 0;
  file->fh = reinterpret_cast<uint64_t>(handle.get());
  if (fuse_reply_open(call.request(), file) == 0) {
    ++node.handles;
    std::ignore = handle.release();
  }
}

void ReadFile(const Call& call, fuse_ino_t id, size_t size, off_t offset, fuse_file_info* file) {
  Node& node = call.NodeOf(id);
  Handle& handle = HandleOf(file);
  std::unique_lock lock(node.mutex);
  call.mount.contents.Status(node);
  if (node.kind == Node::kDamaged) {
    ThrowErrno(EIO);
  }
  std::shared_ptr<File> copy;
  if (node.kind == Node::kDecoded) {
    copy = handle.copy = call.mount.contents.CopyOf(node);
  }
  fuse_bufvec data{1, 0, 0, {}};
  fuse_buf& piece = data.buf[0];
  piece.size = size;
  piece.flags = static_cast<fuse_buf_flags>(FUSE_BUF_IS_FD | FUSE_BUF_FD_SEEK);
  piece.fd = copy ? static_cast<int>(copy->handle()) : Contents::DescriptorOf(node, handle);
  piece.pos = offset;
  lock.unlock();
  fuse_reply_data(call.request(), &data, {});
}

void WriteFile(const Call& call, fuse_ino_t id, const char* data, size_t size, off_t offset,
               fuse_file_info* file) {
  Node& node = call.NodeOf(id);
  const std::scoped_lock lock(node.mutex);
  call.mount.contents.Write(node, HandleOf(file), offset,
                            {reinterpret_cast<const uint8_t*>(data), size});
  fuse_reply_write(call.request(), size);
}

// A network file system reports a full disk only on closing.
void FlushFile(const Call& call, fuse_ino_t id, fuse_file_info* file) {
  const std::scoped_lock lock(call.NodeOf(id).mutex);
  if (const Descriptor& stored = HandleOf(file).file; stored.is_open()) {
    OrErrno(close(OrErrno(dup(stored.number()))));
  }
  call.Succeed();
}

void SyncFile(const Call& call, fuse_ino_t id, int /*data_only*/, fuse_file_info* file) {
  Node& node = call.NodeOf(id);
  const std::scoped_lock lock(node.mutex);
  OrErrno(fsync(node.kind == Node::kAsStored ? Contents::DescriptorOf(node, HandleOf(file))
                                             : node.file.Reopen(O_RDONLY).number()));
  call.Succeed();
}

void ReleaseFile(const Call& call, fuse_ino_t id, fuse_file_info* file) {
  Node& node = call.NodeOf(id);
  const std::scoped_lock lock(node.mutex);
  delete &HandleOf(file);
  --node.handles;
  call.Consider(node);
  call.Succeed();
}

}  // namespace

void AddFileOperations(fuse_lowlevel_ops& operations) {
  operations.open = Answer<OpenFile>;
  operations.read = Answer<ReadFile>;
  operations.write = Answer<WriteFile>;
  operations.flush = Answer<FlushFile>;
  operations.fsync = Answer<SyncFile>;
  operations.release = Answer<ReleaseFile>;
}

}  // namespace bellevue::tools
