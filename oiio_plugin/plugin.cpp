// The names that OpenImageIO looks up, but for the version, and the calls that route .tga.
#include <bellevue/oiio.h>
#ifdef __linux__
#include <dlfcn.h>
#endif

#include <mutex>
#include <string>
#include <utility>

#include "blender.h"
#include "launcher/plugin_calls.h"
#include "reader.h"
#include "routing.h"
#include "writer.h"

namespace {

const char* LibraryVersion() {
  static const std::string version = std::string("Bellevue ") + bellevue_version();
  return version.c_str();
}

#ifdef __linux__
void TellLauncher(const char* function) {
  if (void* found = dlsym(RTLD_DEFAULT, function)) {
    reinterpret_cast<void (*)()>(found)();
  }
  dlerror();  // The program must not find a failed look-up of ours.
}

[[gnu::constructor]] void OnLoad() { TellLauncher("bellevue_oiio_plugin_loaded"); }
#else
void TellLauncher(const char* /*function*/) {}  // Only Linux has one.
#endif

}  // namespace

extern "C" {

OIIO_EXPORT const char* bellevue_input_extensions[] = {"btga", nullptr};
OIIO_EXPORT const char* bellevue_output_extensions[] = {"btga", nullptr};

// OpenImageIO asks when it finds the plug-in on its path, after it has declared its own formats.
OIIO_EXPORT const char* bellevue_imageio_library_version() {
  TellLauncher("bellevue_oiio_plugin_catalogued");
  return LibraryVersion();
}

OIIO_EXPORT OIIO::ImageInput* bellevue_input_imageio_create() {
  return bellevue::oiio::CalledByBlender() ? bellevue::oiio::CreateBlenderInput().release()
                                           : new bellevue::oiio::Reader;
}

OIIO_EXPORT OIIO::ImageOutput* bellevue_output_imageio_create() {
  return new bellevue::oiio::Writer;
}

// An extension belongs to the first format that declares it.
int bellevue_oiio_claim_tga() {
  // Recursive, because under the launcher declaring a format leads back here.
  static std::recursive_mutex mutex;
  static bool claimed = false;
  static const char* extensions[] = {"tga", nullptr};
  const std::lock_guard guard(mutex);
  if (!std::exchange(claimed, true)) {
    OIIO::declare_imageio_format("tga", bellevue::oiio::CreateRoutedInput, extensions,
                                 bellevue::oiio::CreateRoutedOutput, extensions, nullptr);
    if (bellevue::oiio::InBlender()) {
      bellevue::oiio::ClaimBlenderLoaders();
    }
  }
  return 1;
}

void bellevue_oiio_declare_format() {
  OIIO::declare_imageio_format(bellevue::oiio::kFormatName, bellevue_input_imageio_create,
                               bellevue_input_extensions, bellevue_output_imageio_create,
                               bellevue_output_extensions, LibraryVersion());
}

int bellevue_oiio_route_tga() {
  bellevue_oiio_claim_tga();
  // This also has the built-in formats declared, which OpenImageIO would now leave out of its
  // lists.
  const bool routed = bellevue::oiio::TgaIsRouted();
  if (!OIIO::is_imageio_format_name(bellevue::oiio::kFormatName)) {
    bellevue_oiio_declare_format();
  }
  return routed ? 1 : 0;
}

}  // extern "C"
