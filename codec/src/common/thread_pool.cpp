#include "common/thread_pool.h"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

namespace bellevue::core {
namespace {

// Waits between rounds are mostly shorter than it takes to wake a sleeping core.
template <class Condition>
void WaitBriefly(Condition done) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(400);
  while (!done() && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::yield();
  }
}

}  // namespace

void ThreadPool::Run(size_t workers, size_t count, const Task& task,
                     const std::function<void()>& own_task) {
  caller_ = std::this_thread::get_id();
  task_ = &task;
  own_task_ = own_task ? &own_task : nullptr;
  count_ = count;
  next_ = 0;
  workers = std::min({workers, workers_, count});
  if (workers > 1 && runner_ != nullptr) {
    const auto work = [](void* pool, uint32_t worker) {
      static_cast<ThreadPool*>(pool)->Work(worker);
    };
    runner_(runner_user_, static_cast<uint32_t>(workers), work, this);
  } else if (workers > 1) {
    RunOnThreads(workers);
  }
  // All of it with one worker, and otherwise whatever a runner has left.
  Work(0);
  if (failure_) {
    std::rethrow_exception(std::exchange(failure_, nullptr));
  }
}

void ThreadPool::RunOnThreads(size_t workers) {
  StartThreads(workers - 1);
  {
    const std::scoped_lock lock(mutex_);
    busy_ = threads_.size();
    ++round_;
  }
  started_.notify_all();
  Work(0);
  const auto idle = [&] { return busy_ == 0; };
  WaitBriefly(idle);
  std::unique_lock lock(mutex_);
  finished_.wait(lock, idle);
}

void ThreadPool::StartThreads(size_t count) {
  try {
    while (threads_.size() < count) {
      threads_.emplace_back(&ThreadPool::Serve, this, threads_.size() + 1, round_.load());
    }
  } catch (const std::system_error&) {
    return;  // The system has no more threads to give; those that there are do the same work.
  }
}

void ThreadPool::StopThreads() {
  if (threads_.empty()) {
    return;
  }
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
    ++round_;
  }
  started_.notify_all();
  for (std::thread& thread : threads_) {
    thread.join();
  }
  threads_.clear();
  stopping_ = false;
}

void ThreadPool::Serve(size_t worker, size_t rounds_seen) {
  for (;; ++rounds_seen) {
    const auto called = [&] { return round_ != rounds_seen; };
    WaitBriefly(called);
    std::unique_lock lock(mutex_);
    started_.wait(lock, called);
    if (stopping_) {
      return;
    }
    lock.unlock();
    Work(worker);
    lock.lock();
    if (--busy_ == 0) {
      finished_.notify_one();
    }
  }
}

void ThreadPool::Work(size_t worker) noexcept {
  const Heap::Scope scope(heap_);
  if (std::this_thread::get_id() == caller_) {
    DoOwnTask();
  }
  for (size_t index = next_++; index < count_; index = next_++) {
    try {
      (*task_)(index, worker);
    } catch (...) {
      Fail(index + 1);
    }
  }
}

void ThreadPool::DoOwnTask() noexcept {
  try {
    if (const auto* own_task = std::exchange(own_task_, nullptr)) {
      (*own_task)();
    }
  } catch (...) {
    Fail(0);
  }
}

void ThreadPool::Fail(size_t rank) {
  const std::scoped_lock lock(mutex_);
  next_ = count_;
  if (!failure_ || rank < failure_rank_) {
    failure_ = std::current_exception();
    failure_rank_ = rank;
  }
}

}  // namespace bellevue::core
