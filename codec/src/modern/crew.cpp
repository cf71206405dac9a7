#include "modern/crew.h"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

namespace bellevue::core::modern {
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

int UsefulThreads(const Job& job) {
  constexpr uint64_t kSmallImagePixels = uint64_t{1} << 19;
  return uint64_t{job.image.width} * job.image.height <= kSmallImagePixels ? 1 : job.threads;
}

// One arena block that fits a whole tile's work is one that malloc can keep for the next image.
Crew::Crew(const Job& job, const TileGrid& grid)
    : thread_limit_(static_cast<size_t>(UsefulThreads(job))),
      own_(KernelsFor(ResolveSimd(job.simd)),
           grid.Tile(0).area() * PixelBytes(job.image) * 12 + (size_t{1} << 19),
           job.settings.effort) {}

Crew::~Crew() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
    ++round_;
  }
  started_.notify_all();
  for (std::thread& thread : threads_) {
    thread.join();
  }
}

void Crew::Hire(size_t helpers) {
  try {
    while (threads_.size() < helpers) {
      threads_.emplace_back(&Crew::Serve, this, round_.load());
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give; those that there are do the same work.
    thread_limit_ = threads_.size() + 1;
  }
}

void Crew::Serve(size_t rounds_seen) {
  Workspace workspace(own_.kernel_set, own_.arena.block_bytes(), own_.effort);
  for (;; ++rounds_seen) {
    const auto called = [&] { return round_ != rounds_seen; };
    WaitBriefly(called);
    std::unique_lock lock(mutex_);
    started_.wait(lock, called);
    if (closing_) {
      return;
    }
    lock.unlock();
    Work(workspace);
    lock.lock();
    if (--busy_ == 0) {
      finished_.notify_one();
    }
  }
}

void Crew::Work(Workspace& workspace) {
  for (size_t index = next_++; index < count_; index = next_++) {
    try {
      (*task_)(index, workspace);
    } catch (...) {
      Fail(index + 1);
    }
  }
}

void Crew::Fail(size_t rank) {
  const std::scoped_lock lock(mutex_);
  next_ = count_;
  if (!failure_ || rank < failure_rank_) {
    failure_ = std::current_exception();
    failure_rank_ = rank;
  }
}

void Crew::Run(size_t count, const Task& task, const std::function<void()>& errand) {
  if (count > 1) {
    Hire(std::min(count, thread_limit_) - 1);
  }
  {
    const std::scoped_lock lock(mutex_);
    task_ = &task;
    count_ = count;
    next_ = 0;
    if (count > 1) {
      busy_ = threads_.size();
      ++round_;
    }
  }
  if (count > 1) {
    started_.notify_all();
  }
  try {
    if (errand) {
      errand();
    }
  } catch (...) {
    Fail(0);
  }
  Work(own_);
  const auto idle = [&] { return busy_ == 0; };
  WaitBriefly(idle);
  std::unique_lock lock(mutex_);
  finished_.wait(lock, idle);
  if (failure_) {
    std::rethrow_exception(std::exchange(failure_, nullptr));
  }
}

}  // namespace bellevue::core::modern
