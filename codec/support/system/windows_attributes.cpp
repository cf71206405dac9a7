// Access rights, attributes and the further streams of a file.
#include "system/windows_api.h"
// These need windows.h.
#include <sddl.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "system/file.h"

namespace bellevue::support {
namespace {

// Empty where the file system has none.
std::vector<uint8_t> SecurityOf(const std::wstring& path, SECURITY_INFORMATION part) {
  DWORD size = 0;
  GetFileSecurityW(path.c_str(), part, nullptr, 0, &size);
  std::vector<uint8_t> descriptor(size);
  if (GetFileSecurityW(path.c_str(), part, descriptor.data(), size, &size) == 0) {
    descriptor.clear();
  }
  return descriptor;
}

// Without the flags in front of a list, which say only how it was made.
std::wstring SecurityText(std::vector<uint8_t> descriptor, SECURITY_INFORMATION part) {
  wchar_t* converted = nullptr;
  if (descriptor.empty() ||
      ConvertSecurityDescriptorToStringSecurityDescriptorW(descriptor.data(), SDDL_REVISION_1, part,
                                                           &converted, nullptr) == 0) {
    return {};
  }
  const std::wstring text = converted;
  LocalFree(converted);
  return text.substr(text.find(L'(') + 1);
}

bool CopySecurity(const std::wstring& from, const std::wstring& to, SECURITY_INFORMATION part) {
  std::vector<uint8_t> wanted = SecurityOf(from, part);
  const auto agree = [&] {
    return SecurityText(wanted, part) == SecurityText(SecurityOf(to, part), part);
  };
  return agree() ||
         (!wanted.empty() && SetFileSecurityW(to.c_str(), part, wanted.data()) != 0 && agree());
}

bool CopyStream(const std::wstring& from, const std::wstring& to) {
  try {
    const File source = File::OpenToRead(from);
    File copy = File::CreateNew(to, true);
    std::vector<uint8_t> piece(size_t{64} << 10);
    while (const size_t count = source.Read(piece)) {
      copy.Write(Bytes(piece).first(count));
    }
    copy.Close();
    return true;
  } catch (const std::system_error&) {
    return false;
  }
}

// Returns the name of one that it could not copy.
std::optional<std::string> CopyStreams(const std::wstring& from, const std::wstring& to) {
  WIN32_FIND_STREAM_DATA found{};
  HANDLE first = FindFirstStreamW(from.c_str(), FindStreamInfoStandard, &found, 0);
  if (first == INVALID_HANDLE_VALUE) {
    return std::nullopt;
  }
  const std::unique_ptr<void, decltype(&FindClose)> search(first, FindClose);
  do {
    const std::wstring name = found.cStreamName;
    if (name != L"::$DATA" && !CopyStream(from + name, to + name)) {
      return "stream " + Path(name).string();
    }
  } while (FindNextStreamW(first, &found) != 0);
  return std::nullopt;
}

bool CopyAttributes(const WIN32_FILE_ATTRIBUTE_DATA& wanted, HANDLE to) {
  constexpr DWORD kKept = FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_SYSTEM |
                          FILE_ATTRIBUTE_NOT_CONTENT_INDEXED;
  FILE_BASIC_INFO basics{};
  basics.CreationTime.LowPart = wanted.ftCreationTime.dwLowDateTime;
  basics.CreationTime.HighPart = static_cast<LONG>(wanted.ftCreationTime.dwHighDateTime);
  basics.FileAttributes = (wanted.dwFileAttributes & kKept) | FILE_ATTRIBUTE_ARCHIVE;
  return SetFileInformationByHandle(to, FileBasicInfo, &basics, sizeof(basics)) != 0;
}

}  // namespace

// A stream could hold it, but writing that changes the file's time.
std::optional<uint64_t> ReadStamp(const Path& /*path*/) { return std::nullopt; }
void TryToWriteStamp(const Path& /*path*/, uint64_t /*stamp*/) {}

std::optional<std::string> File::CopyRightsOf(const Path& model, const Path& own_name) const {
  const std::wstring from = LongPath(model);
  const std::wstring to = LongPath(own_name);
  WIN32_FILE_ATTRIBUTE_DATA wanted{};
  if (GetFileAttributesExW(from.c_str(), GetFileExInfoStandard, &wanted) == 0) {
    return "attributes";
  }
  std::optional<std::string> missing = CopyStreams(from, to);
  if (!CopySecurity(from, to, OWNER_SECURITY_INFORMATION)) {
    missing = "owner";
  }
  // The list comes last, since it may take away the right to set the rest.
  if (!CopyAttributes(wanted, AsHandle(handle_))) {
    missing = "attributes";
  }
  if (!CopySecurity(from, to, DACL_SECURITY_INFORMATION)) {
    missing = "access control list";
  }
  if ((wanted.dwFileAttributes & ~GetFileAttributesW(to.c_str()) & FILE_ATTRIBUTE_ENCRYPTED) != 0) {
    missing = "encryption";
  }
  return missing;
}

}  // namespace bellevue::support
