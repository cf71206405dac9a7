// An output that appears complete or not at all.
#ifndef BELLEVUE_TOOLS_IO_OUTPUT_FILE_H_
#define BELLEVUE_TOOLS_IO_OUTPUT_FILE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "file_replacement.h"
#include "io/input_file.h"

namespace bellevue::tools {

// A FileReplacement as the command line wants it: "-" is standard output, and a terminal is
// refused. Whether a protected file may be replaced is for the caller to say.
class OutputFile {
 public:
  struct Options {
    // It replaces the only copy of a picture: it is on the disk before it is read back, and takes
    // the original's place in one step or not at all.
    bool replaces_original = false;
    std::optional<FileStatus> times = {};  // To give it, instead of the present.
    Path model = {};  // The original, if that has another name. It gives its rights.
  };

  explicit OutputFile(const std::string& path) : OutputFile(path, Options{}) {}
  OutputFile(const std::string& path, const Options& options);
  // Writes directly to an empty file that is open already, and is no pipe.
  OutputFile(const std::string& name, File file) : file_(name, std::move(file)), seeks_(true) {}
  // One that can be read back, and leaves nothing behind.
  static std::unique_ptr<OutputFile> Scratch();

  void Write(Bytes bytes) { file_.WriteAt(size(), bytes); }
  // Only at the end, unless it can seek.
  void WriteAt(uint64_t offset, Bytes bytes) { file_.WriteAt(offset, bytes); }
  [[nodiscard]] uint64_t size() const { return file_.size(); }
  [[nodiscard]] bool is_direct() const { return file_.is_direct(); }
  [[nodiscard]] bool can_seek() const { return seeks_ || !is_direct(); }
  // Opens what has been written for checking, if it can seek. Close it before Commit.
  InputFile ReadBack();
  void Commit() { file_.Commit(); }

 private:
  FileReplacement file_;
  bool seeks_ = false;
};

// Whether writing `output` would change `input`, under whatever names. Either may be "-".
bool IsSameFile(const std::string& input, const std::string& output);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_IO_OUTPUT_FILE_H_
