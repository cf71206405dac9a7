// Windows and resolution, between a file's texts and an ImageSpec.
#ifndef BELLEVUE_OIIO_PLUGIN_GEOMETRY_TEXTS_H_
#define BELLEVUE_OIIO_PLUGIN_GEOMETRY_TEXTS_H_

#include <OpenImageIO/imageio.h>
#include <bellevue/windows.hpp>

namespace bellevue::oiio {

void ApplyWindows(const Windows& windows, OIIO::ImageSpec& spec);
void StoreWindows(const OIIO::ImageSpec& spec, Metadata& metadata);

// Comes after the Exif, whose resolution it corrects. Erases the texts that it uses.
void ApplyResolution(Metadata& metadata, OIIO::ImageSpec& spec);
void StoreResolution(const OIIO::ImageSpec& spec, Metadata& metadata);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_GEOMETRY_TEXTS_H_
