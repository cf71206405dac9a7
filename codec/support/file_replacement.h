// The one way in which a host writes a file. docs/replacing.md has the steps.
#ifndef BELLEVUE_SUPPORT_FILE_REPLACEMENT_H_
#define BELLEVUE_SUPPORT_FILE_REPLACEMENT_H_

#include <cstdint>
#include <exception>
#include <optional>
#include <stdexcept>
#include <string>
#include <system_error>
#include <vector>

#include "system/file.h"

namespace bellevue::support {

class WriteError : public std::runtime_error {
 public:
  WriteError(const std::string& text, std::error_code cause) : runtime_error(text), cause_(cause) {}

  [[nodiscard]] std::error_code cause() const { return cause_; }

 private:
  std::error_code cause_;
};

// New contents for a path, which go to a draft and leave the file as it is until Commit. Symbolic
// links are followed. Devices, pipes and names such as /dev/stdout are written directly.
//
// A failure is a WriteError that says where a whole copy is. Every later call repeats it.
class FileReplacement {
 public:
  struct Options {
    bool heeds_protection = true;  // A file that this user may not write is refused.
    bool waits_for_disk = true;    // Before the draft takes an old file's name.
    bool may_copy_in = true;       // Or else a file that the draft cannot stand in for is left.
    std::optional<FileStatus> times = {};  // To give it, instead of the present.
    Path model = {};  // If there is no old file: the one that it succeeds under another name.
  };

  // The path is in UTF-8 on Windows.
  explicit FileReplacement(std::string path) : FileReplacement(std::move(path), Options{}) {}
  FileReplacement(std::string path, const Options& options);
  // Writes directly to what is open already.
  FileReplacement(std::string name, File file) : name_(std::move(name)), file_(std::move(file)) {}
  FileReplacement(const FileReplacement&) = delete;
  FileReplacement& operator=(const FileReplacement&) = delete;
  ~FileReplacement() { Discard(); }

  [[nodiscard]] bool is_direct() const { return target_.empty(); }
  [[nodiscard]] bool IsTerminal() const { return is_direct() && file_.IsTerminal(); }
  [[nodiscard]] uint64_t size() const { return written_ + pending_.size(); }

  // At the end.
  void Write(const void* data, size_t size) {
    WriteAt(this->size(), {static_cast<const uint8_t*>(data), size});
  }
  // To a pipe, only at the end.
  void WriteAt(uint64_t offset, Bytes bytes);
  // Ends the writing and opens the draft for checking, unless it is direct.
  File ReadBack();
  // The caller must have closed the old file and the draft: Windows and SMB replace no open file.
  void Commit();

 private:
  template <class Work>
  void Guarded(Work work);
  void Open();
  void CreateDraft(const Path& folder);
  void WriteThrough(uint64_t offset, Bytes bytes);
  void Flush();
  void Settle();
  bool TryToRename();
  void CopyIn();
  void Discard();

  std::string name_;
  Options options_;
  Path target_;                    // Absolute, with links followed.
  std::optional<FileStatus> old_;  // Of the target, if it exists.
  Path draft_;
  File file_;
  std::vector<uint8_t> pending_;
  uint64_t written_ = 0;
  bool draft_is_named_ = false;
  bool draft_is_only_copy_ = false;  // The old file may be gone or half overwritten.
  bool copies_in_ = false;
  bool settled_ = false;
  std::exception_ptr failure_;
};

}  // namespace bellevue::support

#endif  // BELLEVUE_SUPPORT_FILE_REPLACEMENT_H_
