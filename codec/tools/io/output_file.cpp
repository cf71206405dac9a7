#include "io/output_file.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/xattr.h>

#include <cstdio>
#include <cstring>
#include <random>

#include "io/failure.h"

namespace bellevue::tools {
namespace {

namespace fs = std::filesystem;

constexpr size_t kBufferBytes = size_t{256} << 10;
constexpr mode_t kNewFileMode = 0666;
constexpr int kMaxLinkDepth = 40;

fs::path FolderOf(const fs::path& file) {
  return file.has_parent_path() ? file.parent_path() : ".";
}

// The file that `path` leads to, which need not exist. Empty for names such as /dev/stdout, which
// stand for a file that is already open, and for a loop of links.
fs::path FollowLinks(fs::path path) {
  std::error_code error;
  for (int depth = 0; fs::is_symlink(path, error); ++depth) {
    const fs::path folder = fs::canonical(FolderOf(path), error);
    if (depth == kMaxLinkDepth || folder.string().starts_with("/proc/")) {
      return {};
    }
    path = folder / fs::read_symlink(path, error);
  }
  return path;
}

fs::path TemporaryNameBeside(const fs::path& file) {
  std::random_device random;
  return FolderOf(file) /
         (".bellevue-" + std::to_string(random()) + std::to_string(random()) + ".tmp");
}

// Access control lists are extended attributes.
void CopyExtendedAttributes(const fs::path& from, int to) {
  constexpr size_t kKernelLimit = size_t{64} << 10;
  std::vector<char> names(kKernelLimit);
  std::vector<char> value(kKernelLimit);
  const ssize_t length = listxattr(from.c_str(), names.data(), names.size());
  for (ssize_t at = 0; at < length; at += static_cast<ssize_t>(std::strlen(&names[at])) + 1) {
    const ssize_t size = getxattr(from.c_str(), &names[at], value.data(), value.size());
    if (size >= 0) {
      fsetxattr(to, &names[at], value.data(), size, 0);
    }
  }
}

// As far as this user and this file system allow.
void InheritPermissions(const fs::path& from, int to) {
  struct stat old {};
  if (stat(from.c_str(), &old) != 0) {
    return;
  }
  if (fchown(to, old.st_uid, old.st_gid) != 0) {
    [[maybe_unused]] const int group_only = fchown(to, static_cast<uid_t>(-1), old.st_gid);
  }
  CopyExtendedAttributes(from, to);
  fchmod(to, old.st_mode & ALLPERMS);
}

bool Identify(const std::string& path, int standard_stream, struct stat& status) {
  return (path == "-" ? fstat(standard_stream, &status) : stat(path.c_str(), &status)) == 0;
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  struct stat status {};
  const bool exists = Identify(path_, STDOUT_FILENO, status);
  if (path_ != "-" && (!exists || S_ISREG(status.st_mode))) {
    destination_ = FollowLinks(path_);
  }
  if (!destination_.empty()) {
    OpenTemporary();
    return;
  }
  const int flags = O_WRONLY | O_CLOEXEC | O_NOCTTY | (S_ISREG(status.st_mode) ? O_APPEND : 0);
  file_ = Descriptor(path_ == "-" ? dup(STDOUT_FILENO) : open(path_.c_str(), flags));
  Require(file_.is_open());
  if (isatty(file_.get()) != 0) {
    throw Failure("an image is not written to a terminal; redirect the output or name a file");
  }
}

OutputFile::~OutputFile() {
  if (!temporary_.empty()) {
    unlink(temporary_.c_str());
  }
}

void OutputFile::OpenTemporary() {
  // A file without a name leaves nothing behind even after SIGKILL. Naming it later needs /proc.
  if (access("/proc/self/fd", X_OK) == 0) {
    const fs::path folder = FolderOf(destination_);
    file_ = Descriptor(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, kNewFileMode));
  }
  if (!file_.is_open()) {
    const fs::path name = TemporaryNameBeside(destination_);
    file_ = Descriptor(open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, kNewFileMode));
    Require(file_.is_open());
    temporary_ = name;
  }
  InheritPermissions(destination_, file_.get());
  struct statfs system {};
  preallocates_ = fstatfs(file_.get(), &system) == 0 && system.f_type == EXT4_SUPER_MAGIC;
}

void OutputFile::Require(bool success) const {
  if (!success) {
    const std::string reason = SystemReason();
    CheckForStop();
    throw Failure("cannot write " + (path_ == "-" ? "standard output" : path_) + ": " + reason);
  }
}

void OutputFile::Write(Bytes bytes) {
  size_ += bytes.size();
  if (pending_.size() + bytes.size() > kBufferBytes) {
    Flush();
  }
  if (bytes.size() > kBufferBytes) {
    WriteThrough(bytes);
  } else {
    pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  }
}

void OutputFile::WriteThrough(Bytes bytes) {
  // On ext4, allocating first halves the time to write and rename a large file. If it fails, the
  // write says why.
  if (preallocates_ && size_ > kBufferBytes && !bytes.empty()) {
    fallocate(file_.get(), FALLOC_FL_KEEP_SIZE, written_, static_cast<off_t>(bytes.size()));
  }
  Require(file_.WriteAll(bytes));
  written_ += static_cast<off_t>(bytes.size());
}

void OutputFile::Flush() {
  WriteThrough(pending_);
  pending_.clear();
}

InputFile OutputFile::SyncAndReadBack() {
  Flush();
  Require(fsync(file_.get()) == 0);
  Descriptor copy(dup(file_.get()));
  Require(copy.is_open());
  return InputFile(std::move(copy));
}

void OutputFile::Commit() {
  Flush();
  if (!destination_.empty() && temporary_.empty()) {
    const std::string open_file = "/proc/self/fd/" + std::to_string(file_.get());
    const fs::path name = TemporaryNameBeside(destination_);
    Require(linkat(AT_FDCWD, open_file.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0);
    temporary_ = name;
  }
  // Network file systems report a full disk only here.
  Require(file_.Close());
  if (!destination_.empty()) {
    Require(std::rename(temporary_.c_str(), destination_.c_str()) == 0);
    temporary_.clear();
  }
}

bool IsSameFile(const std::string& input, const std::string& output) {
  struct stat in {};
  struct stat out {};
  return Identify(input, STDIN_FILENO, in) && Identify(output, STDOUT_FILENO, out) &&
         S_ISREG(in.st_mode) && in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

}  // namespace bellevue::tools
