#include "file_replacement.h"

#include <cerrno>
#include <random>
#include <system_error>
#include <utility>
#include <vector>

#include "descriptors.h"
#include "rights.h"

namespace bellevue::plugin_support {
namespace {

namespace fs = std::filesystem;

constexpr int kUsualPermissions = 0666;
constexpr int kOwnerOnly = 0600;

// Both hosts give names in UTF-8.
fs::path FromUtf8(const std::string& name) { return std::u8string(name.begin(), name.end()); }

std::string ToUtf8(const fs::path& path) {
  const std::u8string name = path.u8string();
  return {name.begin(), name.end()};
}

// The file that `name` leads to, which need not exist. Empty for what is no regular file, for a
// name that stands for a file that is already open, and for a name that leads nowhere.
fs::path FindTarget(const fs::path& name) {
  std::error_code error;
  const fs::file_type type = fs::status(name, error).type();
  if (type != fs::file_type::regular && type != fs::file_type::not_found) {
    return {};
  }
  for (fs::path path = fs::absolute(name, error); path.has_filename();) {
    const fs::path folder = fs::canonical(path.parent_path(), error);
    if (error || ToUtf8(folder).starts_with("/proc/") || folder == "/dev/fd") {
      break;
    }
    const fs::path link = fs::read_symlink(path, error);
    if (error) {
      return folder / path.filename();
    }
    path = folder / link;
  }
  return {};
}

}  // namespace

FileReplacement::FileReplacement(std::string path)
    : path_(std::move(path)), target_(FindTarget(FromUtf8(path_))) {
  if (target_.empty()) {
    draft_ = Open(FromUtf8(path_), O_WRONLY | O_CREAT | O_TRUNC, kUsualPermissions);
    Require(draft_ != nullptr);
  } else if (!MayWrite(target_)) {
    Require(errno == ENOENT && CreateDraft(target_.parent_path(), kUsualPermissions));
  } else if (!CreateDraft(target_.parent_path(), kOwnerOnly)) {
    // A file may be writable in a folder that is not.
    Require((errno == EACCES || errno == EPERM || errno == EROFS) &&
            CreateDraft(fs::temp_directory_path(), kOwnerOnly));
  }
}

FileReplacement::~FileReplacement() {
  if (draft_is_named_) {
    RemoveDraft();
  }
}

void FileReplacement::RemoveDraft() {
  draft_.reset();  // Windows removes no file that is open.
  std::error_code ignored;
  fs::remove(draft_path_, ignored);
}

FileReplacement::Stream FileReplacement::Open(const fs::path& path, int flags, int permissions) {
  const int file = OpenDescriptor(path, flags, permissions);
  Stream stream(file < 0 ? nullptr : fdopen(file, (flags & O_RDWR) != 0 ? "r+b" : "wb"));
  if (file >= 0 && !stream) {
    close(file);
  }
  return stream;
}

bool FileReplacement::CreateDraft(const fs::path& folder, int permissions) {
  std::random_device random;
  draft_path_ =
      folder / (".bellevue-" + std::to_string(random()) + std::to_string(random()) + ".tmp");
#if defined(O_TMPFILE)
  // A file without a name leaves nothing behind if the host is killed. Naming it needs /proc.
  if (access("/proc/self/fd", X_OK) == 0) {
    draft_ = Open(folder, O_TMPFILE | O_RDWR, permissions);
  }
#endif
  if (!draft_) {
    draft_ = Open(draft_path_, O_CREAT | O_EXCL | O_RDWR, permissions);
    draft_is_named_ = draft_ != nullptr;
  }
  return draft_ != nullptr;
}

void FileReplacement::Write(const void* data, size_t size) {
  Require(std::fwrite(data, 1, size, stream()) == size);
}

void FileReplacement::Commit() {
  errno = EIO;  // The cause of an earlier error is no longer known.
  Require(std::fflush(stream()) == 0 && std::ferror(stream()) == 0);
  if (target_.empty()) {
    Require(std::fclose(draft_.release()) == 0);
    return;
  }
  NameDraft();
  Stream old = Open(target_, O_WRONLY);
  if (!old) {
    // Network file systems report a full disk only on closing.
    Require(errno == ENOENT && std::fclose(draft_.release()) == 0 && RenameDraft());
    return;
  }
  Status status{};
  Require(ReadStatus(fileno(old.get()), status) && Sync(fileno(stream())));
  const bool renamed =
      status.st_nlink == 1 && CopyRights(fileno(old.get()), fileno(stream())) && RenameDraft();
  if (!renamed) {
    SetPermissions(fileno(stream()), kOwnerOnly);
    CopyDraftInto(std::move(old));
    RemoveDraft();
  }
  draft_.reset();
}

void FileReplacement::NameDraft() {
#if defined(O_TMPFILE)
  if (!draft_is_named_) {
    const std::string open_file = "/proc/self/fd/" + std::to_string(fileno(stream()));
    Require(linkat(AT_FDCWD, open_file.c_str(), AT_FDCWD, draft_path_.c_str(), AT_SYMLINK_FOLLOW) ==
            0);
    draft_is_named_ = true;
  }
#endif
}

bool FileReplacement::RenameDraft() {
  std::error_code error;
  fs::rename(draft_path_, target_, error);
  errno = error.default_error_condition().value();
  draft_is_named_ = static_cast<bool>(error);
  return !draft_is_named_;
}

void FileReplacement::CopyDraftInto(Stream old) {
  const int file = fileno(old.get());
  Status draft{};
  Require(ReadStatus(fileno(stream()), draft) && Reserve(file, draft.st_size));
  std::vector<char> piece(size_t{1} << 20);
  std::rewind(stream());

  draft_is_named_ = false;  // From here on it is the only whole copy, and must outlive a failure.
  size_t size = 0;
  do {
    size = std::fread(piece.data(), 1, piece.size(), stream());
  } while (size != 0 && std::fwrite(piece.data(), 1, size, old.get()) == size);
  if (size != 0 || std::ferror(stream()) != 0 || std::fflush(old.get()) != 0 ||
      !Truncate(file, draft.st_size) || !Sync(file) || std::fclose(old.release()) != 0) {
    const int cause = errno;
    throw std::system_error(cause, std::generic_category(),
                            "could not finish \"" + path_ +
                                "\", whose new contents are kept in \"" + ToUtf8(draft_path_) +
                                '"');
  }
}

void FileReplacement::Require(bool success) const {
  if (!success) {
    const int cause = errno;
    throw std::system_error(cause, std::generic_category(), "could not write \"" + path_ + '"');
  }
}

}  // namespace bellevue::plugin_support
