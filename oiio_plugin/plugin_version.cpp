// The version number by which OpenImageIO accepts a plug-in. 2.4 and 2.5 share one though their
// classes differ, so the number depends on who asks.
//
// OpenImageIO's own version function would reach the copy that the plug-in links, not the one that
// loaded it. So this walks up the stack to the first program or library that has an ImageInput,
// whose mangled name holds the version. That works for a static or stripped copy too.
#include <OpenImageIO/imageio.h>

#if defined(__GLIBC__)
#include <link.h>
#include <unwind.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <span>
#include <string_view>
#include <typeinfo>

namespace {

using Function = void();

struct Module {
  [[nodiscard]] bool Holds(uintptr_t address) const {
    return std::any_of(segments.begin(), segments.end(), [&](const auto& segment) {
      return segment.p_type == PT_LOAD && address - (base + segment.p_vaddr) < segment.p_memsz;
    });
  }

  [[nodiscard]] bool Mentions(std::string_view name) const {
    return std::any_of(segments.begin(), segments.end(), [&](const auto& segment) {
      const auto* start = reinterpret_cast<const char*>(base + segment.p_vaddr);
      return segment.p_type == PT_LOAD && (segment.p_flags & (PF_R | PF_W)) == PF_R &&
             memmem(start, segment.p_filesz, name.data(), name.size()) != nullptr;
    });
  }

  const char* path = "";
  uintptr_t base = 0;
  std::span<const ElfW(Phdr)> segments;
};

Module ModuleAt(uintptr_t address) {
  struct Search {
    uintptr_t address;
    Module found;
  } search{address, {}};
  const auto visit = [](dl_phdr_info* info, size_t /*size*/, void* data) {
    auto& [wanted, found] = *static_cast<Search*>(data);
    const Module candidate{info->dlpi_name, info->dlpi_addr, {info->dlpi_phdr, info->dlpi_phnum}};
    if (!candidate.Holds(wanted)) {
      return 0;
    }
    found = candidate;
    return 1;
  };
  dl_iterate_phdr(visit, &search);
  return search.found;
}

// Without segments if there is none.
Module FindHost() {
  struct Walk {
    Module previous = ModuleAt(reinterpret_cast<uintptr_t>(&FindHost));
    Module host;
  } walk;
  const auto visit = [](_Unwind_Context* frame, void* data) {
    auto& [previous, host] = *static_cast<Walk*>(data);
    if (const uintptr_t address = _Unwind_GetIP(frame); !previous.Holds(address)) {
      previous = ModuleAt(address);
      if (previous.Mentions("10ImageInputE")) {
        host = previous;
        return _URC_END_OF_STACK;
      }
    }
    return _URC_NO_REASON;
  };
  _Unwind_Backtrace(visit, &walk);
  return walk.host;
}

bool HostHasOurVersion() {
  // From "v2_4" on: what comes before it varies with the build.
  const std::string_view name = typeid(OIIO::ImageInput).name();
  const Module host = FindHost();
  if (host.segments.empty() || host.Mentions(name.substr(name.rfind('v')))) {
    return true;
  }
  if (static std::atomic<bool> said = false; !said.exchange(true)) {
    std::fprintf(stderr,
                 "Bellevue: the plug-in is not used: it was built for OpenImageIO %d.%d, and %s "
                 "has another version\n",
                 OIIO_VERSION_MAJOR, OIIO_VERSION_MINOR,
                 *host.path != '\0' ? host.path : "this program");
  }
  return false;
}

}  // namespace

extern "C" {

// dlsym calls this for the address of the number, each time that it is asked.
[[gnu::used]] Function* ResolvePluginVersion() {
  static int ours = OIIO_PLUGIN_VERSION;
  static int none = 0;
  return reinterpret_cast<Function*>(HostHasOurVersion() ? &ours : &none);
}

OIIO_EXPORT void bellevue_imageio_version() __attribute__((ifunc("ResolvePluginVersion")));
}
#else
extern "C" {
OIIO_EXPORT int bellevue_imageio_version = OIIO_PLUGIN_VERSION;
}
#endif
