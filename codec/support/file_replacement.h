#ifndef BELLEVUE_PLUGIN_SUPPORT_FILE_REPLACEMENT_H_
#define BELLEVUE_PLUGIN_SUPPORT_FILE_REPLACEMENT_H_

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>

namespace bellevue::plugin_support {

// New contents for a path, which stays as it is until Commit. Failures are std::system_error.
//
// The contents go to a draft, which Commit renames. Where that would part a file from its hard
// links or change its access rights, the finished draft is copied into the file instead. Symbolic
// links are followed. Devices, pipes and names such as /dev/stdout are written directly.
class FileReplacement {
 public:
  explicit FileReplacement(std::string path);
  FileReplacement(const FileReplacement&) = delete;
  FileReplacement& operator=(const FileReplacement&) = delete;
  ~FileReplacement();

  // For code that writes by itself. Commit finds any error that it met.
  [[nodiscard]] std::FILE* stream() const { return draft_.get(); }
  void Write(const void* data, size_t size);
  void Commit();

 private:
  struct Closer {
    void operator()(std::FILE* stream) const { std::fclose(stream); }
  };
  using Stream = std::unique_ptr<std::FILE, Closer>;

  static Stream Open(const std::filesystem::path& path, int flags, int permissions = 0);
  bool CreateDraft(const std::filesystem::path& folder, int permissions);
  void NameDraft();
  bool RenameDraft();
  void RemoveDraft();
  void CopyDraftInto(Stream old);
  void Require(bool success) const;

  std::string path_;
  std::filesystem::path target_;  // Absolute, with links followed. Empty if written directly.
  std::filesystem::path draft_path_;
  bool draft_is_named_ = false;
  Stream draft_;
};

}  // namespace bellevue::plugin_support

#endif  // BELLEVUE_PLUGIN_SUPPORT_FILE_REPLACEMENT_H_
