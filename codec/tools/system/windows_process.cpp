#include "system/windows_api.h"
// These need windows.h.
#include <shellapi.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <thread>

#include "io/failure.h"
#include "system/file.h"
#include "system/process.h"
#include "system/stop.h"

namespace bellevue::tools {
namespace {

using support::Path;
using support::RequireSuccess;

std::atomic<bool> stop_requested{false};

BOOL WINAPI RememberStop(DWORD event) {
  const bool first = !stop_requested.exchange(true);
  if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) {
    Sleep(INFINITE);  // The window is closing, and to return would end the process at once.
  }
  return first ? TRUE : FALSE;  // A second Ctrl+C ends it.
}

Path OwnPath() {
  constexpr DWORD kLongest = 32768;
  std::wstring path(kLongest, L'\0');
  path.resize(GetModuleFileNameW(nullptr, path.data(), kLongest));
  return path;
}

// The console is shared with the shell, which expects its own code page back.
UINT shell_code_page = 0;

void RestoreConsole() { SetConsoleOutputCP(shell_code_page); }

}  // namespace

std::vector<std::string> StartProgram(int /*argc*/, char** /*argv*/) {
  shell_code_page = GetConsoleOutputCP();
  SetConsoleOutputCP(CP_UTF8);
  std::atexit(RestoreConsole);
  int count = 0;
  wchar_t** words = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> arguments;
  for (int i = 1; i < count; ++i) {
    const int size = WideCharToMultiByte(CP_UTF8, 0, words[i], -1, nullptr, 0, nullptr, nullptr);
    std::string& argument = arguments.emplace_back(std::max(size, 1), '\0');
    WideCharToMultiByte(CP_UTF8, 0, words[i], -1, argument.data(), size, nullptr, nullptr);
    argument.pop_back();
  }
  LocalFree(words);
  return arguments;
}

std::string ProgramName() { return OwnPath().stem().string(); }

void* LoadFromModule(const std::vector<std::string>& paths, const char* name) {
  Path module;
  for (const std::string& path : paths) {
    module = (OwnPath().parent_path() / path).lexically_normal();
    if (support::StatusOf(module)) {
      break;
    }
  }
  return Attempt("cannot load " + module.string(), [&] {
    HMODULE handle = LoadLibraryExW(module.c_str(), nullptr, LOAD_WITH_ALTERED_SEARCH_PATH);
    const FARPROC entry = handle != nullptr ? GetProcAddress(handle, name) : nullptr;
    RequireSuccess(entry != nullptr);
    return reinterpret_cast<void*>(entry);
  });
}

void TryToBecome(const std::string& /*program*/, const std::vector<std::string>& /*arguments*/) {}

size_t CoreCount() { return std::max(std::thread::hardware_concurrency(), 1U); }

void PrepareHeap(bool /*one_image*/) {}

bool StandardErrorIsTerminal() {
  DWORD mode = 0;
  return GetConsoleMode(GetStdHandle(STD_ERROR_HANDLE), &mode) != 0;
}

void CatchSignals() {
  support::stop_check = CheckForStop;
  SetConsoleCtrlHandler(RememberStop, TRUE);
}

bool StopRequested() { return stop_requested; }

void ExitIfStopped() {
  if (StopRequested()) {
    RestoreConsole();
    ExitProcess(STATUS_CONTROL_C_EXIT);
  }
}

}  // namespace bellevue::tools
