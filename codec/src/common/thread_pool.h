// Shares tasks among the threads of one encoder or decoder, or those of the caller's runner.
#ifndef BELLEVUE_COMMON_THREAD_POOL_H_
#define BELLEVUE_COMMON_THREAD_POOL_H_

#include <bellevue/bellevue.h>

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "common/memory.h"

namespace bellevue::core {

class ThreadPool {
 public:
  // No two tasks that run at once have the same `worker`, which is below workers().
  using Task = std::function<void(size_t index, size_t worker)>;

  // Ends the threads with the API call that started them. So an idle encoder or decoder holds
  // none, and a child of fork can go on with it.
  class Scope {
   public:
    explicit Scope(ThreadPool& pool) : pool_(pool) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { pool_.StopThreads(); }

   private:
    ThreadPool& pool_;
  };

  explicit ThreadPool(const bellevue_context& context)
      : workers_(static_cast<size_t>(context.threads)),
        heap_(context),
        runner_(context.runner),
        runner_user_(context.runner_user) {}
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool() { StopThreads(); }

  [[nodiscard]] size_t workers() const { return workers_; }
  [[nodiscard]] bool has_runner() const { return runner_ != nullptr; }

  // Runs the tasks on at most `workers` workers, and waits for them. The calling thread also does
  // `own_task`, if it can while the others work. Rethrows the exception of that, or else of the
  // first task that failed.
  void Run(size_t workers, size_t count, const Task& task,
           const std::function<void()>& own_task = {});

 private:
  void RunOnThreads(size_t workers);
  void StartThreads(size_t count);
  void StopThreads();
  void Serve(size_t worker, size_t rounds_seen);
  void Work(size_t worker) noexcept;
  void DoOwnTask() noexcept;
  void Fail(size_t rank);

  size_t workers_;
  Heap heap_;
  bellevue_runner_fn runner_;
  void* runner_user_;
  std::vector<std::thread> threads_;

  std::mutex mutex_;
  std::condition_variable started_;
  std::condition_variable finished_;
  std::atomic<size_t> round_ = 0;
  std::atomic<size_t> busy_ = 0;
  bool stopping_ = false;

  std::thread::id caller_;
  const Task* task_ = nullptr;
  const std::function<void()>* own_task_ = nullptr;  // Null once it is done.
  size_t count_ = 0;
  std::atomic<size_t> next_ = 0;
  std::exception_ptr failure_;
  size_t failure_rank_ = 0;
};

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_THREAD_POOL_H_
