#include "mount/tree.h"

#include <dirent.h>

#include "mount/names.h"

namespace bellevue::tools {
namespace {

std::pair<dev_t, ino_t> KeyOf(const struct stat& status) { return {status.st_dev, status.st_ino}; }

std::optional<struct stat> StatusIn(const Descriptor& folder, const std::string& name) {
  struct stat status {};
  if (fstatat(folder.number(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0) {
    return status;
  }
  if (errno != ENOENT && errno != ENAMETOOLONG) {
    ThrowErrno(errno);
  }
  return std::nullopt;
}

bool IsAt(const Node& node, const Place& place) {
  const std::optional<struct stat> status = StatusIn(place.folder, place.name);
  return status && KeyOf(*status) == KeyOf(node.file.Status());
}

}  // namespace

bool HasAliased(const Descriptor& folder, const std::string& name) {
  const auto status = MayBeAlias(name) ? StatusIn(folder, StoredNameOf(name)) : std::nullopt;
  return status && S_ISREG(status->st_mode);
}

std::string StorePathOf(const Node& node) {
  std::error_code ignored;
  return std::filesystem::read_symlink(node.file.path(), ignored);
}

Tree::Tree(const std::string& store) {
  root_.file = Descriptor(OrErrno(open(store.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC)));
  root_.shown_number = root_.file.Status().st_ino;
  shown_numbers_.insert(root_.shown_number);
}

Tree::Reference Tree::Find(Node& folder, const std::string& name) {
  auto names = HoldNames();
  std::string stored = name;
  Descriptor file = folder.file.Find(stored);
  if (!file.is_open() && errno != ENOENT) {
    ThrowErrno(errno);
  }
  if (!file.is_open()) {
    if (!HasAliased(folder.file, name)) {
      return {nullptr, {this}};
    }
    stored = StoredNameOf(name);
    file = folder.file.Find(stored);
    OrErrno(file.number());
  }
  const struct stat status = file.Status();
  if (S_ISREG(status.st_mode) && AliasOf(name)) {
    return {nullptr, {this}};
  }
  const auto format = S_ISREG(status.st_mode) ? ShownFormatOf(stored) : std::nullopt;

  std::unique_lock table(table_);
  std::unique_ptr<Node>& slot = nodes_[KeyOf(status)];
  if (!slot) {
    slot = std::make_unique<Node>();
    slot->file = std::move(file);
    slot->format = format;
    slot->key = KeyOf(status);
    // A node whose file was replaced keeps its number, which the store may have given away.
    for (slot->shown_number = status.st_ino; !shown_numbers_.insert(slot->shown_number).second;) {
      slot->shown_number += ino_t{1} << (sizeof(ino_t) * 8 - 12);
    }
  }
  ++slot->references;
  Reference node(slot.get(), {this});
  table.unlock();
  names.unlock();

  // It may have been renamed in the store.
  const std::scoped_lock lock(node->mutex);
  if (node->format != format && status.st_nlink == 1) {
    node->format = ShownFormatOf(Path(StorePathOf(*node)).filename());
    node->examined = node->cached = std::nullopt;
  }
  return node;
}

Tree::Reference Tree::Retain(Node& node) {
  const std::scoped_lock table(table_);
  ++node.references;
  return {&node, {this}};
}

void Tree::Forget(Node& node, uint64_t count) {
  std::unique_lock table(table_);
  if (&node != &root_ && (node.references -= count) == 0) {
    shown_numbers_.erase(node.shown_number);
    const auto last = nodes_.extract(node.key);
    table.unlock();
    const std::scoped_lock lock(
        node.mutex);  // Whoever has just replied about it may still hold it.
  }
}

std::vector<Tree::Entry> Tree::List(Node& folder) {
  const auto names = HoldNames();
  const std::unique_ptr<DIR, int (*)(DIR*)> stream(opendir(folder.file.path().c_str()), closedir);
  OrErrno(stream ? 0 : -1);
  std::vector<Entry> entries;
  while (const dirent* found = (errno = 0, readdir(stream.get()))) {
    Entry entry{found->d_name, found->d_ino, static_cast<mode_t>(DTTOIF(found->d_type))};
    if (const auto alias = AliasOf(entry.name); alias && HasAliased(folder.file, *alias)) {
      if (StatusIn(folder.file, *alias)) {
        continue;  // A file that was written has taken its place.
      }
      entry.name = *alias;
    }
    entries.push_back(std::move(entry));
  }
  OrErrno(errno == 0 ? 0 : -1);
  return entries;
}

std::optional<Place> Tree::PlaceOf(const Node& node) {
  const std::unique_lock names(names_);  // No folder on its path is renamed meanwhile.
  const Path path = StorePathOf(node);
  Place place{Descriptor(open(path.parent_path().c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC)),
              path.filename()};
  return place.folder.is_open() && IsAt(node, place) ? std::optional(std::move(place))
                                                     : std::nullopt;
}

bool Tree::Replace(Node& node, const Place& place, const std::string& name,
                   const std::function<void()>& commit) {
  const std::unique_lock names(names_);
  if (!IsAt(node, place)) {
    return false;
  }
  const std::array<timespec, 2> times = {{{0, UTIME_OMIT}, place.folder.Status().st_mtim}};
  commit();
  utimensat(AT_FDCWD, place.folder.path().c_str(), times.data(),
            0);  // In the view no name changed.
  Descriptor successor = place.folder.Find(name);
  OrErrno(successor.number());
  Rebind(node, std::move(successor));
  return true;
}

void Tree::Rebind(Node& node, Descriptor file) {
  const auto key = KeyOf(file.Status());
  const std::scoped_lock table(table_);
  if (key != node.key && nodes_.contains(key)) {
    ThrowErrno(ESTALE);  // Another program has put a file of its own there.
  }
  auto entry = nodes_.extract(node.key);
  entry.key() = node.key = key;
  nodes_.insert(std::move(entry));
  node.file = std::move(file);
}

}  // namespace bellevue::tools
