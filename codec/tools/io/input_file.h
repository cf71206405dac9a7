// Random access to a file, a pipe or memory, without holding or mapping the whole of it.
#ifndef BELLEVUE_TOOLS_IO_INPUT_FILE_H_
#define BELLEVUE_TOOLS_IO_INPUT_FILE_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "io/bytes.h"
#include "system/files.h"

namespace bellevue::tools {

class InputFile {
 public:
  // "-" is standard input.
  explicit InputFile(const std::string& path);
  explicit InputFile(File regular_file);
  // The memory must outlive the object.
  explicit InputFile(Bytes memory) : memory_(memory), size_(memory.size()) {}

  // As it was when the file was opened.
  [[nodiscard]] const FileStatus& status() const { return status_; }
  // Reads a pipe to its end.
  uint64_t Size();
  // Fails if the file ends first.
  void Read(uint64_t offset, void* data, size_t size);
  // Passes a range to `sink` in pieces.
  void Send(uint64_t begin, uint64_t end, const ByteSink& sink);
  // Whether it holds exactly what `produce` passes to its sink.
  bool HasContent(const std::function<void(const ByteSink&)>& produce);
  // Up to `size` bytes, fewer only at the end of the file, valid until the next call. Neighbouring
  // requests, rising or falling, share a system call.
  Bytes View(uint64_t offset, size_t size);
  // Only its size and status remain.
  void Close() { file_ = {}; }

 private:
  void SpoolUpTo(uint64_t end);

  File file_;
  FileStatus status_;
  File pipe_;           // Copied to `file_` as far as it has been asked for.
  uint64_t start_ = 0;  // Standard input may be a file that is partly read.
  Bytes memory_;
  uint64_t size_ = 0;
  std::vector<uint8_t> window_;
  uint64_t window_offset_ = 0;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_IO_INPUT_FILE_H_
