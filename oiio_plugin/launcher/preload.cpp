// The library that bellevue-oiio preloads into a command and all its children.
//
// It needs the C library alone and runs nothing at start-up. It stands in front of two functions
// that OpenImageIO calls before it gives ".tga" to its built-in format, and only then loads the
// plug-in. That works as well where OpenImageIO is loaded late, as in Python.
//
// imageio.h, filesystem.h and noexcept are left out because they would bring in libstdc++.
#include <OpenImageIO/string_view.h>
#include <dlfcn.h>

#include <atomic>
#include <climits>
#include <cstdio>
#include <cstring>
#include <string>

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

namespace Filesystem {

// Ubuntu links with -Bsymbolic-functions, which hides a library's calls to itself. This call, the
// first step in creating any reader or writer, goes to another library.
// NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is OpenImageIO's.
OIIO_EXPORT std::string extension(string_view path, bool include_dot) {
  Route("bellevue_oiio_route_tga");
  static std::atomic<decltype(&extension)> original = nullptr;
  if (original == nullptr) {
    original = FindOriginal(extension, __builtin_return_address(0));
  }
  return original.load()(path, include_dot);
}

}  // namespace Filesystem

OIIO_NAMESPACE_END
