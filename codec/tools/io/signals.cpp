#include "io/signals.h"

#include <atomic>
#include <csignal>
#include <initializer_list>

#include "io/failure.h"

namespace bellevue::tools {
namespace {

std::atomic<int> received_signal{0};

extern "C" void RememberSignal(int number) { received_signal = number; }

}  // namespace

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
