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

fs::path FollowLinks(const fs::path& path) {
  constexpr int kMaxLinkDepth = 40;
  fs::path end = path;
  for (int depth = 0; fs::is_symlink(end); ++depth) {
    if (depth == kMaxLinkDepth) {
      throw std::system_error(std::make_error_code(std::errc::too_many_symbolic_link_levels));
    }
    const fs::path folder = fs::canonical(FolderOf(end));
    if (folder.string().starts_with("/proc/")) {
      return {};
    }
    end = folder / fs::read_symlink(end);
  }
  return end.empty() || FolderOf(end) == "/dev/fd" ? fs::path() : fs::absolute(end);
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
