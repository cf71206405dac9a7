#include "common/system.h"

#include <algorithm>
#include <array>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

namespace bellevue::core {

int UsableCores() {
#ifdef __linux__
  // One set has room for 1024 cores, and the call fails on a machine with more than are offered.
  std::array<cpu_set_t, 8> sets{};
  if (sched_getaffinity(0, sizeof(sets), sets.data()) == 0) {
    return std::max(1, CPU_COUNT_S(sizeof(sets), sets.data()));
  }
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

}  // namespace bellevue::core
