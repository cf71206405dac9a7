#ifndef BELLEVUE_SUPPORT_SYSTEM_PATH_H_
#define BELLEVUE_SUPPORT_SYSTEM_PATH_H_

#include <filesystem>
#include <string>
#include <utility>

namespace bellevue::support {

#ifdef _WIN32
// Takes a narrow name for UTF-8, which MinGW's own path does not before GCC 12.3.
struct Path : std::filesystem::path {
  Path() = default;
  Path(std::filesystem::path other) : path(std::move(other)) {}
  Path(const std::wstring& name) : path(name) {}
  Path(const std::string& name) : path(std::u8string(name.begin(), name.end())) {}
  Path(const char* name) : Path(std::string(name)) {}
};
#else
using Path = std::filesystem::path;
#endif

inline std::string Utf8Of(const Path& path) {
  const std::u8string text = path.u8string();
  return {text.begin(), text.end()};
}

}  // namespace bellevue::support

#endif  // BELLEVUE_SUPPORT_SYSTEM_PATH_H_
