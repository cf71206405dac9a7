#include "common/files.h"

#include <glib/gstdio.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <memory>
#include <stdexcept>

#include "common/glib_owners.h"
#include "file_replacement.h"

namespace bellevue::gimp {
namespace {

[[noreturn]] void ThrowErrno() { throw std::runtime_error(g_strerror(errno)); }

void RequireRegular(const GStatBuf& status) {
  if ((status.st_mode & S_IFMT) != S_IFREG) {
    throw std::runtime_error("it is not a regular file");
  }
}

bool SeekTo(FILE* stream, uint64_t offset) {
#ifdef _WIN32
  return _fseeki64(stream, static_cast<int64_t>(offset), SEEK_SET) == 0;
#else
  return fseeko(stream, static_cast<off_t>(offset), SEEK_SET) == 0;
#endif
}

struct InputFile {
  explicit InputFile(const std::string& path) {
    GStatBuf status{};
    if (g_stat(path.c_str(), &status) != 0) {
      ThrowErrno();
    }
    RequireRegular(status);
    size = status.st_size;
    stream.reset(g_fopen(path.c_str(), "rb"));
    if (!stream) {
      ThrowErrno();
    }
  }

  void Read(uint64_t offset, void* data, size_t count) const {
    if (!SeekTo(stream.get(), offset)) {
      ThrowErrno();
    }
    if (std::fread(data, 1, count, stream.get()) != count) {
      throw std::runtime_error(std::ferror(stream.get()) != 0
                                   ? g_strerror(errno)
                                   : "the file was cut short while it was being read");
    }
  }

  Owned<FILE, std::fclose> stream;
  uint64_t size = 0;
};

}  // namespace

std::vector<uint8_t> ReadHead(const std::string& path) {
  try {
    const InputFile file(path);
    std::vector<uint8_t> head(std::min<uint64_t>(file.size, BELLEVUE_PROBE_SIZE));
    file.Read(0, head.data(), head.size());
    return head;
  } catch (const std::runtime_error&) {
    return {};
  }
}

Decoder OpenDecoder(const std::string& path) {
  const auto file = std::make_shared<InputFile>(path);
  return {[file](uint64_t offset, void* data, size_t size) { file->Read(offset, data, size); },
          file->size, ThreadedContext()};
}

void ReplaceFile(const std::string& path, const std::vector<uint8_t>& contents) {
  if (GStatBuf old{}; g_stat(path.c_str(), &old) == 0) {
    RequireRegular(old);
  }
#ifdef SIGXFSZ
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then an error, not a sudden death.
#endif
  support::FileReplacement file(path);
  file.Write(contents.data(), contents.size());
  file.Commit();
}

Context ThreadedContext() {
  Context context;
  context.threads = 0;
  context.frames = 1;
  return context;
}

}  // namespace bellevue::gimp
