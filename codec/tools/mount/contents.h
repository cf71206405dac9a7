// What a file of the view holds. A decoded one is read from a scratch copy. Before its first change
// it is expanded in the store, and all changes then go straight to that file, as on a real disk.
#ifndef BELLEVUE_TOOLS_MOUNT_CONTENTS_H_
#define BELLEVUE_TOOLS_MOUNT_CONTENTS_H_

#include <deque>
#include <memory>
#include <mutex>

#include "mount/memory_budget.h"
#include "mount/tree.h"

namespace bellevue::tools {

// The start of the names of our own extended attributes, which the view hides.
inline constexpr std::string_view kOwnAttributes = "user.bellevue";

struct Handle {
  int flags = 0;
  Descriptor file;  // Not open until the node is shown as stored.
  std::shared_ptr<File> copy;
};

// Each call needs the node's mutex, and its failure is a std::system_error for the kernel.
class Contents {
 public:
  Contents(Tree& tree, MemoryBudget& budget, uint64_t cache_bytes)
      : tree_(tree), budget_(budget), cache_bytes_(cache_bytes) {}

  // As the view shows it. It looks at the file again if that has changed.
  struct stat Status(Node& node);
  // Of a node that is shown as stored.
  static int DescriptorOf(const Node& node, Handle& handle);
  std::shared_ptr<File> CopyOf(Node& node);

  void Write(Node& node, Handle& handle, uint64_t offset, Bytes bytes);
  void Truncate(Node& node, Handle* handle, uint64_t size);
  // Lets the node be shown as stored, with the same bytes.
  void Expand(Node& node) { ExpandOrEmpty(node, false); }
  // Sees to it that a node which is shown as stored stays so under this name too.
  static void KeepAsStoredUnder(const Node& node, const std::string& name);

 private:
  void Examine(Node& node);
  void ExpandOrEmpty(Node& node, bool empty);
  bool TryToExpand(Node& node, const File* copy);

  Tree& tree_;
  MemoryBudget& budget_;
  uint64_t cache_bytes_;
  std::mutex cache_mutex_;
  std::deque<std::pair<std::shared_ptr<File>, uint64_t>> cache_;  // The latest copies, with sizes.
  uint64_t cached_bytes_ = 0;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_MOUNT_CONTENTS_H_
