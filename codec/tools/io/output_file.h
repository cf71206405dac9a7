// An output that appears complete or not at all.
#ifndef BELLEVUE_TOOLS_IO_OUTPUT_FILE_H_
#define BELLEVUE_TOOLS_IO_OUTPUT_FILE_H_

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "io/descriptor.h"
#include "io/input_file.h"

namespace bellevue::tools {

// A regular file is written beside its destination and renamed by Commit; without that, nothing
// changes. Standard output ("-"), pipes and devices are written directly.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void Write(Bytes bytes);
  [[nodiscard]] uint64_t size() const { return size_; }
  // Waits until what has been written is on the disk, and opens it for checking.
  InputFile SyncAndReadBack();
  void Commit();

 private:
  void OpenTemporary();
  void WriteThrough(Bytes bytes);
  void Flush();
  void Require(bool success) const;

  std::string path_;
  std::filesystem::path destination_;  // With links followed; empty if written directly.
  std::filesystem::path temporary_;    // Empty while the file has no name.
  Descriptor file_;
  std::vector<uint8_t> pending_;
  uint64_t size_ = 0;  // With what is pending.
  off_t written_ = 0;
  bool preallocates_ = false;
};

// Whether writing `output` would change `input`, under whatever names. Either may be "-".
bool IsSameFile(const std::string& input, const std::string& output);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_IO_OUTPUT_FILE_H_
