// Asking OpenImageIO for its version would reach the copy that the plug-in links, not the one that
// loaded it. So this looks in the caller's own program or library for the name of ImageInput,
// which holds the version. That works for a static or stripped copy too.
#include "version_check.h"

#include <OpenImageIO/imageio.h>
#if defined(__linux__)
#include <link.h>
#endif

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstdio>
#include <span>
#include <string_view>
#include <typeinfo>

namespace bellevue::oiio {
namespace {

struct Search {
  uintptr_t caller;
  const char* module = "";
  bool accepted = true;
};

#if defined(__linux__)
// Such as "v2_410ImageInputE". What comes before it varies with the build.
std::string_view VersionedName() {
  const std::string_view name = typeid(OIIO::ImageInput).name();
  return name.substr(name.rfind('v'));
}

int ExamineModule(dl_phdr_info* module, size_t /*size*/, void* data) {
  static std::atomic<const void*> last_accepted = nullptr;
  auto& search = *static_cast<Search*>(data);
  const std::span segments(module->dlpi_phdr, module->dlpi_phnum);
  const auto holds_caller = [&](const auto& segment) {
    return segment.p_type == PT_LOAD &&
           search.caller - (module->dlpi_addr + segment.p_vaddr) < segment.p_memsz;
  };
  const auto holds_name = [&](const auto& segment) {
    const auto* start = reinterpret_cast<const char*>(module->dlpi_addr + segment.p_vaddr);
    return segment.p_type == PT_LOAD && (segment.p_flags & (PF_R | PF_W)) == PF_R &&
           std::string_view(start, segment.p_filesz).find(VersionedName()) !=
               std::string_view::npos;
  };
  if (std::none_of(segments.begin(), segments.end(), holds_caller)) {
    return 0;
  }
  search.module = module->dlpi_name;
  search.accepted =
      last_accepted == segments.data() || std::any_of(segments.begin(), segments.end(), holds_name);
  if (search.accepted) {
    last_accepted = segments.data();
  }
  return 1;
}
#endif

}  // namespace

bool AcceptsCaller(const void* caller) {
  Search search{reinterpret_cast<uintptr_t>(caller)};
#if defined(__linux__)
  dl_iterate_phdr(ExamineModule, &search);
#endif
  static std::atomic<bool> said = false;
  if (!search.accepted && !said.exchange(true)) {
    std::fprintf(
        stderr,
        "Bellevue: the plug-in is not used: it was built for OpenImageIO %d.%d, and %s has "
        "another version\n",
        OIIO_VERSION_MAJOR, OIIO_VERSION_MINOR,
        *search.module != '\0' ? search.module : "this program");
  }
  return search.accepted;
}

}  // namespace bellevue::oiio
