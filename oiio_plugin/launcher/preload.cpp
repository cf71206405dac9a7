// The library that bellevue-oiio preloads into a command and all its children.
//
// It needs the C library alone, and loads the plug-in only into a process that uses OpenImageIO.
// An extension belongs to the first format that declares it, so ".tga" is claimed after the
// application's own formats and before the built-in ones: when OpenImageIO starts to catalogue
// those. The build defines which sign of that moment its OpenImageIO gives:
//
// - BELLEVUE_ON_DECLARATION: it declares a format;
// - BELLEVUE_ON_TIFF_VERSION: it asks libtiff's version, to declare TIFF. This is for Ubuntu, whose
//   -Bsymbolic-functions hides the calls that a library makes to itself;
// - BELLEVUE_ON_START_UP: neither can be seen, so the formats are catalogued before main.
//
// imageio.h is left out because its static objects would bring in libstdc++.
#include <OpenImageIO/export.h>
#include <OpenImageIO/oiioversion.h>
#include <dlfcn.h>
#include <link.h>
#include <strings.h>

#include <atomic>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>

#include "plugin_calls.h"

namespace {

std::atomic<bool> settled = false;  // ".tga" is routed, or never will be.
[[gnu::tls_model("initial-exec")]] thread_local bool routing = false;

void Complain(const char* cause, const char* detail = "") {
  static std::atomic<bool> said = false;
  if (!said.exchange(true)) {
    std::fprintf(stderr, "bellevue-oiio: .tga is not routed in %s: %s%s\n",
                 program_invocation_short_name, cause, detail);
  }
}

void* FindLoaded(const char* library) { return dlopen(library, RTLD_LAZY | RTLD_NOLOAD); }

// The path of the program or library that holds `address`.
const char* ModuleAt(const void* address) {
  Dl_info found{};
  return dladdr(address, &found) != 0 ? found.dli_fname : "";
}

const char* FileName(const char* path) {
  const char* slash = std::strrchr(path, '/');
  return slash != nullptr ? slash + 1 : path;
}

bool IsOurOpenImageIO(const char* path) {
  void* ours = FindLoaded(BELLEVUE_OIIO_SONAME);
  return ours != nullptr && FindLoaded(path) == ours;
}

// The function that the code at `caller` would have reached without this library.
template <class Function>
Function* FindOriginal(Function* replacement, const void* caller) {
  Dl_info own{};
  dladdr(reinterpret_cast<void*>(replacement), &own);
  void* original = dlsym(RTLD_NEXT, own.dli_sname);
  // What a Python module links is out of the reach of RTLD_NEXT.
  for (const char* module : {ModuleAt(caller), BELLEVUE_OIIO_SONAME}) {
    if (void* handle = original == nullptr ? FindLoaded(module) : nullptr) {
      original = dlsym(handle, own.dli_sname);
    }
  }
  return reinterpret_cast<Function*>(original);
}

// Loads the plug-in from this library's folder and calls its `entry`.
void CallPlugin(const char* entry) {
  const char* own = ModuleAt(&settled);
  char path[PATH_MAX];
  std::snprintf(path, sizeof(path), "%.*s%s", static_cast<int>(FileName(own) - own), own,
                BELLEVUE_PLUGIN_FILE);
  routing = true;
  void* plugin = dlopen(path, RTLD_NOW);
  if (void* function = plugin != nullptr ? dlsym(plugin, entry) : nullptr) {
    reinterpret_cast<void (*)()>(function)();
  } else {
    Complain(dlerror());
  }
  routing = false;
  settled = true;
}

bool PluginIsOnPath() {
  const char* own = ModuleAt(&settled);
  const char* path = std::getenv("OIIO_LIBRARY_PATH");
  const size_t folder_length = FileName(own) - own;
  return path != nullptr && folder_length > 0 &&
         memmem(path, std::strlen(path), own, folder_length - 1) != nullptr;
}

[[maybe_unused]] void RouteIfCataloguing(const void* caller) {
  if (settled || routing || !IsOurOpenImageIO(ModuleAt(caller))) {
    return;
  }
  CallPlugin("bellevue_oiio_claim_tga");
  if (!PluginIsOnPath()) {  // The application has replaced the path.
    CallPlugin("bellevue_oiio_declare_format");
  }
}

bool ListsTga(const char** extensions) {
  for (; extensions != nullptr && *extensions != nullptr; ++extensions) {
    if (strcasecmp(*extensions, "tga") == 0) {
      return true;
    }
  }
  return false;
}

// The declaration comes from the application, or from the plug-in because the application links it.
void YieldTga(const char** extensions) {
  if (!routing && ListsTga(extensions) && !settled.exchange(true) &&
      std::strcmp(FileName(ModuleAt(extensions)), BELLEVUE_PLUGIN_FILE) != 0) {
    Complain("it declares a format of its own for that extension");
  }
}

int NoticeOtherVersion(dl_phdr_info* module, size_t /*size*/, void* /*data*/) {
  const char* name = FileName(module->dlpi_name);
  const bool is_openimageio =
      std::strncmp(name, "libOpenImageIO", 14) == 0 && std::strstr(name, "_Util") == nullptr;
  // The file may be named for more of the version, or for none of it.
  const size_t common = std::strlen(name) < sizeof(BELLEVUE_OIIO_SONAME)
                            ? std::strlen(name)
                            : sizeof(BELLEVUE_OIIO_SONAME) - 1;
  if (is_openimageio && (std::strncmp(name, BELLEVUE_OIIO_SONAME, common) != 0 ||
                         (name[common] != '\0' && name[common] != '.'))) {
    Complain("the plug-in was built for " BELLEVUE_OIIO_SONAME ", not ", module->dlpi_name);
  }
  return 0;
}

[[gnu::constructor]] void StartUp() {
  dl_iterate_phdr(NoticeOtherVersion, nullptr);
#if defined(BELLEVUE_ON_START_UP)
  if (FindLoaded(BELLEVUE_OIIO_SONAME) != nullptr) {
    CallPlugin("bellevue_oiio_route_tga");
  }
  dlerror();  // The program must not find a failed look-up of ours.
#endif
}

}  // namespace

