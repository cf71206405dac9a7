// An output that appears complete or not at all.
#ifndef BELLEVUE_TOOLS_IO_OUTPUT_FILE_H_
#define BELLEVUE_TOOLS_IO_OUTPUT_FILE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/input_file.h"
#include "system/file.h"

namespace bellevue::tools {

// A regular file is written beside its destination and renamed by Commit; without that, nothing
// changes. Standard output ("-"), pipes and devices are written directly.
class OutputFile {
 public:
  struct Options {
    // It replaces the only copy of a picture: it gets exactly that file's access rights or fails,
    // and is on the disk before it is read back.
    bool replaces_original = false;
    std::optional<FileStatus> times = {};  // To give it, instead of the present.
  };

  explicit OutputFile(std::string path) : OutputFile(std::move(path), Options{}) {}
  OutputFile(std::string path, const Options& options);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void Write(Bytes bytes);
  // Changes bytes that have been written, unless it is direct.
  void Overwrite(uint64_t offset, Bytes bytes);
  [[nodiscard]] uint64_t size() const { return size_; }
  [[nodiscard]] bool is_direct() const { return destination_.empty(); }
  // Opens what has been written for checking, unless it is direct.
  InputFile ReadBack();
  void Commit();

 private:
  void Open();
  void WriteThrough(Bytes bytes);
  void Flush();
  void Settle();

  std::string path_;
  std::string cannot_write_;
  Options options_;
  Path destination_;  // With links followed.
  Path temporary_;    // Empty while the file has no name.
  File file_;
  std::vector<uint8_t> pending_;
  uint64_t size_ = 0;  // With what is pending.
  uint64_t written_ = 0;
  bool replaces_ = false;
  bool settled_ = false;
};

// Whether writing `output` would change `input`, under whatever names. Either may be "-".
bool IsSameFile(const std::string& input, const std::string& output);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_IO_OUTPUT_FILE_H_
