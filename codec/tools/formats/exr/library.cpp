#include "formats/exr/library.h"

#include "io/failure.h"
#include "system/process.h"

namespace bellevue::tools {

const ExrLibrary& LoadExrLibrary() {
#ifdef BELLEVUE_EXR_MODULE
  static const ExrLibrary* const library = [] {
    // The first place is that of a build, and the second that of an installation.
    void* entry =
        LoadFromModule({BELLEVUE_EXR_MODULE, BELLEVUE_MODULE_FOLDER "/" BELLEVUE_EXR_MODULE},
                       "BellevueExrLibrary");
    return reinterpret_cast<decltype(&BellevueExrLibrary)>(entry)(BELLEVUE_VERSION_NUMBER);
  }();
  if (library == nullptr) {
    throw Failure("the module " BELLEVUE_EXR_MODULE " belongs to another release of Bellevue");
  }
  return *library;
#else
  throw Failure(
      "this program was built without the OpenEXR library; build it again with that, or convert "
      "the file with oiiotool and the Bellevue plug-in");
#endif
}

}  // namespace bellevue::tools
