#include <algorithm>
#include <memory>

#include "system/paths.h"
#include "system/windows_api.h"
#include "wildcards.h"

namespace bellevue::support {
namespace {

// Empty if it does not exist.
std::wstring FinalPath(const Path& path) {
  HANDLE file = OpenToInspect(LongPath(path));
  if (file == INVALID_HANDLE_VALUE) {
    return {};
  }
  const std::wstring found = FetchText(
      [file](wchar_t* text, DWORD size) { return GetFinalPathNameByHandleW(file, text, size, 0); });
  CloseHandle(file);
  return found.empty() ? LongPath(path) : found;  // Some virtual disks cannot tell.
}

std::wstring Uppercase(std::wstring text) {
  CharUpperBuffW(text.data(), static_cast<DWORD>(text.size()));
  return text;
}

void AddMatches(const Path& done, Path::iterator part, const Path::iterator& end,
                std::vector<std::string>& matches) {
  if (part == end) {
    if (StatusOf(done)) {
      matches.push_back(done.string());
    }
    return;
  }
  const Path pattern = *part++;
  if (!HasWildcards(pattern.string())) {
    AddMatches(done / pattern, part, end, matches);
    return;
  }
  const Path folder = done / ".";
  if (const auto status = StatusOf(folder); status && status->kind == FileStatus::kFolder) {
    std::vector<FolderEntry> entries;
    ListFolder(folder, entries);
    for (const FolderEntry& entry : entries) {
      // The system's own matching would try short names too, and take "a.tga_old" for a "*.tga".
      if (MatchesPattern(Uppercase(entry.name.native()), Uppercase(pattern.native()))) {
        AddMatches(done / entry.name, part, end, matches);
      }
    }
  }
}

// The part of a long path that is no name, though it has a question mark.
size_t PrefixSize(const std::string& path) { return path.starts_with(R"(\\?\)") ? 4 : 0; }

}  // namespace

void ListFolder(const Path& folder, std::vector<FolderEntry>& entries) {
  WIN32_FIND_DATAW found{};
  HANDLE first = FindFirstFileW((LongPath(folder / "") + L'*').c_str(), &found);
  if (first == INVALID_HANDLE_VALUE) {
    RequireSuccess(GetLastError() == ERROR_FILE_NOT_FOUND);  // An empty drive.
    return;
  }
  const std::unique_ptr<void, decltype(&FindClose)> search(first, FindClose);
  do {
    const std::wstring_view name = found.cFileName;
    // Files in the cloud are reparse points too, but stand for no other name.
    const bool link = (found.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0 &&
                      IsReparseTagNameSurrogate(found.dwReserved0) != 0;
    const bool is_folder = (found.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0;
    if (name != L"." && name != L"..") {
      entries.push_back(
          {std::wstring(name), link, is_folder ? FileStatus::kFolder : FileStatus::kRegular});
    }
  } while (FindNextFileW(first, &found) != 0);
  RequireSuccess(GetLastError() == ERROR_NO_MORE_FILES);
}

Path RealPath(const Path& path) {
  const std::wstring full = LongPath(path);
  for (size_t end = full.size(); end != 0 && end != std::wstring::npos && !IsDevice(full);
       end = full.rfind(L'\\', end - 1)) {
    // Without its backslash, "C:" would be the disk itself.
    const bool drive = full[end - 1] == L':';
    if (const std::wstring found = FinalPath(full.substr(0, end + (drive ? 1 : 0)));
        !found.empty()) {
      return found + full.substr(std::min(full.size(), end + (found.ends_with(L'\\') ? 1 : 0)));
    }
  }
  return full;
}

std::string FoldedName(const Path& path) { return Path(Uppercase(path.native())).string(); }

Path FollowLinks(const Path& path) {
  const DWORD attributes = GetFileAttributesW(LongPath(path).c_str());
  if (attributes == INVALID_FILE_ATTRIBUTES || (attributes & FILE_ATTRIBUTE_REPARSE_POINT) == 0) {
    return FullPath(path);
  }
  return FinalPath(path);
}

bool HasWildcards(const std::string& path) {
  return path.find_first_of("*?", PrefixSize(path)) != std::string::npos;
}

std::vector<std::string> MatchWildcards(const std::string& pattern) {
  std::vector<std::string> matches;
  if (HasWildcards(pattern)) {
    const size_t wildcard = pattern.find_first_of("*?", PrefixSize(pattern));
    const size_t start = pattern.find_last_of(":/\\", wildcard) + 1;
    const Path rest = pattern.substr(start);
    AddMatches(pattern.substr(0, start), rest.begin(), rest.end(), matches);
    std::ranges::sort(matches);
  }
  return matches.empty() ? std::vector{pattern} : matches;
}

void TryToCreateFolders(const Path& folder) {
  if (!folder.empty() && CreateDirectoryW(LongPath(folder).c_str(), nullptr) == 0 &&
      GetLastError() == ERROR_PATH_NOT_FOUND && folder.has_relative_path()) {
    TryToCreateFolders(folder.parent_path());
    CreateDirectoryW(LongPath(folder).c_str(), nullptr);
  }
}

void TryToRemove(const Path& file) {
  SetFileAttributesW(LongPath(file).c_str(), FILE_ATTRIBUTE_NORMAL);  // It may be read-only.
  DeleteFileW(LongPath(file).c_str());
}

void RenameOver(const Path& from, const Path& to) {
  const std::wstring target = LongPath(to);
  const DWORD attributes = GetFileAttributesW(target.c_str());
  // Windows replaces no read-only file. The new one has that attribute already.
  const bool read_only =
      attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_READONLY) != 0;
  if (read_only) {
    SetFileAttributesW(target.c_str(), attributes & ~DWORD{FILE_ATTRIBUTE_READONLY});
  }
  if (MoveFileExW(LongPath(from).c_str(), target.c_str(), MOVEFILE_REPLACE_EXISTING) == 0) {
    const DWORD cause = GetLastError();
    if (read_only) {
      SetFileAttributesW(target.c_str(), attributes);
    }
    SetLastError(cause);
    RequireSuccess(false);
  }
}

}  // namespace bellevue::support
