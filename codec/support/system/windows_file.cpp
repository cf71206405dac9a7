#include <algorithm>
#include <cstdint>
#include <memory>
#include <ratio>

#include "system/file.h"
#include "system/stop.h"
#include "system/windows_api.h"

namespace bellevue::support {
namespace {

using std::chrono::nanoseconds;
using Ticks = std::chrono::duration<int64_t, std::ratio<1, 10'000'000>>;

constexpr int64_t kTicksBefore1970 = 116'444'736'000'000'000;

nanoseconds FromFileTime(LARGE_INTEGER time) {
  constexpr int64_t kMost = INT64_MAX / 100;  // Also for the 0 of a time that is not kept.
  return Ticks(std::clamp<int64_t>(time.QuadPart - kTicksBefore1970, -kMost, kMost));
}

int64_t ToFileTime(nanoseconds time) {
  return std::chrono::floor<Ticks>(time).count() + kTicksBefore1970;
}

intptr_t Opened(HANDLE file) {
  RequireSuccess(file != INVALID_HANDLE_VALUE);
  return reinterpret_cast<intptr_t>(file);
}

intptr_t OpenPath(const Path& path, DWORD access, DWORD share, DWORD creation, DWORD flags) {
  OfferToStop();
  return Opened(
      CreateFileW(LongPath(path).c_str(), access, share, nullptr, creation, flags, nullptr));
}

intptr_t CopyOfHandle(HANDLE file) {
  HANDLE copy = nullptr;
  RequireSuccess(DuplicateHandle(GetCurrentProcess(), file, GetCurrentProcess(), &copy, 0, FALSE,
                                 DUPLICATE_SAME_ACCESS) != 0);
  return Opened(copy);
}

int64_t Seek(HANDLE file, int64_t offset, DWORD origin) {
  LARGE_INTEGER position{};
  position.QuadPart = offset;
  RequireSuccess(SetFilePointerEx(file, position, &position, origin) != 0);
  return position.QuadPart;
}

DWORD PieceOf(size_t size) { return static_cast<DWORD>(std::min<size_t>(size, size_t{1} << 24)); }

FileStatus Inspect(HANDLE file) {
  if (GetFileType(file) != FILE_TYPE_DISK) {
    return FileStatus{.kind = FileStatus::kStream};
  }
  BY_HANDLE_FILE_INFORMATION facts{};
  FILE_BASIC_INFO times{};
  RequireSuccess(GetFileInformationByHandle(file, &facts) != 0 &&
                 GetFileInformationByHandleEx(file, FileBasicInfo, &times, sizeof(times)) != 0);
  const bool folder = (facts.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0;
  return FileStatus{.kind = folder ? FileStatus::kFolder : FileStatus::kRegular,
                    .size = uint64_t{facts.nFileSizeHigh} << 32 | facts.nFileSizeLow,
                    .links = facts.nNumberOfLinks,
                    .volume = facts.dwVolumeSerialNumber,
                    .number = uint64_t{facts.nFileIndexHigh} << 32 | facts.nFileIndexLow,
                    .accessed = FromFileTime(times.LastAccessTime),
                    .modified = FromFileTime(times.LastWriteTime),
                    .changed = FromFileTime(times.ChangeTime)};
}

}  // namespace

std::optional<FileStatus> StatusUnlessMissing(const Path& path) {
  const std::wstring full = LongPath(path);
  if (IsDevice(full)) {  // To open a named pipe would use it up.
    return FileStatus{.kind = FileStatus::kStream};
  }
  HANDLE file = OpenToInspect(full);
  if (file == INVALID_HANDLE_VALUE) {
    RequireSuccess(GetLastError() == ERROR_FILE_NOT_FOUND ||
                   GetLastError() == ERROR_PATH_NOT_FOUND);
    return std::nullopt;
  }
  const std::unique_ptr<void, decltype(&CloseHandle)> owner(file, CloseHandle);
  return Inspect(file);
}

bool IsWriteProtected(const Path& path) {
  const std::wstring full = LongPath(path);
  if (IsDevice(full)) {
    return false;
  }
  const DWORD attributes = GetFileAttributesW(full.c_str());
  if (attributes == INVALID_FILE_ATTRIBUTES || (attributes & FILE_ATTRIBUTE_READONLY) != 0) {
    return attributes != INVALID_FILE_ATTRIBUTES;
  }
  HANDLE file =
      CreateFileW(full.c_str(), FILE_WRITE_DATA, kShareAll, nullptr, OPEN_EXISTING, 0, nullptr);
  if (file == INVALID_HANDLE_VALUE) {
    return GetLastError() == ERROR_ACCESS_DENIED;
  }
  CloseHandle(file);
  return false;
}

File File::StandardInput() { return File(CopyOfHandle(GetStdHandle(STD_INPUT_HANDLE))); }

File File::StandardOutput() { return File(CopyOfHandle(GetStdHandle(STD_OUTPUT_HANDLE))); }

File File::OpenToRead(const Path& path) {
  // A folder opens too, so that the caller can say what it is.
  return File(OpenPath(path, GENERIC_READ, kShareAll, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS));
}

File File::OpenToAppend(const Path& path) {
  const DWORD access = IsDevice(LongPath(path)) ? GENERIC_WRITE : FILE_APPEND_DATA;
  return File(OpenPath(path, access, kShareAll, OPEN_EXISTING, 0));
}

// It fails if another program has the file open, which would see it half changed.
File File::OpenToChange(const Path& path) {
  return File(OpenPath(path, GENERIC_READ | GENERIC_WRITE, 0, OPEN_EXISTING, 0));
}

// No other program can read it while it is open, so it is always secret.
File File::CreateNew(const Path& path, bool /*secret*/) {
  return File(OpenPath(path, GENERIC_READ | GENERIC_WRITE, FILE_SHARE_DELETE, CREATE_NEW,
                       FILE_ATTRIBUTE_NORMAL));
}

File File::TryToCreateNameless(const Path& /*folder*/, bool /*secret*/) { return {}; }

File File::CreateScratch() {
  const std::wstring folder =
      FetchText([](wchar_t* text, DWORD size) { return GetTempPathW(size, text); });
  std::wstring name(MAX_PATH, L'\0');
  RequireSuccess(GetTempFileNameW(folder.c_str(), L"blv", 0, name.data()) != 0);
  name.resize(name.find(L'\0'));
  return File(OpenPath(name, GENERIC_READ | GENERIC_WRITE, 0, CREATE_ALWAYS,
                       FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE));
}

File::~File() {
  if (is_open()) {
    CloseHandle(AsHandle(handle_));
  }
}

File File::Duplicate() const { return File(CopyOfHandle(AsHandle(handle_))); }

FileStatus File::Status() const { return Inspect(AsHandle(handle_)); }

bool File::IsTerminal() const {
  DWORD mode = 0;
  return GetConsoleMode(AsHandle(handle_), &mode) != 0;
}

uint64_t File::Position() const { return Seek(AsHandle(handle_), 0, FILE_CURRENT); }

size_t File::Read(std::span<uint8_t> buffer) const {
  DWORD count = 0;
  OfferToStop();
  RequireSuccess(
      ReadFile(AsHandle(handle_), buffer.data(), PieceOf(buffer.size()), &count, nullptr) != 0 ||
      GetLastError() == ERROR_BROKEN_PIPE);
  return count;
}

// Even with an offset, Windows moves the position, which Write relies on.
size_t File::ReadAt(uint64_t offset, std::span<uint8_t> buffer) const {
  const auto position = static_cast<int64_t>(Position());
  Seek(AsHandle(handle_), static_cast<int64_t>(offset), FILE_BEGIN);
  const size_t count = Read(buffer);
  Seek(AsHandle(handle_), position, FILE_BEGIN);
  return count;
}

void File::Write(Bytes bytes) const {
  for (DWORD count = 0; !bytes.empty(); bytes = bytes.subspan(count)) {
    OfferToStop();
    RequireSuccess(
        WriteFile(AsHandle(handle_), bytes.data(), PieceOf(bytes.size()), &count, nullptr) != 0);
  }
}

void File::WriteAt(uint64_t offset, Bytes bytes) const {
  const auto position = static_cast<int64_t>(Position());
  Seek(AsHandle(handle_), static_cast<int64_t>(offset), FILE_BEGIN);
  Write(bytes);
  Seek(AsHandle(handle_), position, FILE_BEGIN);
}

void File::Announce(uint64_t /*offset*/, uint64_t /*size*/) const {}

void File::Reserve(uint64_t size) const {
  FILE_ALLOCATION_INFO room{};
  room.AllocationSize.QuadPart = static_cast<int64_t>(size);
  // Less than it has would cut the file. Any failure but a full disk means that it cannot be done.
  RequireSuccess(
      size <= Status().size ||
      SetFileInformationByHandle(AsHandle(handle_), FileAllocationInfo, &room, sizeof(room)) != 0 ||
      GetLastError() != ERROR_DISK_FULL);
}

void File::Truncate(uint64_t size) const {
  Seek(AsHandle(handle_), static_cast<int64_t>(size), FILE_BEGIN);
  RequireSuccess(SetEndOfFile(AsHandle(handle_)) != 0);
}

void File::Sync() const { RequireSuccess(FlushFileBuffers(AsHandle(handle_)) != 0); }

void File::SetTimes(const FileStatus& times) const {
  FILE_BASIC_INFO wanted{};  // What is 0 stays as it is.
  wanted.LastAccessTime.QuadPart = ToFileTime(times.accessed);
  wanted.LastWriteTime.QuadPart = ToFileTime(times.modified);
  RequireSuccess(
      SetFileInformationByHandle(AsHandle(handle_), FileBasicInfo, &wanted, sizeof(wanted)) != 0);
}

// Every file has a name here.
void File::Name(const Path& /*path*/) const {
  throw std::system_error(std::make_error_code(std::errc::not_supported));
}

void File::Close() { RequireSuccess(CloseHandle(AsHandle(std::exchange(handle_, kClosed))) != 0); }

}  // namespace bellevue::support
