#include "file_replacement.h"

#include <algorithm>
#include <random>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "system/paths.h"
#include "system/stop.h"

namespace bellevue::support {
namespace {

constexpr size_t kBufferBytes = size_t{256} << 10;

Path DraftNameIn(const Path& folder) {
  std::random_device random;
  return folder / (".bellevue-" + std::to_string(uint64_t{random()} << 32 | random()) + ".tmp");
}

// The system will not, as opposed to a disk that is full or failing.
bool IsRefusal(const std::error_code& cause) {
  return cause == std::errc::permission_denied || cause == std::errc::operation_not_permitted ||
         cause == std::errc::read_only_file_system || cause == std::errc::device_or_resource_busy;
}

// Opens it, since a network file system may answer a mere question from its cache.
bool Holds(const Path& path, const FileStatus& file) {
  try {
    const FileStatus now = File::OpenToRead(path).Status();
    return now.links > 0 && now.IsSameFileAs(file) && now.size == file.size;
  } catch (const std::system_error&) {
    return false;
  }
}

}  // namespace

template <class Work>
void FileReplacement::Guarded(Work work) {
  if (failure_) {
    std::rethrow_exception(failure_);
  }
  try {
    try {
      work();
    } catch (const std::system_error& error) {
      std::string text = "cannot write " + name_ + ": " + error.code().message();
      if (draft_is_only_copy_) {
        text += "; it may be damaged or gone, and its new contents are kept in " + Utf8Of(draft_);
      } else if (old_ && !is_direct()) {
        text += "; the old file is unchanged";
      }
      throw WriteError(text, error.code());
    }
  } catch (...) {
    failure_ = std::current_exception();
    Discard();  // A host may never destroy its output.
    throw;
  }
}

FileReplacement::FileReplacement(std::string path, const Options& options)
    : name_(std::move(path)), options_(options) {
  Guarded([this] { Open(); });
}

void FileReplacement::Discard() {
  file_ = {};  // Not every system removes a file that is open.
  if (std::exchange(draft_is_named_, false) && !draft_is_only_copy_) {
    TryToRemove(draft_);
  }
}

void FileReplacement::Open() {
  old_ = StatusUnlessMissing(name_);
  if (!old_ || old_->kind == FileStatus::kRegular) {
    target_ = FollowLinks(name_);
  }
  if (is_direct()) {
    file_ = File::OpenToAppend(name_);
    return;
  }
  if (old_ && options_.heeds_protection && IsWriteProtected(target_)) {
    throw std::system_error(std::make_error_code(std::errc::permission_denied));
  }
  try {
    CreateDraft(FolderOf(target_));
  } catch (const std::system_error& error) {
    // A file may be writable in a folder that is not.
    if (!old_ || !options_.may_copy_in || !IsRefusal(error.code())) {
      throw;
    }
    CreateDraft(std::filesystem::temp_directory_path());
    copies_in_ = true;
  }
}

// It is secret until it has the rights of the file that it replaces.
void FileReplacement::CreateDraft(const Path& folder) {
  draft_ = DraftNameIn(folder);
  const bool secret = old_ || !options_.model.empty();
  file_ = File::TryToCreateNameless(folder, secret);
  if (!file_.is_open()) {
    file_ = File::CreateNew(draft_, secret);
    draft_is_named_ = true;
  }
}

void FileReplacement::WriteAt(uint64_t offset, Bytes bytes) {
  Guarded([&] {
    if (offset != size() || pending_.size() + bytes.size() > kBufferBytes) {
      Flush();
    }
    if (offset != size() || bytes.size() > kBufferBytes) {
      WriteThrough(offset, bytes);
    } else {
      pending_.insert(pending_.end(), bytes.begin(), bytes.end());
    }
  });
}

void FileReplacement::WriteThrough(uint64_t offset, Bytes bytes) {
  if (is_direct() && offset == written_) {
    file_.Write(bytes);
  } else {
    if (offset == written_ && offset + bytes.size() > kBufferBytes / 2) {
      file_.Announce(offset, bytes.size());
    }
    file_.WriteAt(offset, bytes);
  }
  written_ = std::max(written_, offset + bytes.size());
}

void FileReplacement::Flush() {
  if (!pending_.empty()) {
    WriteThrough(written_, pending_);
    pending_.clear();
  }
}

// Writing would clear some of the rights, so they are given after it.
void FileReplacement::Settle() {
  Flush();
  if (is_direct() || std::exchange(settled_, true)) {
    return;
  }
  old_ = StatusUnlessMissing(target_);
  if (!old_ && options_.model.empty()) {
    return;
  }
  if (!copies_in_) {
    const std::optional<std::string> missing =
        old_ && old_->links > 1 ? "hard links"
                                : file_.CopyRightsOf(old_ ? target_ : options_.model, draft_);
    if (missing && !(old_ && options_.may_copy_in)) {
      throw WriteError("left as it is, because this user cannot give a new file its " + *missing,
                       std::make_error_code(std::errc::operation_not_permitted));
    }
    copies_in_ = missing.has_value();
  }
  if (options_.waits_for_disk && !copies_in_) {
    file_.Sync();
  }
}

File FileReplacement::ReadBack() {
  File draft;
  Guarded([&] {
    Settle();
    draft = file_.Duplicate();
  });
  return draft;
}

void FileReplacement::Commit() {
  Guarded([this] {
    Settle();
    if (is_direct()) {
      file_.Close();
      return;
    }
    if (options_.times) {
      file_.SetTimes(*options_.times);
    }
    if (!draft_is_named_) {
      file_.Name(draft_);
      draft_is_named_ = true;
    }
    OfferToStop();
    const Uninterrupted to_the_end;
    if (copies_in_ || !TryToRename()) {
      CopyIn();
    }
  });
}

// False if it is refused, the old file is whole, and the draft may be copied into that.
bool FileReplacement::TryToRename() {
  const FileStatus draft = file_.Status();
  file_.Close();
  try {
    draft_is_only_copy_ = old_.has_value();
    RenameOver(draft_, target_);
  } catch (const std::system_error& error) {
    if (old_ && Holds(target_, *old_)) {
      draft_is_only_copy_ = false;
      if (options_.may_copy_in && IsRefusal(error.code())) {
        return false;
      }
      throw;
    }
    // A server may rename and lose its answer. Or Linux's SMB client, refused because the target is
    // open somewhere, has deleted that: its name comes free when it is closed.
    if (!Holds(target_, draft)) {
      RenameOver(draft_, target_);
    }
  }
  draft_is_named_ = draft_is_only_copy_ = false;
  return true;
}

void FileReplacement::CopyIn() {
  if (!file_.is_open()) {
    file_ = File::OpenToChange(draft_);
  }
  file_.Sync();
  File old = File::OpenToChange(target_);
  old.Reserve(written_);
  std::vector<uint8_t> piece(kBufferBytes);

  draft_is_only_copy_ = true;
  for (uint64_t offset = 0; offset < written_;) {
    const size_t count = file_.ReadAt(offset, piece);
    if (count == 0) {
      throw std::system_error(std::make_error_code(std::errc::io_error));
    }
    old.Write(Bytes(piece).first(count));
    offset += count;
  }
  old.Truncate(written_);
  if (options_.times) {
    old.SetTimes(*options_.times);
  }
  old.Sync();
  old.Close();
  draft_is_only_copy_ = false;
  Discard();
}

}  // namespace bellevue::support
