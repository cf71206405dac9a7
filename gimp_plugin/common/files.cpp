#include "common/files.h"

#include <algorithm>
#include <csignal>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "file_replacement.h"

namespace bellevue::gimp {
namespace {

using support::File;

// To open a pipe would wait for its other end.
void RequireRegularIfThere(const std::string& path) {
  const auto status = support::StatusOf(path);
  if (status && status->kind != support::FileStatus::kRegular) {
    throw std::runtime_error("it is not a regular file");
  }
}

File OpenRegular(const std::string& path) {
  RequireRegularIfThere(path);
  return File::OpenToRead(path);
}

void ReadAll(const File& file, uint64_t offset, std::span<uint8_t> buffer) {
  for (size_t done = 0; done < buffer.size();) {
    const size_t count = file.ReadAt(offset + done, buffer.subspan(done));
    if (count == 0) {
      throw std::runtime_error("the file was cut short while it was being read");
    }
    done += count;
  }
}

// The files of the decoders. One that gave an export its hidden channels still has the target open.
std::vector<std::weak_ptr<File>> decoders_files;
std::mutex decoders_mutex;

void CloseDecodersFiles() {
  const std::scoped_lock lock(decoders_mutex);
  for (const std::weak_ptr<File>& each : std::exchange(decoders_files, {})) {
    if (const std::shared_ptr<File> file = each.lock()) {
      *file = {};
    }
  }
}

}  // namespace

std::vector<uint8_t> ReadHead(const std::string& path) {
  try {
    const File file = OpenRegular(path);
    std::vector<uint8_t> head(std::min<uint64_t>(file.Status().size, BELLEVUE_PROBE_SIZE));
    ReadAll(file, 0, head);
    return head;
  } catch (const std::runtime_error&) {
    return {};
  }
}

Decoder OpenDecoder(const std::string& path) {
  const auto file = std::make_shared<File>(OpenRegular(path));
  const auto read = [file](uint64_t offset, void* data, size_t size) {
    ReadAll(*file, offset, {static_cast<uint8_t*>(data), size});
  };
  const std::scoped_lock lock(decoders_mutex);
  decoders_files.emplace_back(file);
  return {read, file->Status().size, ThreadedContext()};
}

void ReplaceFile(const std::string& path, const std::vector<uint8_t>& contents) {
  RequireRegularIfThere(path);
#ifdef SIGXFSZ
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then an error, not a sudden death.
#endif
  support::FileReplacement file(path);
  file.Write(contents.data(), contents.size());
  CloseDecodersFiles();
  file.Commit();
}

Context ThreadedContext() {
  Context context;
  context.threads = 0;
  context.frames = 1;
  return context;
}

}  // namespace bellevue::gimp
