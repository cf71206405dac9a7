// What the hosts ask of the operating system about names and folders. std::filesystem will not
// do on Windows, where it may know neither links nor long paths.
#ifndef BELLEVUE_SUPPORT_SYSTEM_PATHS_H_
#define BELLEVUE_SUPPORT_SYSTEM_PATHS_H_

#include <string>
#include <vector>

#include "system/file.h"

namespace bellevue::support {

struct FolderEntry {
  Path name;
  bool is_link = false;
  FileStatus::Kind kind = FileStatus::kRegular;  // With links followed.
};

// Adds them in any order. A failure is a std::system_error, and leaves those read before it.
void ListFolder(const Path& folder, std::vector<FolderEntry>& entries);

// Absolute and with links followed, as far as it exists.
Path RealPath(const Path& path);
// The same for two names that differ in case only, on systems that usually take them for one.
std::string FoldedName(const Path& path);
// The absolute name of the file that `path` leads to, which need not exist. Empty for names such as
// /dev/stdout, which stand for a file that is already open. A failure is a std::system_error.
Path FollowLinks(const Path& path);

// Whether it has a * or ? that the shell leaves to the program.
bool HasWildcards(const std::string& path);
// In order. A pattern that matches nothing stands for itself.
std::vector<std::string> MatchWildcards(const std::string& pattern);

void TryToCreateFolders(const Path& folder);
void TryToRemove(const Path& file);
// Neither file may be open. A failure is a std::system_error, and may have cost the file at `to`.
void RenameOver(const Path& from, const Path& to);

inline Path FolderOf(const Path& file) {
  return file.has_parent_path() ? Path(file.parent_path()) : Path(".");
}

}  // namespace bellevue::support

#endif  // BELLEVUE_SUPPORT_SYSTEM_PATHS_H_
