// Compresses the TGAs that have been written, once they have been left alone for a moment.
#ifndef BELLEVUE_TOOLS_MOUNT_COMPRESSOR_H_
#define BELLEVUE_TOOLS_MOUNT_COMPRESSOR_H_

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "mount/memory_budget.h"
#include "mount/tree.h"

namespace bellevue::tools {

class Compressor {
 public:
  Compressor(Tree& tree, MemoryBudget& budget, std::chrono::milliseconds delay)
      : tree_(tree), budget_(budget), delay_(delay), thread_([this] { Work(); }) {}
  Compressor(const Compressor&) = delete;
  Compressor& operator=(const Compressor&) = delete;
  // Finishes what is waiting.
  ~Compressor();

  // After a node has been closed, renamed or changed. It needs the node's mutex.
  void Consider(Node& node);

 private:
  struct Task {
    Tree::Reference node;
    uint64_t changes;
    std::chrono::steady_clock::time_point due;
  };

  void Work();
  void Compress(Node& node, uint64_t changes);

  Tree& tree_;
  MemoryBudget& budget_;
  std::chrono::milliseconds delay_;
  std::mutex mutex_;
  std::condition_variable woken_;
  std::deque<Task> tasks_;
  bool ending_ = false;
  std::thread thread_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_MOUNT_COMPRESSOR_H_
