// What stands behind ".tga" once it is routed: each file goes to Bellevue's reader or writer, or
// to OpenImageIO's own, which remains available under its format name.
#ifndef BELLEVUE_OIIO_PLUGIN_ROUTING_H_
#define BELLEVUE_OIIO_PLUGIN_ROUTING_H_

#include <OpenImageIO/imageio.h>

#include <string>

namespace bellevue::oiio {

class Reader;

OIIO::ImageInput* CreateRoutedInput();
OIIO::ImageOutput* CreateRoutedOutput();

// The Bellevue reader that `input` is or stands in for, or null.
const Reader* FindReader(const OIIO::ImageInput* input);

// True if OpenImageIO tries Bellevue before any other reader for a file of this name.
bool IsFirstChoiceFor(const std::string& name);

// Whether ".tga" leads here. It makes OpenImageIO catalogue its formats.
bool TgaIsRouted();

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_ROUTING_H_
