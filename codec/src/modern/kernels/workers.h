// The thread pool as the drivers use it, with a workspace for each worker.
#ifndef BELLEVUE_MODERN_KERNELS_WORKERS_H_
#define BELLEVUE_MODERN_KERNELS_WORKERS_H_

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>

#include "common/memory.h"
#include "common/profile.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

template <class Space>
class Workers {
 public:
  using Task = std::function<void(size_t index, Space& workspace)>;

  // One arena block that fits a whole tile's work is one that malloc can keep for the next image.
  // `more` are the further arguments of a workspace.
  template <class... More>
  Workers(const Job& job, size_t tile_pixels, More... more)
      : pool_(*job.pool), workspaces_(UsefulWorkers(job)) {
    const size_t block_bytes =
        tile_pixels * std::min<size_t>(job.image.format.pixel_bytes(), 16) * 12 + (size_t{1} << 19);
    make_ = [=, target = ResolveSimd(job.simd)] {
      return std::make_unique<Space>(block_bytes, target, more...);
    };
  }

  [[nodiscard]] size_t count() const { return workspaces_.size(); }

  // As ThreadPool::Run.
  void Run(size_t task_count, const Task& task, const std::function<void()>& own_task = {}) {
    const auto with_workspace = [&](size_t index, size_t worker) {
      std::unique_ptr<Space>& workspace = workspaces_[worker];
      if (!workspace) {
        workspace = make_();
      }
      const Arena::Scope scope(workspace->arena);
      task(index, *workspace);
    };
    pool_.Run(count(), task_count, with_workspace, own_task);
  }

 private:
  // For a small image, starting a thread would cost what it saves. A runner's are running.
  static size_t UsefulWorkers(const Job& job) {
    constexpr uint64_t kSmallImagePixels = uint64_t{1} << 19;
    const bool small = job.image.area() <= kSmallImagePixels;
    return small && !job.pool->has_runner() ? 1 : job.pool->workers();
  }

  ThreadPool& pool_;
  std::function<std::unique_ptr<Space>()> make_;
  Vector<std::unique_ptr<Space>> workspaces_;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_KERNELS_WORKERS_H_
