// The answers to the kernel's requests.
#ifndef BELLEVUE_TOOLS_MOUNT_OPERATIONS_H_
#define BELLEVUE_TOOLS_MOUNT_OPERATIONS_H_

#include <fuse_lowlevel.h>

#include <optional>

#include "mount/compressor.h"
#include "mount/contents.h"
#include "mount/log.h"

namespace bellevue::tools {

// How long the kernel may trust a name or a status. Opening a file always looks.
inline constexpr double kTrustSeconds = 1;

// The session's user data.
struct Mount {
  // Half of the memory is for coding, and half for the latest decoded files.
  Mount(const std::string& store, uint64_t memory)
      : tree(store), budget(memory / 2), contents(tree, budget, memory / 2) {}

  Tree tree;
  MemoryBudget budget;
  Contents contents;
  std::optional<Compressor> compressor;  // Its thread starts once the program is in the background.
};

// One request of the kernel's.
class Call {
 public:
  explicit Call(fuse_req_t request)
      : mount(*static_cast<Mount*>(fuse_req_userdata(request))), request_(request) {}

  [[nodiscard]] fuse_req_t request() const { return request_; }
  [[nodiscard]] Node& NodeOf(fuse_ino_t id) const {
    return id == FUSE_ROOT_ID ? mount.tree.root() : *reinterpret_cast<Node*>(id);
  }
  // These need the node's mutex.
  [[nodiscard]] struct stat Tell(Node& node) const {
    const struct stat status = mount.contents.Status(node);
    node.told = VersionOfFile(status);
    return status;
  }
  [[nodiscard]] fuse_entry_param EntryOf(Node& node) const {
    return {reinterpret_cast<fuse_ino_t>(&node), 0, Tell(node), kTrustSeconds, kTrustSeconds};
  }
  void Consider(Node& node) const {
    if (mount.compressor) {
      mount.compressor->Consider(node);
    }
  }
  // After a change to its name, rights or times, which leaves what is known of its contents true.
  void Changed(Node& node, const struct stat& before) const {
    if (node.kind == Node::kDecoded && node.examined == VersionOfFile(before)) {
      node.examined = VersionOfFile(node.file.Status());
    }
    ++node.changes;
    node.told.reset();
    Consider(node);
  }
  void Succeed() const { fuse_reply_err(request_, 0); }

  Mount& mount;

 private:
  fuse_req_t request_;
};

// Makes a callback of a function that takes a Call, and that replies or else throws.
template <auto kAnswer, class... Arguments>
void Answer(fuse_req_t request, Arguments... arguments) {
  try {
    kAnswer(Call(request), arguments...);
  } catch (const std::system_error& error) {
    fuse_reply_err(request, error.code().value());
  } catch (const std::exception& error) {
    Log("a request", error.what());
    fuse_reply_err(request, EIO);
  }
}

void AddFileOperations(fuse_lowlevel_ops& operations);
void AddNameOperations(fuse_lowlevel_ops& operations);
void AddStatusOperations(fuse_lowlevel_ops& operations);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_MOUNT_OPERATIONS_H_
