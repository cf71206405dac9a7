#include "mount/compressor.h"

#include "commands/in_place.h"
#include "mount/log.h"
#include "mount/shown_image.h"

namespace bellevue::tools {

Compressor::~Compressor() {
  {
    const std::scoped_lock lock(mutex_);
    ending_ = true;
  }
  woken_.notify_one();
  thread_.join();
}

void Compressor::Consider(Node& node) {
  if (node.wants_compressing && node.handles == 0 && node.format == Format::kTga) {
    const std::scoped_lock lock(mutex_);
    tasks_.push_back({tree_.Retain(node), node.changes, std::chrono::steady_clock::now() + delay_});
    woken_.notify_one();
  }
}

void Compressor::Work() {
  while (true) {
    std::unique_lock lock(mutex_);
    woken_.wait(lock, [this] { return ending_ || !tasks_.empty(); });
    if (tasks_.empty()) {
      return;
    }
    const Task task = std::move(tasks_.front());
    tasks_.pop_front();
    woken_.wait_until(lock, task.due, [this] { return ending_; });
    lock.unlock();
    try {
      Compress(*task.node, task.changes);
    } catch (const std::exception&) {
      const std::scoped_lock held(task.node->mutex);
      if (task.node->changes == task.changes && task.node->file.Status().st_nlink != 0) {
        task.node->wants_compressing = false;
        Log(StorePathOf(*task.node), "stays as it was written: " + CurrentFailure());
      }
    }
  }
}

// Whoever changes or closes the node meanwhile has it considered again.
void Compressor::Compress(Node& node, uint64_t changes) {
  const auto is_due = [&] {
    return node.wants_compressing && node.handles == 0 && node.changes == changes;
  };
  std::unique_lock lock(node.mutex);
  const std::optional<Place> place = is_due() ? tree_.PlaceOf(node) : std::nullopt;
  if (!place || ExtensionOf(place->name) != "tga") {
    return;
  }
  InputFile tga(node.file.path());
  if (const Bytes head = tga.View(0, BELLEVUE_PROBE_SIZE);
      head.empty() || Recognize(head.data(), head.size())) {
    return;
  }
  lock.unlock();

  RequireUntouchedAndUnlinked(place->path(), tga.status());
  OutputFile output(place->path(), {.replaces_original = true, .times = tga.status()});
  {
    std::optional<MemoryBudget::Share> share;
    CompressTga(tga, output,
                [&](const Frame& frame) { share.emplace(budget_, CodingMemory(frame)); });
  }
  tga.Close();

  lock.lock();
  if (is_due() && tree_.Replace(node, *place, place->name, [&] {
        RequireUntouchedAndUnlinked(place->path(), tga.status());
        output.Commit();
      })) {
    node.wants_compressing = false;
    node.examined = VersionOfFile(node.file.Status());
    node.told.reset();
    node.copy.reset();
    node.kind = Node::kDecoded;
    node.shown_size = tga.Size();
  }
}

}  // namespace bellevue::tools
