// A file's bytes, on disk or behind the application's IOProxy. Failures are thrown.
#ifndef BELLEVUE_OIIO_PLUGIN_STREAMS_H_
#define BELLEVUE_OIIO_PLUGIN_STREAMS_H_

#include <OpenImageIO/filesystem.h>
#include <bellevue/bellevue.hpp>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <system_error>
#include <vector>

#include "file_replacement.h"

namespace bellevue::oiio {

using OIIO::Filesystem::IOProxy;

// The end of an error message: the proxy's own reason, if it gives one.
inline std::string CauseIn(const IOProxy& proxy) {
  const std::string cause = proxy.error();
  return cause.empty() ? cause : ": " + cause;
}

class Source {
 public:
  // Opens `name` if `proxy` is null.
  Source(const std::string& name, IOProxy* proxy) : proxy_(proxy) {
    if (proxy_ == nullptr) {
      file_ = std::make_unique<OIIO::Filesystem::IOFile>(name, IOProxy::Read);
      proxy_ = file_.get();
    }
    if (proxy_->mode() != IOProxy::Read) {
      throw std::runtime_error("could not open \"" + name + "\" for reading" + CauseIn(*proxy_));
    }
  }

  [[nodiscard]] uint64_t size() const { return proxy_->size(); }

  void Read(uint64_t offset, void* data, size_t count) const {
    const auto position = static_cast<int64_t>(offset);
    // A proxy need not implement pread.
    if (proxy_->pread(data, count, position) != count &&
        !(proxy_->seek(position) && proxy_->read(data, count) == count)) {
      throw std::runtime_error("could not read " + std::to_string(count) + " bytes at offset " +
                               std::to_string(offset) + CauseIn(*proxy_));
    }
  }

  // Enough of the file to tell its format.
  [[nodiscard]] std::vector<uint8_t> Head() const {
    std::vector<uint8_t> head(std::min<uint64_t>(size(), BELLEVUE_PROBE_SIZE));
    Read(0, head.data(), head.size());
    return head;
  }

  // The decoder must not outlive this object.
  [[nodiscard]] Decoder OpenDecoder(const Context& context) const {
    if (const auto* memory = dynamic_cast<const OIIO::Filesystem::IOMemReader*>(proxy_)) {
      return {memory->buffer().data(), size(), context};
    }
    const auto read = [this](uint64_t offset, void* data, size_t count) {
      Read(offset, data, count);
    };
    return {read, size(), context};
  }

 private:
  std::unique_ptr<IOProxy> file_;
  IOProxy* proxy_;
};

// Empty if the file cannot be read.
inline std::vector<uint8_t> PeekHead(const std::string& name, IOProxy* proxy) {
  try {
    return Source(name, proxy).Head();
  } catch (const std::runtime_error&) {
    return {};
  }
}

inline bool IsBellevue(const std::vector<uint8_t>& head) {
  return Recognize(head.data(), head.size());
}

// True if OpenImageIO's own TGA reader knows this header's colour-map and image type.
inline bool HasOrdinaryTgaType(const std::vector<uint8_t>& head) {
  constexpr size_t kTgaHeaderSize = 18;
  constexpr int kRunLengthFlag = 8;
  if (head.size() < kTgaHeaderSize || head[1] > 1) {
    return false;
  }
  const int type = head[2] & ~kRunLengthFlag;
  return type >= 1 && type <= 3;
}

class Sink {
 public:
  // If `proxy` is null, `name` is created or replaced by Close, and not before.
  Sink(const std::string& name, IOProxy* proxy) : proxy_(proxy) {
    if (proxy_ == nullptr) {
      file_.emplace(name);
    } else if (proxy_->mode() != IOProxy::Write) {
      throw std::runtime_error("the IOProxy is not open for writing");
    }
  }

  void Write(const void* data, size_t size) {
    if (file_) {
      file_->Write(data, size);
    } else if (proxy_->write(data, size) != size) {
      throw std::runtime_error("could not write to the IOProxy" + CauseIn(*proxy_));
    }
  }

  void Close() {
    if (file_) {
      file_->Commit();
      return;
    }
    proxy_->flush();
    // IOFile drops the errors of flushing.
    const auto* file = dynamic_cast<const OIIO::Filesystem::IOFile*>(proxy_);
    if (file != nullptr && std::ferror(file->handle()) != 0) {
      const int cause = errno;
      throw std::system_error(cause, std::generic_category(),
                              "could not write \"" + file->filename() + '"');
    }
  }

 private:
  IOProxy* proxy_;
  std::optional<bellevue::support::FileReplacement> file_;
};

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_STREAMS_H_
