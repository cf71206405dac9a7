// The files of the store that the kernel knows of, and their names.
#ifndef BELLEVUE_TOOLS_MOUNT_TREE_H_
#define BELLEVUE_TOOLS_MOUNT_TREE_H_

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <shared_mutex>
#include <string>
#include <vector>

#include "formats/format.h"
#include "mount/descriptor.h"

namespace bellevue::tools {

// A file's size and its times of modification and change.
using Version = std::array<int64_t, 5>;

inline Version VersionOfFile(const struct stat& status) {
  return {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_ctim.tv_sec,
          status.st_ctim.tv_nsec};
}

// One file of the view. It stays the same node when compressing or expanding replaces its file.
struct Node {
  enum Kind : uint8_t { kAsStored, kDecoded, kDamaged };

  // It guards what follows, but for a folder, whose file never changes. Take it before the tree's.
  std::mutex mutex;
  Descriptor file;
  std::optional<Format> format;  // From its name.
  std::optional<Version> examined;
  Kind kind = kAsStored;
  uint64_t shown_size = 0;
  std::weak_ptr<File> copy;       // Decoded, while a handle or the cache has it.
  std::optional<Version> told;    // To the kernel, which keeps that for a moment.
  std::optional<Version> cached;  // By the kernel, in its pages.
  bool was_stale = false;
  uint64_t handles = 0;
  uint64_t changes = 0;  // Through the view. Times are too coarse to tell.
  bool wants_compressing = false;

  // The tree's.
  uint64_t references = 0;
  std::pair<dev_t, ino_t> key;
  ino_t shown_number = 0;
};

// Where a node's file is.
struct Place {
  [[nodiscard]] std::string path() const { return folder.path() + '/' + name; }

  Descriptor folder;
  std::string name;
};

class Tree {
 public:
  struct Releaser {
    void operator()(Node* node) const { tree->Forget(*node, 1); }
    Tree* tree;
  };
  using Reference = std::unique_ptr<Node, Releaser>;

  struct Entry {
    std::string name;
    ino_t number;
    mode_t type;
  };

  explicit Tree(const std::string& store);

  Node& root() { return root_; }
  // By a name of the view. Null if there is none.
  Reference Find(Node& folder, const std::string& name);
  Reference Retain(Node& node);
  void Forget(Node& node, uint64_t count);
  std::vector<Entry> List(Node& folder);

  // Hold it to use or change a name in the store, so that no replacing comes between.
  [[nodiscard]] std::shared_lock<std::shared_mutex> HoldNames() { return std::shared_lock(names_); }
  // These need the node's mutex. Nothing if the name that it was found by is gone.
  std::optional<Place> PlaceOf(const Node& node);
  // If the node's file is still at `place`, runs `commit` to give it a successor named `name`.
  bool Replace(Node& node, const Place& place, const std::string& name,
               const std::function<void()>& commit);
  void Rebind(Node& node, Descriptor file);

 private:
  Node root_;
  std::shared_mutex names_;
  std::mutex table_;
  std::map<std::pair<dev_t, ino_t>, std::unique_ptr<Node>> nodes_;
  std::set<ino_t> shown_numbers_;
};

// For messages. It needs the node's mutex.
std::string StorePathOf(const Node& node);
// Whether the store has a regular file for which this name of the view stands, or would.
bool HasAliased(const Descriptor& folder, const std::string& name);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_MOUNT_TREE_H_
