// What stands behind ".tga" once it is routed: each file goes to Bellevue's reader or writer, or
// to OpenImageIO's own, which remains available under its format name.
#ifndef BELLEVUE_OIIO_PLUGIN_ROUTING_H_
#define BELLEVUE_OIIO_PLUGIN_ROUTING_H_

#include <OpenImageIO/imageio.h>

#include "host.h"

namespace bellevue::oiio {

inline constexpr const char* kBuiltIn = "targa";

OIIO::ImageInput* CreateRoutedInput();
OIIO::ImageOutput* CreateRoutedOutput();
// What stands behind Blender's other formats: the built-in writer, unless a Bellevue file is at
// stake.
OIIO::ImageOutput* CreateBlenderOutput(OIIO::ImageOutput::Creator built_in);

// Whether ".tga" leads here. It makes OpenImageIO catalogue its formats.
bool TgaIsRouted();

// Makes a call on the real reader or writer, with the thread count and the errors of its stand-in.
template <class Host, class Call>
bool Forward(const Host& stand_in, Host* real, const Call& call) {
  if (real == nullptr) {
    stand_in.errorfmt("No TGA file is open");
    return false;
  }
  if (real->threads() != stand_in.threads()) {
    real->threads(stand_in.threads());
  }
  const bool succeeded = call(*real);
  if (real->has_error()) {
    Report(stand_in, real->geterror());
  }
  return succeeded;
}

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_ROUTING_H_