// An OpenImageIO that comes later, as with a Python module, shows itself by loading the plug-in.
void bellevue_oiio_plugin_loaded() { dl_iterate_phdr(NoticeOtherVersion, nullptr); }

void bellevue_oiio_plugin_catalogued() {
  if (!routing && !settled.exchange(true)) {
    Complain("its OpenImageIO is linked otherwise than the one that the plug-in was built with");
  }
}

#if defined(BELLEVUE_ON_TIFF_VERSION)
extern "C" OIIO_EXPORT const char* TIFFGetVersion() {
  RouteIfCataloguing(__builtin_return_address(0));
  auto* original = FindOriginal(TIFFGetVersion, __builtin_return_address(0));
  return original != nullptr ? original() : "";
}
#endif

OIIO_NAMESPACE_BEGIN

class ImageInput;
class ImageOutput;

OIIO_EXPORT void declare_imageio_format(const std::string& name, ImageInput* (*create_input)(),
                                        const char** input_extensions,
                                        ImageOutput* (*create_output)(),
                                        const char** output_extensions, const char* version) {
  const void* caller = __builtin_return_address(0);
#if defined(BELLEVUE_ON_DECLARATION)
  RouteIfCataloguing(caller);
#endif
  if (!settled && !IsOurOpenImageIO(ModuleAt(caller))) {
    YieldTga(input_extensions);
    YieldTga(output_extensions);
  }
  FindOriginal(declare_imageio_format, caller)(name, create_input, input_extensions, create_output,
                                               output_extensions, version);
}

OIIO_NAMESPACE_END
