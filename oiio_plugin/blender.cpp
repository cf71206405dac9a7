#include "blender.h"

#ifdef __GLIBC__
#include <dlfcn.h>
#include <execinfo.h>
#endif

#include <array>
#include <cstdio>
#include <mutex>
#include <set>
#include <string_view>

#include "launcher/blender_process.h"

namespace bellevue::oiio {

bool InBlender() {
  static const bool kInBlender = IsBlenderProcess();
  return kInBlender;
}

bool CalledByBlender() {
  if (!InBlender()) {
    return false;
  }
#ifdef __GLIBC__
  std::array<void*, 32> callers{};
  const int count = backtrace(callers.data(), callers.size());
  for (int i = 0; i < count; ++i) {
    if (Dl_info module{};
        dladdr(callers.at(i), &module) != 0 &&
        std::string_view(module.dli_fname).find("OpenImageIO.cpython") != std::string_view::npos) {
      return false;
    }
  }
#endif
  return true;
}

void TellBlenderUser(const std::string& message) {
  static std::mutex mutex;
  static std::set<std::string> said;
  const std::lock_guard guard(mutex);
  if (said.insert(message).second) {
    std::fprintf(stderr, "Bellevue: %s\n", message.c_str());
  }
}

}  // namespace bellevue::oiio
