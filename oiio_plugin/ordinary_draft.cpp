#include "ordinary_draft.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <mutex>
#include <stdexcept>

#include "host.h"

namespace bellevue::oiio {
namespace {

// The built-in writer gives a usable file even if it is never closed, and Python's module never
// destroys it. Such a script must not lose its image.
struct OpenDrafts {
  struct Owner {
    OIIO::ImageOutput* output;
    int64_t process;  // A child of fork leaves its parent's files alone.
  };

  std::mutex mutex;
  std::map<const OrdinaryDraft*, Owner> owners;
};

void CloseOpenDrafts();

// Never destroyed, as a static ImageOutput may outlive it.
OpenDrafts& Drafts() {
  static OpenDrafts* const drafts = (std::atexit(CloseOpenDrafts), new OpenDrafts);
  return *drafts;
}

void CloseOpenDrafts() {
  std::unique_lock lock(Drafts().mutex);
  const auto owners = Drafts().owners;
  lock.unlock();
  for (const auto& [draft, owner] : owners) {
    if (owner.process == ProcessMark() && draft->IsComplete(owner.output->spec())) {
      owner.output->close();
    }
  }
}

}  // namespace

OrdinaryDraft::OrdinaryDraft(const std::string& name, OIIO::ImageOutput& output) : file_(name) {
  const std::lock_guard guard(Drafts().mutex);
  Drafts().owners[this] = {&output, ProcessMark()};
}

OrdinaryDraft::~OrdinaryDraft() {
  const std::lock_guard guard(Drafts().mutex);
  Drafts().owners.erase(this);
}

void OrdinaryDraft::Count(const OIIO::ROI& area, const OIIO::ImageSpec& spec, bool written) {
  failed_ = failed_ || !written;
  const OIIO::ROI inside = OIIO::roi_intersection(area, spec.roi());
  pixels_ += uint64_t{1} * std::max(inside.width(), 0) * std::max(inside.height(), 0);
}

bool OrdinaryDraft::IsComplete(const OIIO::ImageSpec& spec) const {
  return !failed_ && pixels_ >= spec.image_pixels();
}

void OrdinaryDraft::Commit(const OIIO::ImageSpec& spec) {
  if (!IsComplete(spec)) {
    throw std::runtime_error("the new TGA is incomplete, so the old file is kept");
  }
  file_.Commit();
}

}  // namespace bellevue::oiio
