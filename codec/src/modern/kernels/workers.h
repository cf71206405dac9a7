// The thread pool as the drivers use it, with a workspace for each worker.
#ifndef BELLEVUE_MODERN_KERNELS_WORKERS_H_
#define BELLEVUE_MODERN_KERNELS_WORKERS_H_

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "common/profile.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

class Workers {
 public:
  using Task = std::function<void(size_t index, Workspace& workspace)>;

  // One arena block that fits a whole tile's work is one that malloc can keep for the next image.
  Workers(const Job& job, size_t tile_pixels)
      : pool_(*job.pool),
        kernels_(KernelsFor(ResolveSimd(job.simd))),
        arena_block_bytes_(tile_pixels * std::min<size_t>(job.image.format.pixel_bytes(), 16) * 12 +
                           (size_t{1} << 19)),
        effort_(job.settings.effort),
        workspaces_(UsefulWorkers(job)) {}

  [[nodiscard]] size_t count() const { return workspaces_.size(); }

  // As ThreadPool::Run.
  void Run(size_t task_count, const Task& task, const std::function<void()>& own_task = {}) {
    const auto with_workspace = [&](size_t index, size_t worker) {
      std::unique_ptr<Workspace>& workspace = workspaces_[worker];
      if (!workspace) {
        workspace = std::make_unique<Workspace>(kernels_, arena_block_bytes_, effort_);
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
  const KernelSet& kernels_;
  size_t arena_block_bytes_;
  int effort_;
  std::vector<std::unique_ptr<Workspace>> workspaces_;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_KERNELS_WORKERS_H_
