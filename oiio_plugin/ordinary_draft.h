#ifndef BELLEVUE_OIIO_PLUGIN_ORDINARY_DRAFT_H_
#define BELLEVUE_OIIO_PLUGIN_ORDINARY_DRAFT_H_

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

#include <cstdint>
#include <string>

#include "draft_proxy.h"

namespace bellevue::oiio {

// Where OpenImageIO's own TGA writer writes when a file is to be replaced. That writer would empty
// the file on opening, and does not notice missing pixels.
class OrdinaryDraft {
 public:
  // `output` is closed when the program exits, if the draft is still there.
  OrdinaryDraft(const std::string& name, OIIO::ImageOutput& output);
  OrdinaryDraft(const OrdinaryDraft&) = delete;
  OrdinaryDraft& operator=(const OrdinaryDraft&) = delete;
  ~OrdinaryDraft();

  OIIO::Filesystem::IOProxy* proxy() { return &proxy_; }

  void Count(const OIIO::ROI& area, const OIIO::ImageSpec& spec, bool written);
  [[nodiscard]] bool IsComplete(const OIIO::ImageSpec& spec) const;

  // Throws, and leaves the file as it was, unless the whole image has been written.
  void Commit(const OIIO::ImageSpec& spec);

 private:
  bellevue::support::FileReplacement file_;
  DraftProxy proxy_{file_};
  uint64_t pixels_ = 0;
  bool failed_ = false;
};

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_ORDINARY_DRAFT_H_
