#include <dlfcn.h>
#include <sched.h>
#include <unistd.h>
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <initializer_list>
#include <thread>

#include "io/failure.h"
#include "system/process.h"
#include "system/stop.h"

namespace bellevue::tools {
namespace {

std::atomic<int> received_signal{0};

extern "C" void RememberSignal(int number) { received_signal = number; }

std::filesystem::path ProgramPath() {
#ifdef __APPLE__
  uint32_t size = PATH_MAX;
  std::string path(size, '\0');
  _NSGetExecutablePath(path.data(), &size);
  return std::filesystem::canonical(path.c_str());
#else
  return std::filesystem::read_symlink("/proc/self/exe");
#endif
}

}  // namespace

std::vector<std::string> StartProgram(int argc, char** argv) {
  return {argv + (argc > 0 ? 1 : 0), argv + argc};
}

std::string ProgramName() {
#ifdef __linux__
  return program_invocation_short_name;
#else
  return getprogname();
#endif
}

void* LoadFromModule(const std::vector<std::string>& paths, const char* name) {
  const auto folder = Attempt("cannot find the program's modules", ProgramPath).parent_path();
  std::filesystem::path module;
  for (const std::string& path : paths) {
    module = (folder / path).lexically_normal();
    if (std::error_code error; std::filesystem::exists(module, error)) {
      break;
    }
  }
  void* handle = dlopen(module.c_str(), RTLD_NOW);
  void* entry = handle != nullptr ? dlsym(handle, name) : nullptr;
  if (entry == nullptr) {
    throw Failure(std::string("cannot load a module: ") + dlerror());
  }
  return entry;
}

void TryToBecome(const std::string& program, const std::vector<std::string>& arguments) {
  std::vector<std::string> all = arguments;
  try {
    all.insert(all.begin(), ProgramPath().parent_path() / program);
  } catch (const std::system_error&) {
    return;
  }
  std::vector<char*> words(all.size() + 1);
  std::ranges::transform(all, words.begin(), [](std::string& word) { return word.data(); });
  execv(words[0], words.data());
}

size_t CoreCount() {
#ifdef __linux__
  cpu_set_t cores{};
  if (sched_getaffinity(0, sizeof(cores), &cores) == 0) {
    return CPU_COUNT(&cores);
  }
#endif
  return std::max(std::thread::hardware_concurrency(), 1U);
}

void PrepareHeap([[maybe_unused]] bool one_image) {
#ifdef __GLIBC__
  if (static std::atomic<bool> prepared = false; prepared.exchange(true)) {
    return;
  }
  // What one file frees, the next one takes, and the system need not clear it again.
  constexpr int kRoom = 128 << 20;
  mallopt(M_MMAP_THRESHOLD, kRoom / 4);
  mallopt(M_TRIM_THRESHOLD, 2 * kRoom);
  if (one_image) {
    mallopt(M_ARENA_MAX, 1);  // So that every thread's buffers lie in the room.
  }
  // The heap grows by the room at once, which gets huge pages as it is touched.
  constexpr uintptr_t kHugePage = 2 << 20;
  constexpr int kUsualPad = 128 << 10;
  const uintptr_t start = (reinterpret_cast<uintptr_t>(sbrk(0)) / kHugePage + 1) * kHugePage;
  mallopt(M_TOP_PAD, kRoom);
  void* const volatile more_than_is_free = std::malloc(kHugePage);
  mallopt(M_TOP_PAD, kUsualPad);
  if (const auto end = reinterpret_cast<uintptr_t>(sbrk(0)); end > start) {
    madvise(reinterpret_cast<void*>(start), end - start, MADV_HUGEPAGE);
  }
  std::free(more_than_is_free);
#endif
}

bool StandardErrorIsTerminal() { return isatty(STDERR_FILENO) != 0; }

void CatchSignals() {
  support::stop_check = CheckForStop;
  struct sigaction action {};
  action.sa_handler = RememberSignal;
  // A second signal ends the process at once. Without SA_RESTART, a blocked read returns.
  action.sa_flags = static_cast<int>(SA_RESETHAND);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction inherited {};
    if (sigaction(number, nullptr, &inherited) == 0 && inherited.sa_handler != SIG_IGN) {
      sigaction(number, &action, nullptr);
    }
  }
  // A file size limit then fails the write, as a full disk does.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
}

bool StopRequested() { return received_signal != 0; }

void ExitIfStopped() {
  if (StopRequested()) {
    static_cast<void>(std::raise(received_signal));
  }
}

}  // namespace bellevue::tools
