// The colour space, gamma, code points and ICC profile, between a file and an ImageSpec.
#ifndef BELLEVUE_OIIO_PLUGIN_COLOUR_H_
#define BELLEVUE_OIIO_PLUGIN_COLOUR_H_

#include <OpenImageIO/imageio.h>
#include <bellevue/bellevue.hpp>

namespace bellevue::oiio {

// Erases the texts that it turns into attributes. The channels of `spec` must be set.
void ApplyColor(const Frame& frame, Metadata& metadata, OIIO::ImageSpec& spec);

void StoreColor(const OIIO::ImageSpec& spec, Metadata& metadata);

// The last step of storing: the name and OpenEXR's attributes come to agree.
void SettleColorSpace(const OIIO::ImageSpec& spec, Metadata& metadata);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_COLOUR_H_
