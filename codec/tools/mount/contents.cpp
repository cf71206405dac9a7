#include "mount/contents.h"

#include <sys/xattr.h>

#include <algorithm>

#include "mount/log.h"
#include "mount/names.h"
#include "mount/shown_image.h"

namespace bellevue::tools {
namespace {

// On a Bellevue file that was written through the view, which must read back as it was written.
constexpr const char* kAsStoredMark = "user.bellevue.as-stored";

// What tells a Bellevue file from others.
class Head {
 public:
  explicit Head(int file) : size_(OrErrno(pread(file, bytes_.data(), bytes_.size(), 0))) {}
  explicit Head(const Node& node) : Head(node.file.Reopen(O_RDONLY).number()) {}

  void Resize(uint64_t size) {
    size_ = std::min<uint64_t>(size, bytes_.size());
    std::fill(bytes_.begin() + size_, bytes_.end(), 0);
  }
  void Write(uint64_t offset, Bytes bytes) {
    Resize(std::max<uint64_t>(size_, offset + bytes.size()));
    if (offset < size_) {
      std::copy_n(bytes.begin(), std::min<size_t>(bytes.size(), size_ - offset), &bytes_[offset]);
    }
  }
  [[nodiscard]] bool IsBellevue() const { return Recognize(bytes_.data(), size_); }

 private:
  std::array<uint8_t, BELLEVUE_PROBE_SIZE> bytes_{};
  size_t size_;
};

bool IsMarked(const Node& node) {
  const bool marked = getxattr(node.file.path().c_str(), kAsStoredMark, nullptr, 0) >= 0;
  OrErrno(marked || errno == ENODATA || errno == ENOTSUP ? 0 : -1);
  return marked;
}

// It is `needed` under a name that would have the file decoded.
void Mark(const Node& node, bool needed) {
  const std::string path = node.file.path();
  const auto set = [&path] { return setxattr(path.c_str(), kAsStoredMark, "", 0, 0) == 0; };
  bool done = set();
  if (const mode_t mode = node.file.Status().st_mode; !done && (mode & S_IWUSR) == 0) {
    // A new file may be open for writing, though its permissions forbid that.
    done = chmod(path.c_str(), mode | S_IWUSR) == 0 && set();
    chmod(path.c_str(), mode);
  }
  if (!done && needed) {
    Log(StorePathOf(node),
        "a Bellevue file cannot be named .tga where it can get no extended "
        "attribute; name it .btga, or put it in the store itself");
    ThrowErrno(EPERM);
  }
}

// Logs a failure, and leaves the kernel its cause.
template <class Work>
auto Logged(const Node& node, Work work) {
  try {
    return work();
  } catch (const WriteError& error) {
    Log(StorePathOf(node), error.what());
    throw std::system_error(error.cause());
  } catch (const std::system_error&) {
    throw;
  } catch (const std::exception&) {
    Log(StorePathOf(node), CurrentFailure());
    ThrowErrno(EIO);
  }
}

}  // namespace

struct stat Contents::Status(Node& node) {
  struct stat status = node.file.Status();
  if (node.examined != VersionOfFile(status)) {
    Examine(node);
    node.examined = VersionOfFile(status);
  }
  status.st_ino = node.shown_number;
  if (node.kind == Node::kDecoded) {
    status.st_size = static_cast<off_t>(node.shown_size);
    status.st_blocks = (status.st_size + S_BLKSIZE - 1) / S_BLKSIZE;
  }
  return status;
}

// What cannot be read must still be listed, and deleted.
void Contents::Examine(Node& node) {
  node.kind = Node::kAsStored;
  node.copy.reset();
  try {
    if (!node.format ||
        (node.format == Format::kTga && (!Head(node).IsBellevue() || IsMarked(node)))) {
      return;
    }
    const Format format = *node.format;
    Logged(node, [&] {
      auto image = std::make_unique<ShownImage>(node.file.path(), format);
      if (image->fits()) {
        const std::optional<uint64_t> size = image->Size();
        image.reset();
        node.shown_size = size ? *size : CopyOf(node)->Status().size;
        node.kind = Node::kDecoded;
      }
    });
  } catch (const std::system_error& error) {
    // A new file may be open for writing, though its permissions forbid reading.
    node.kind = error.code() == std::errc::permission_denied ? Node::kAsStored : Node::kDamaged;
  }
}

int Contents::DescriptorOf(const Node& node, Handle& handle) {
  if (!handle.file.is_open()) {
    // A writer must see the head too.
    const int access = (handle.flags & O_ACCMODE) == O_RDONLY ? O_RDONLY : O_RDWR;
    handle.file = node.file.Reopen(access | (handle.flags & O_SYNC));
    handle.copy.reset();
  }
  return handle.file.number();
}

std::shared_ptr<File> Contents::CopyOf(Node& node) {
  constexpr size_t kMostCopies = 256;
  if (std::shared_ptr<File> copy = node.copy.lock()) {
    return copy;
  }
  auto copy = std::make_shared<File>(File::CreateScratch());
  const uint64_t size = Logged(node, [&] {
    ShownImage image(node.file.path(), node.format.value_or(Format::kTga));
    const MemoryBudget::Share share(budget_, image.memory());
    OutputFile output("its copy in TMPDIR", copy->Duplicate());
    image.Write(output);
    output.Commit();
    if (node.kind == Node::kDecoded && output.size() != node.shown_size) {
      throw std::runtime_error("it does not decode to the size that it states");
    }
    return output.size();
  });
  node.copy = copy;

  const std::scoped_lock lock(cache_mutex_);
  cache_.emplace_back(copy, size);
  for (cached_bytes_ += size; cached_bytes_ > cache_bytes_ || cache_.size() > kMostCopies;) {
    cached_bytes_ -= cache_.front().second;
    cache_.pop_front();
  }
  return copy;
}

void Contents::Write(Node& node, Handle& handle, uint64_t offset, Bytes bytes) {
  Expand(node);
  const int file = DescriptorOf(node, handle);
  Head head(file);
  head.Write(offset, bytes);
  if (head.IsBellevue() && !IsMarked(node)) {
    Mark(node, node.format.has_value());
  }
  ++node.changes;
  node.wants_compressing = true;
  node.told.reset();
  for (size_t done = 0; done < bytes.size();) {
    done +=
        OrErrno(pwrite(file, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done)));
  }
}

