// What the twins for Windows share.
#ifndef BELLEVUE_SUPPORT_SYSTEM_WINDOWS_API_H_
#define BELLEVUE_SUPPORT_SYSTEM_WINDOWS_API_H_

#include <windows.h>

#include <string>
#include <system_error>

#include "system/path.h"

namespace bellevue::support {

inline constexpr DWORD kShareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

inline void RequireSuccess(bool success) {
  if (!success) {
    throw std::system_error(static_cast<int>(GetLastError()), std::system_category());
  }
}

// For calls that fill a buffer, or else return the size that it needs. Empty if the call fails.
template <class Call>
std::wstring FetchText(Call call) {
  std::wstring text(call(nullptr, 0), L'\0');
  const DWORD size = call(text.data(), static_cast<DWORD>(text.size()));
  text.resize(size < text.size() ? size : 0);
  return text;
}

inline bool IsDevice(const std::wstring& full_path) { return full_path.starts_with(LR"(\\.\)"); }

inline std::wstring FullPath(const Path& path) {
  return FetchText([&](wchar_t* text, DWORD size) {
    return GetFullPathNameW(path.c_str(), size, text, nullptr);
  });
}

// The form that may be longer than 260 characters, whatever the system's settings.
inline std::wstring LongPath(const Path& path) {
  std::wstring full = FullPath(path);
  if (full.empty() || IsDevice(full) || full.starts_with(LR"(\\?\)")) {
    return full;
  }
  return full.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

// Opens a file or a folder to ask about it.
inline HANDLE OpenToInspect(const std::wstring& long_path) {
  return CreateFileW(long_path.c_str(), FILE_READ_ATTRIBUTES, kShareAll, nullptr, OPEN_EXISTING,
                     FILE_FLAG_BACKUP_SEMANTICS, nullptr);
}

inline HANDLE AsHandle(intptr_t handle) { return reinterpret_cast<HANDLE>(handle); }

}  // namespace bellevue::support

#endif  // BELLEVUE_SUPPORT_SYSTEM_WINDOWS_API_H_
