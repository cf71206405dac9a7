#include "threads.h"

#include <OpenImageIO/imageio.h>
#include <OpenImageIO/sysutil.h>
#include <OpenImageIO/thread.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>

#include "host.h"

namespace bellevue::oiio {
namespace {

// OpenImageIO's settings start at this number, of which the process may later have fewer.
const auto kCores = static_cast<int>(OIIO::Sysutil::hardware_concurrency());

// Tasks that go to whichever thread comes for them. The caller waits only for those that have been
// taken, so a pool that is busy, or that the caller is part of, cannot hold it up.
class Batch {
 public:
  Batch(uint32_t count, const std::function<void(uint32_t)>& task) : count_(count), task_(task) {}

  void Work() {
    for (uint32_t index = next_++; index < count_; index = next_++) {
      task_(index);
      const std::lock_guard guard(mutex_);
      if (++finished_ == count_) {
        all_finished_.notify_one();
      }
    }
  }

  void Wait() {
    std::unique_lock lock(mutex_);
    all_finished_.wait(lock, [this] { return finished_ == count_; });
  }

 private:
  uint32_t count_;
  const std::function<void(uint32_t)>& task_;  // Gone after Wait, when no index is left.
  std::atomic<uint32_t> next_ = 0;
  std::mutex mutex_;
  std::condition_variable all_finished_;
  uint32_t finished_ = 0;
};

void RunCodecTasks(void* /*user*/, uint32_t count, bellevue_task_fn task, void* job) {
  RunTasks(0, count, [task, job](uint32_t index) { task(job, index); });
}

}  // namespace

Context ThreadedContext(int threads) {
  Context context;
  const int wanted = threads > 0 ? threads : std::max(1, OIIO::get_int_attribute("threads"));
  context.threads = wanted == kCores ? 0 : wanted;
  // In a child of fork the pool has no threads, so the codec starts its own for each call.
  context.runner = IsForkedChild() ? nullptr : RunCodecTasks;
  return context;
}

void RunTasks(int threads, uint32_t count, const std::function<void(uint32_t)>& task) {
  const auto batch = std::make_shared<Batch>(count, task);
  const int wanted = threads > 0 ? std::min<int>(threads, count) : static_cast<int>(count);
  if (wanted > 1 && !IsForkedChild()) {
    try {
      OIIO::thread_pool* pool = OIIO::default_thread_pool();
      for (int helpers = std::min(wanted - 1, pool->size()); helpers > 0; --helpers) {
        pool->push([batch](int /*thread*/) { batch->Work(); });
      }
    } catch (const std::exception&) {
      // This thread does what the missing helpers would have.
    }
  }
  batch->Work();
  batch->Wait();
}

}  // namespace bellevue::oiio
