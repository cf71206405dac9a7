#include "io/output_file.h"

#include <random>

#include "io/failure.h"
#include "system/paths.h"

namespace bellevue::tools {
namespace {

constexpr size_t kBufferBytes = size_t{256} << 10;

Path TemporaryNameBeside(const Path& file) {
  thread_local std::mt19937_64 random(uint64_t{std::random_device()()} << 32 |
                                      std::random_device()());
  return FolderOf(file) / (".bellevue-" + std::to_string(random()) + ".tmp");
}

std::optional<FileStatus> Identify(const std::string& path, File (*standard_stream)()) {
  try {
    return path == "-" ? standard_stream().Status() : StatusOf(path);
  } catch (const std::system_error&) {
    return std::nullopt;
  }
}

}  // namespace

OutputFile::OutputFile(std::string path, const Options& options)
    : path_(std::move(path)),
      cannot_write_("cannot write " + (path_ == "-" ? "standard output" : path_)),
      options_(options) {
  Attempt(cannot_write_, [this] { Open(); });
  if (is_direct() && options.replaces_original) {
    throw Failure("it stands for a file that is already open, which cannot be replaced");
  }
  if (is_direct() && file_.IsTerminal()) {
    throw Failure("an image is not written to a terminal; redirect the output or name a file");
  }
}

OutputFile::~OutputFile() {
  file_ = {};  // Not every system removes a file that is open.
  if (!temporary_.empty()) {
    TryToRemove(temporary_);
  }
}

void OutputFile::Open() {
  if (path_ == "-") {
    file_ = File::StandardOutput();
    return;
  }
  const std::optional<FileStatus> status = StatusOf(path_);
  if (!status || status->kind == FileStatus::kRegular) {
    destination_ = FollowLinks(path_);
  }
  if (is_direct()) {
    file_ = File::OpenToAppend(path_);
    return;
  }
  // It is secret until it has the rights of the file that it replaces.
  replaces_ = status.has_value();
  file_ = File::TryToCreateNameless(FolderOf(destination_), replaces_);
  if (!file_.is_open()) {
    const Path name = TemporaryNameBeside(destination_);
    file_ = File::CreateNew(name, replaces_);
    temporary_ = name;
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

void OutputFile::Overwrite(uint64_t offset, Bytes bytes) {
  Flush();
  Attempt(cannot_write_, [&] { file_.WriteAt(offset, bytes); });
}

void OutputFile::WriteThrough(Bytes bytes) {
  if (!is_direct() && size_ > kBufferBytes && !bytes.empty()) {
    file_.Reserve(written_, bytes.size());
  }
  Attempt(cannot_write_, [&] { file_.Write(bytes); });
  written_ += bytes.size();
}

void OutputFile::Flush() {
  WriteThrough(pending_);
  pending_.clear();
}

// Writing would clear some of the rights, so they are given after it.
void OutputFile::Settle() {
  Flush();
  if (is_direct() || std::exchange(settled_, true)) {
    return;
  }
  const auto missing = replaces_ ? file_.CopyRightsOf(destination_, temporary_) : std::nullopt;
  if (missing && options_.replaces_original) {
    throw Failure("left as it is, because this user cannot give a new file its " + *missing);
  }
  if (options_.replaces_original) {
    Attempt(cannot_write_, [this] { file_.Sync(); });
  }
}

InputFile OutputFile::ReadBack() {
  Settle();
  return Attempt(cannot_write_, [this] { return InputFile(file_.Duplicate()); });
}

void OutputFile::Commit() {
  Settle();
  Attempt(cannot_write_, [this] {
    if (is_direct()) {
      file_.Close();
      return;
    }
    if (options_.times) {
      file_.SetTimes(*options_.times);
    }
    if (temporary_.empty()) {
      const Path name = TemporaryNameBeside(destination_);
      file_.Name(name);
      temporary_ = name;
    }
    file_.Close();
    RenameOver(temporary_, destination_);
    temporary_.clear();
  });
}

bool IsSameFile(const std::string& input, const std::string& output) {
  const std::optional<FileStatus> in = Identify(input, File::StandardInput);
  const std::optional<FileStatus> out = Identify(output, File::StandardOutput);
  return in && out && in->kind == FileStatus::kRegular && in->IsSameFileAs(*out);
}

}  // namespace bellevue::tools
