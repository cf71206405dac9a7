// All that the plug-in exports: the names that OpenImageIO looks up, and the calls that route .tga.
#include <bellevue/oiio.h>

#include <mutex>
#include <string>
#include <utility>

#include "reader.h"
#include "routing.h"
#include "writer.h"

extern "C" {

OIIO_EXPORT int bellevue_imageio_version = OIIO_PLUGIN_VERSION;
OIIO_EXPORT const char* bellevue_input_extensions[] = {"btga", nullptr};
OIIO_EXPORT const char* bellevue_output_extensions[] = {"btga", nullptr};

OIIO_EXPORT const char* bellevue_imageio_library_version() {
  static const std::string version = std::string("Bellevue ") + bellevue_version();
  return version.c_str();
}

OIIO_EXPORT OIIO::ImageInput* bellevue_input_imageio_create() { return new bellevue::oiio::Reader; }

OIIO_EXPORT OIIO::ImageOutput* bellevue_output_imageio_create() {
  return new bellevue::oiio::Writer;
}

// For the launcher's preloaded library. An extension belongs to the first format that declares it.
OIIO_EXPORT int bellevue_oiio_claim_tga() {
  // Recursive, because under the launcher declaring a format leads back here.
  static std::recursive_mutex mutex;
  static bool claimed = false;
  static const char* extensions[] = {"tga", nullptr};
  const std::lock_guard guard(mutex);
  if (!std::exchange(claimed, true)) {
    OIIO::declare_imageio_format("tga", bellevue::oiio::CreateRoutedInput, extensions,
                                 bellevue::oiio::CreateRoutedOutput, extensions, nullptr);
  }
  return 1;
}

int bellevue_oiio_route_tga() {
  bellevue_oiio_claim_tga();
  // This also has the built-in formats declared, which OpenImageIO would now leave out of its
  // lists.
  const bool routed = bellevue::oiio::TgaIsRouted();
  if (!OIIO::is_imageio_format_name(bellevue::oiio::kFormatName)) {
    OIIO::declare_imageio_format(bellevue::oiio::kFormatName, bellevue_input_imageio_create,
                                 bellevue_input_extensions, bellevue_output_imageio_create,
                                 bellevue_output_extensions, bellevue_imageio_library_version());
  }
  return routed ? 1 : 0;
}

}  // extern "C"
