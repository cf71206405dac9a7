#include <algorithm>
#include <cctype>
#include <system_error>

#include "system/paths.h"

namespace bellevue::support {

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
  std::string name = path.string();
#ifdef __APPLE__
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
#endif
  return name;
}

fs::path FollowLinks(fs::path path) {
  constexpr int kMaxLinkDepth = 40;
  for (int depth = 0; fs::is_symlink(path); ++depth) {
    if (depth == kMaxLinkDepth) {
      throw std::system_error(std::make_error_code(std::errc::too_many_symbolic_link_levels));
    }
    const fs::path folder = fs::canonical(FolderOf(path));
    if (folder.string().starts_with("/proc/")) {
      return {};
    }
    path = folder / fs::read_symlink(path);
  }
  return path.empty() || FolderOf(path) == "/dev/fd" ? fs::path() : fs::absolute(path);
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

}  // namespace bellevue::support
