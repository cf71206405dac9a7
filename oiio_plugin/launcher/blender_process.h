// For the plug-in, and for the preloaded library, which has the C library alone.
#ifndef BELLEVUE_OIIO_PLUGIN_LAUNCHER_BLENDER_PROCESS_H_
#define BELLEVUE_OIIO_PLUGIN_LAUNCHER_BLENDER_PROCESS_H_

#ifdef __linux__
#include <link.h>
#include <strings.h>

#include <cerrno>
#include <cstring>
#endif

namespace bellevue::oiio {

inline bool IsBlenderProcess() {
#ifdef __linux__
  const auto is_its_module = [](dl_phdr_info* module, size_t /*size*/, void* /*data*/) {
    return std::strstr(module->dlpi_name, "/bpy/__init__.") != nullptr ? 1 : 0;
  };
  return strncasecmp(program_invocation_short_name, "blender", 7) == 0 ||
         dl_iterate_phdr(is_its_module, nullptr) != 0;
#else
  return false;  // Only Linux has the launcher that Blender needs.
#endif
}

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_LAUNCHER_BLENDER_PROCESS_H_
