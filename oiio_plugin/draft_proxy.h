#ifndef BELLEVUE_OIIO_PLUGIN_DRAFT_PROXY_H_
#define BELLEVUE_OIIO_PLUGIN_DRAFT_PROXY_H_

#include <OpenImageIO/filesystem.h>

#include <cstdint>
#include <exception>

#include "file_replacement.h"

namespace bellevue::oiio {

// Lets one of OpenImageIO's own writers fill a draft. The draft keeps a failure for its Commit,
// which can tell the cause and the state of the old file, as those writers cannot.
class DraftProxy final : public OIIO::Filesystem::IOProxy {
 public:
  explicit DraftProxy(bellevue::support::FileReplacement& draft)
      : IOProxy("", Write), draft_(draft) {}

  [[nodiscard]] const char* proxytype() const override { return "bellevue-draft"; }
  [[nodiscard]] size_t size() const override { return draft_.size(); }

  size_t pwrite(const void* data, size_t size, int64_t offset) override {
    try {
      draft_.WriteAt(offset, {static_cast<const uint8_t*>(data), size});
    } catch (const std::exception& failure) {
      error(failure.what());
    }
    return size;
  }
  size_t write(const void* data, size_t size) override {
    m_pos += static_cast<int64_t>(pwrite(data, size, m_pos));
    return size;
  }

 private:
  bellevue::support::FileReplacement& draft_;
};

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_DRAFT_PROXY_H_
