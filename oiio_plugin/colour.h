// The colour space, gamma, code points and ICC profile, between a file and an ImageSpec.
#ifndef BELLEVUE_OIIO_PLUGIN_COLOUR_H_
#define BELLEVUE_OIIO_PLUGIN_COLOUR_H_

#include <OpenImageIO/imageio.h>
#include <bellevue/bellevue.hpp>

namespace bellevue::oiio {

// Erases the texts that it turns into attributes. The channels of `spec` must be set.
void ApplyColor(const Frame& frame, Metadata& metadata, OIIO::ImageSpec& spec);

void StoreColor(const OIIO::ImageSpec& spec, Metadata& metadata);

// Whether straight alpha is multiplied in as by the TGA reader: raised to the gamma, and rounding
// down. From 3.0 on the PNG reader does neither, so it depends on where the file came from.
bool MultipliesAsTga(const Metadata& metadata);

// The power of alpha in the premultiplied pixels that a spec from ApplyColor describes.
float AlphaExponentIn(const OIIO::ImageSpec& spec);

// The last step of storing: the name and OpenEXR's attributes come to agree.
void SettleColorSpace(const OIIO::ImageSpec& spec, Metadata& metadata);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_COLOUR_H_
