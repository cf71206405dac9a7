#ifndef BELLEVUE_TOOLS_MOUNT_MEMORY_BUDGET_H_
#define BELLEVUE_TOOLS_MOUNT_MEMORY_BUDGET_H_

#include <condition_variable>
#include <cstdint>
#include <mutex>

namespace bellevue::tools {

// Lets as many files be coded at once as fit, and one alone that does not.
class MemoryBudget {
 public:
  explicit MemoryBudget(uint64_t bytes) : total_(bytes) {}

  class Share {
   public:
    Share(MemoryBudget& budget, uint64_t bytes) : budget_(budget), bytes_(bytes) {
      std::unique_lock lock(budget.mutex_);
      budget.freed_.wait(
          lock, [&] { return budget.taken_ == 0 || budget.taken_ + bytes <= budget.total_; });
      budget.taken_ += bytes;
    }
    Share(const Share&) = delete;
    Share& operator=(const Share&) = delete;
    ~Share() {
      const std::scoped_lock lock(budget_.mutex_);
      budget_.taken_ -= bytes_;
      budget_.freed_.notify_all();
    }

   private:
    MemoryBudget& budget_;
    uint64_t bytes_;
  };

 private:
  std::mutex mutex_;
  std::condition_variable freed_;
  uint64_t total_;
  uint64_t taken_ = 0;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_MOUNT_MEMORY_BUDGET_H_
