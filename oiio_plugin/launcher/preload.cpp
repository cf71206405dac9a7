// The library that bellevue-oiio preloads into a command and all its children.
//
// It needs the C library alone, and loads the plug-in only into a process that has OpenImageIO,
// before ".tga" goes to the built-in format. There are three ways to notice such a process:
//
// - it has OpenImageIO at start-up;
// - OpenImageIO, loaded later, declares its first format;
// - Python imports the module. This is for Ubuntu, whose -Bsymbolic-functions hides the calls that
//   a library makes to itself, and so the second way.
//
// imageio.h and sysutil.h are left out because their static objects would bring in libstdc++.
#include <OpenImageIO/string_view.h>
#include <dlfcn.h>

#include <atomic>
#include <climits>
#include <cstdio>
#include <cstring>
#include <string>
#include <string_view>

namespace {

std::atomic<bool> routed = false;
[[gnu::tls_model("initial-exec")]] thread_local bool routing = false;

void* FindLoaded(const char* library) { return dlopen(library, RTLD_LAZY | RTLD_NOLOAD); }

// The function that the code at `caller` would have reached without this library.
template <class Function>
Function* FindOriginal(Function* replacement, const void* caller) {
  Dl_info own{};
  dladdr(reinterpret_cast<void*>(replacement), &own);
  void* original = dlsym(RTLD_NEXT, own.dli_sname);
  // What a Python module links is out of the reach of RTLD_NEXT.
  if (Dl_info calling{}; original == nullptr && dladdr(caller, &calling) != 0) {
    original = dlsym(FindLoaded(calling.dli_fname), own.dli_sname);
  }
  return reinterpret_cast<Function*>(original);
}

void* LoadPlugin() {
  Dl_info own{};
  dladdr(&routed, &own);
  const char* slash = std::strrchr(own.dli_fname, '/');
  const int folder_length = slash != nullptr ? static_cast<int>(slash - own.dli_fname) + 1 : 0;
  char path[PATH_MAX];
  std::snprintf(path, sizeof(path), "%.*s%s", folder_length, own.dli_fname, BELLEVUE_PLUGIN_FILE);
  return dlopen(path, RTLD_NOW);
}

// Calls the plug-in's `entry` unless that has been done, or this process lacks the OpenImageIO that
// the plug-in was built for.
void Route(const char* entry) {
  if (routed || routing || FindLoaded(BELLEVUE_OIIO_SONAME) == nullptr) {
    return;
  }
  routing = true;
  void* plugin = LoadPlugin();
  if (void* function = plugin != nullptr ? dlsym(plugin, entry) : nullptr) {
    reinterpret_cast<int (*)()>(function)();
  } else {
    std::fprintf(stderr, "bellevue-oiio: .tga is not routed: %s\n", dlerror());
  }
  routed = true;
}

// Reading this variable is the first thing that the Python module does.
void RouteOnImport(const OIIO::string_view& variable) {
  if (std::string_view(variable.data(), variable.size()) == "OPENIMAGEIO_DEBUG_PYTHON") {
    Route("bellevue_oiio_route_tga");
  }
}

}  // namespace

OIIO_NAMESPACE_BEGIN

class ImageInput;
class ImageOutput;

// Called for each built-in format, whatever starts the cataloguing, which must not start again.
OIIO_EXPORT void declare_imageio_format(const std::string& name, ImageInput* (*create_input)(),
                                        const char** input_extensions,
                                        ImageOutput* (*create_output)(),
                                        const char** output_extensions, const char* version) {
  Route("bellevue_oiio_claim_tga");
  FindOriginal(declare_imageio_format, __builtin_return_address(0))(
      name, create_input, input_extensions, create_output, output_extensions, version);
}

namespace Sysutil {

// NOLINTBEGIN(performance-unnecessary-value-param): the signatures are OpenImageIO's.
#if OIIO_VERSION >= 30000
OIIO_EXPORT string_view getenv(string_view name, string_view fallback) {
  RouteOnImport(name);
  return FindOriginal(Sysutil::getenv, __builtin_return_address(0))(name, fallback);
}
#else
OIIO_EXPORT string_view getenv(string_view name) {
  RouteOnImport(name);
  return FindOriginal(Sysutil::getenv, __builtin_return_address(0))(name);
}
#endif
// NOLINTEND(performance-unnecessary-value-param)

}  // namespace Sysutil

OIIO_NAMESPACE_END

[[gnu::constructor]] static void RouteAtStartUp() {
  if (FindOriginal(OIIO::declare_imageio_format, nullptr) != nullptr) {
    Route("bellevue_oiio_route_tga");
  }
  dlerror();  // The program must not find a failed look-up of ours.
}