void Contents::Truncate(Node& node, Handle* handle, uint64_t size) {
  ExpandOrEmpty(node, size == 0);
  Handle own{O_RDWR, {}, {}};
  const int file = DescriptorOf(node, handle != nullptr ? *handle : own);
  Head head(file);
  head.Resize(size);
  if (head.IsBellevue()) {
    Mark(node, node.format.has_value());
  }
  OrErrno(ftruncate(file, static_cast<off_t>(size)));
  node.wants_compressing = true;
  node.examined.reset();
}

void Contents::KeepAsStoredUnder(const Node& node, const std::string& name) {
  if (ShownFormatOf(name) && S_ISREG(node.file.Status().st_mode) && Head(node).IsBellevue()) {
    Mark(node, true);
  }
}

void Contents::ExpandOrEmpty(Node& node, bool empty) {
  Status(node);
  if (node.kind == Node::kAsStored || (empty && node.format == Format::kTga)) {
    return;
  }
  if (node.kind == Node::kDamaged && !empty) {
    ThrowErrno(EIO);
  }
  const std::shared_ptr<File> copy = empty ? nullptr : CopyOf(node);
  while (!Logged(node, [&] { return TryToExpand(node, copy.get()); })) {
  }
  node.format = node.format == Format::kTga ? node.format : std::nullopt;
  node.wants_compressing = true;
  node.examined.reset();
  node.told.reset();
  Status(node);
}

// False if the file has lost its name meanwhile.
bool Contents::TryToExpand(Node& node, const File* copy) {
  const auto fill = [copy](FileReplacement& file) {
    if (copy != nullptr) {
      InputFile source(copy->Duplicate());
      source.Send(0, source.Size(), [&file](Bytes bytes) { file.WriteAt(file.size(), bytes); });
    }
  };
  const std::optional<Place> place = tree_.PlaceOf(node);
  const struct stat old = node.file.Status();
  if (!place && old.st_nlink != 0) {
    ThrowErrno(ESTALE);
  }
  if (!place) {  // It was deleted while it was open.
    const File scratch = File::CreateScratch();
    FileReplacement file("a scratch file in TMPDIR", scratch.Duplicate());
    fill(file);
    file.Commit();
    std::ignore = scratch.CopyRightsOf(node.file.path(), {});
    scratch.SetTimes(StatusOf(node.file.path()).value_or(FileStatus()));
    tree_.Rebind(node, Descriptor(OrErrno(dup(static_cast<int>(scratch.handle())))));
    return true;
  }
  const std::string name = AliasOf(place->name).value_or(place->name);
  FileReplacement file(place->folder.path() + '/' + name,
                       {.heeds_protection = false,
                        .times = StatusUnlessMissing(place->path()),
                        .model = place->path()});
  fill(file);
  file.ReadBack();  // It waits for the disk now, and not with every name held.
  return tree_.Replace(node, *place, name, [&] {
    if (name != place->name && place->folder.Find(name).is_open()) {
      ThrowErrno(ESTALE);  // Another program has just put a file of that name in the store.
    }
    file.Commit();
    if (name != place->name) {
      fsync(place->folder.Reopen(O_RDONLY).number());
      unlinkat(place->folder.number(), place->name.c_str(), 0);  // Or else it stays hidden.
    }
  });
}

}  // namespace bellevue::tools
