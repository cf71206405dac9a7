// The threads of one encoder or decoder, each with its workspace.
#ifndef BELLEVUE_MODERN_CREW_H_
#define BELLEVUE_MODERN_CREW_H_

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "common/profile.h"
#include "modern/geometry.h"
#include "modern/workspace.h"

namespace bellevue::core::modern {

// 1 for an image so small that starting a thread would cost what it saves.
int UsefulThreads(const Job& job);

class Crew {
 public:
  using Task = std::function<void(size_t index, Workspace& workspace)>;

  Crew(const Job& job, const TileGrid& grid);
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew();

  // Runs the tasks and waits for them. The caller does `errand` first, while the others begin.
  // Rethrows the errand's exception, or else that of the first task that failed.
  void Run(size_t count, const Task& task, const std::function<void()>& errand = {});

 private:
  void Hire(size_t helpers);
  void Serve(size_t rounds_seen);
  void Work(Workspace& workspace);
  void Fail(size_t rank);

  size_t thread_limit_;
  Workspace own_;
  std::vector<std::thread> threads_;

  std::mutex mutex_;
  std::condition_variable started_;
  std::condition_variable finished_;
  std::atomic<size_t> round_ = 0;
  std::atomic<size_t> busy_ = 0;
  bool closing_ = false;
  const Task* task_ = nullptr;
  size_t count_ = 0;
  std::atomic<size_t> next_ = 0;
  std::exception_ptr failure_;
  size_t failure_rank_ = 0;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CREW_H_
