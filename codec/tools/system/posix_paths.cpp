#include <system_error>

#include "io/text.h"
#include "system/paths.h"

namespace bellevue::tools {

namespace fs = std::filesystem;

void ListFolder(const fs::path& folder, std::vector<FolderEntry>& entries) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    entries.push_back({entry.path().filename(), entry.is_symlink(ignored),
                       entry.is_directory(ignored) ? FileStatus::kFolder
                       : entry.is_other(ignored)   ? FileStatus::kStream
                                                   : FileStatus::kRegular});
  }
}

fs::path RealPath(const fs::path& path) {
  std::error_code error;
  const fs::path canonical = fs::weakly_canonical(fs::absolute(path, error), error);
  return (error ? path : canonical).lexically_normal();
}

std::string FoldedName(const fs::path& path) {
#ifdef __APPLE__
  return Lowercase(path.string());
#else
  return path.string();
#endif
}

fs::path FollowLinks(fs::path path) {
  constexpr int kMaxLinkDepth = 40;
  std::error_code error;
  for (int depth = 0; fs::is_symlink(path, error); ++depth) {
    const fs::path folder = fs::canonical(FolderOf(path), error);
    if (depth == kMaxLinkDepth || folder.string().starts_with("/proc/")) {
      return {};
    }
    path = folder / fs::read_symlink(path, error);
  }
  return FolderOf(path) == "/dev/fd" ? fs::path() : path;
}

bool HasWildcards(const std::string& /*path*/) { return false; }

std::vector<std::string> MatchWildcards(const std::string& pattern) { return {pattern}; }

void TryToCreateFolders(const fs::path& folder) {
  std::error_code ignored;
  fs::create_directories(folder, ignored);
}

void TryToRemove(const fs::path& file) {
  std::error_code ignored;
  fs::remove(file, ignored);
}

void RenameOver(const fs::path& from, const fs::path& to) { fs::rename(from, to); }

}  // namespace bellevue::tools
