#include "io/input_file.h"

#include <algorithm>
#include <limits>

#include "io/failure.h"

namespace bellevue::tools {
namespace {

constexpr size_t kWindowBytes = size_t{64} << 10;
constexpr const char* kCannotRead = "cannot read it";
constexpr const char* kCannotSpool = "cannot keep a copy of the pipe in TMPDIR or TEMP";

}  // namespace

InputFile::InputFile(const std::string& path) {
  Attempt("cannot open it", [&] {
    file_ = path == "-" ? File::StandardInput() : File::OpenToRead(path);
    status_ = file_.Status();
    if (status_.kind == FileStatus::kRegular) {
      start_ = std::min(file_.Position(), status_.size);
      size_ = status_.size - start_;
    }
  });
  if (status_.kind == FileStatus::kFolder) {
    throw Failure("it is a folder, not a file");
  }
  if (status_.kind == FileStatus::kStream) {
    pipe_ = std::exchange(file_, Attempt(kCannotSpool, File::CreateScratch));
  }
}

InputFile::InputFile(File regular_file)
    : file_(std::move(regular_file)), status_(file_.Status()), size_(status_.size) {}

void InputFile::SpoolUpTo(uint64_t end) {
  std::vector<uint8_t> piece;
  while (pipe_.is_open() && size_ < end) {
    piece.resize(kWindowBytes);
    const size_t count = Attempt(kCannotRead, [&] { return pipe_.Read(piece); });
    Attempt(kCannotSpool, [&] { file_.Write(Bytes(piece).first(count)); });
    size_ += count;
    if (count == 0) {
      pipe_ = {};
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
    const size_t count = Attempt(kCannotRead, [&] {
      return file_.ReadAt(start_ + offset + done, {out + done, size - done});
    });
    if (count == 0) {
      throw Failure("the file was truncated while it was being read");
    }
    done += count;
  }
}

void InputFile::Send(uint64_t begin, uint64_t end, const ByteSink& sink) {
  std::vector<uint8_t> piece;
  for (; begin < end; begin += piece.size()) {
    piece.resize(std::min<uint64_t>(end - begin, kWindowBytes));
    Read(begin, piece.data(), piece.size());
    sink(piece);
  }
}

bool InputFile::HasContent(const std::function<void(const ByteSink&)>& produce) {
  uint64_t offset = 0;
  bool same = true;
  produce([&](Bytes bytes) {
    same = same && std::ranges::equal(bytes, View(offset, bytes.size()));
    offset += bytes.size();
  });
  return same && offset == Size();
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
