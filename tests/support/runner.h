// A caller's parallel runner, which gives every task a thread, however small the image.
#ifndef BELLEVUE_TESTS_SUPPORT_RUNNER_H_
#define BELLEVUE_TESTS_SUPPORT_RUNNER_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <thread>
#include <vector>

namespace bellevue::test {

struct Runner {
  Context Lend(int threads) {
    Context context;
    context.threads = threads;
    context.runner_user = this;
    context.runner = [](void* user, uint32_t count, bellevue_task_fn task, void* job) {
      static_cast<Runner*>(user)->threads_started += count;
      std::vector<std::thread> started;
      started.reserve(count);
      for (uint32_t i = 0; i < count; ++i) {
        started.emplace_back(task, job, i);
      }
      for (std::thread& thread : started) {
        thread.join();
      }
    };
    return context;
  }

  size_t threads_started = 0;
};

}  // namespace bellevue::test

#endif  // BELLEVUE_TESTS_SUPPORT_RUNNER_H_
