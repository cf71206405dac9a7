#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <initializer_list>
#include <thread>

#include "io/failure.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

std::atomic<int> received_signal{0};

extern "C" void RememberSignal(int number) { received_signal = number; }

}  // namespace

std::string ProgramName() {
#ifdef __linux__
  return program_invocation_short_name;
#else
  return getprogname();
#endif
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

bool StandardErrorIsTerminal() { return isatty(STDERR_FILENO) != 0; }

void CatchSignals() {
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

void CheckForStop() {
  if (StopRequested()) {
    throw Interrupted();
  }
}

void ExitIfStopped() {
  if (StopRequested()) {
    static_cast<void>(std::raise(received_signal));
  }
}

}  // namespace bellevue::tools
