#include "io/input_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <algorithm>
#include <filesystem>
#include <limits>

#include "io/failure.h"

namespace bellevue::tools {
namespace {

constexpr size_t kWindowBytes = size_t{64} << 10;

// A nameless file, on disk if there is a folder for temporary files and in memory otherwise.
Descriptor CreateSpool() {
  std::error_code error;
  std::string name = std::filesystem::temp_directory_path(error) / "bellevue-XXXXXX";
  Descriptor spool(error ? -1 : mkstemp(name.data()));
  if (spool.is_open()) {
    unlink(name.c_str());
    return spool;
  }
  return Descriptor(memfd_create("bellevue", MFD_CLOEXEC));
}

}  // namespace

InputFile::InputFile(const std::string& path)
    : file_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  struct stat status {};
  if (!file_.is_open() || fstat(file_.get(), &status) != 0) {
    CheckForStop();
    throw Failure("cannot open it: " + SystemReason());
  }
  if (S_ISDIR(status.st_mode)) {
    throw Failure("it is a folder, not a file");
  }
  if (S_ISREG(status.st_mode)) {
    start_ = std::clamp<off_t>(lseek(file_.get(), 0, SEEK_CUR), 0, status.st_size);
    size_ = status.st_size - start_;
  } else {
    pipe_ = std::exchange(file_, CreateSpool());
  }
}

InputFile::InputFile(Descriptor regular_file)
    : file_(std::move(regular_file)), size_(std::max<off_t>(lseek(file_.get(), 0, SEEK_END), 0)) {}

void InputFile::SpoolUpTo(uint64_t end) {
  std::vector<uint8_t> piece;
  while (pipe_.is_open() && size_ < end) {
    CheckForStop();
    piece.resize(kWindowBytes);
    const ssize_t count = read(pipe_.get(), piece.data(), piece.size());
    if (count > 0) {
      if (!file_.WriteAll(Bytes(piece).first(count))) {
        throw Failure("cannot keep a copy of the pipe in TMPDIR: " + SystemReason());
      }
      size_ += count;
    } else if (count == 0) {
      pipe_.Close();
    } else if (errno != EINTR) {
      throw Failure("cannot read it: " + SystemReason());
    }
  }
}

uint64_t InputFile::Size() {
  SpoolUpTo(std::numeric_limits<uint64_t>::max());
  return size_;
}

void InputFile::Read(uint64_t offset, void* data, size_t size) {
  SpoolUpTo(offset + size);
  if (offset > size_ || size > size_ - offset) {
    throw Failure("the file is truncated");
  }
  auto* out = static_cast<uint8_t*>(data);
  if (!file_.is_open()) {
    std::ranges::copy(memory_.subspan(offset, size), out);
    return;
  }
  for (size_t done = 0; done < size;) {
    CheckForStop();
    const auto position = static_cast<off_t>(start_ + offset + done);
    const ssize_t count = pread(file_.get(), out + done, size - done, position);
    if (count > 0) {
      done += count;
    } else if (count == 0) {
      throw Failure("the file was truncated while it was being read");
    } else if (errno != EINTR) {
      throw Failure("cannot read it: " + SystemReason());
    }
  }
}

Bytes InputFile::View(uint64_t offset, size_t size) {
  SpoolUpTo(offset + size);
  offset = std::min(offset, size_);
  size = std::min<uint64_t>(size, size_ - offset);
  if (size == 0) {
    return {};
  }
  if (!file_.is_open()) {
    return memory_.subspan(offset, size);
  }
  if (offset < window_offset_ || offset + size > window_offset_ + window_.size()) {
    // A whole number of requests like this one, so that no row is read twice.
    const uint64_t length = size * std::max<size_t>(kWindowBytes / size, 1);
    const bool falling = offset < window_offset_;
    window_offset_ = falling ? std::max(offset + size, length) - length : offset;
    std::vector<uint8_t> fresh = std::exchange(window_, {});
    fresh.resize(std::min(length, size_ - window_offset_));
    Read(window_offset_, fresh.data(), fresh.size());
    window_ = std::move(fresh);
  }
  return Bytes(window_).subspan(offset - window_offset_, size);
}

}  // namespace bellevue::tools
