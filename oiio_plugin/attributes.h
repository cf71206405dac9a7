// An image's layout and metadata, between the core's structures and an ImageSpec.
#ifndef BELLEVUE_OIIO_PLUGIN_ATTRIBUTES_H_
#define BELLEVUE_OIIO_PLUGIN_ATTRIBUTES_H_

#include <OpenImageIO/imageio.h>
#include <bellevue/bellevue.hpp>

namespace bellevue::oiio {

OIIO::ImageSpec SpecFor(const Image& image, Metadata metadata);

Metadata MetadataOf(const OIIO::ImageSpec& spec);

// True if the last of two or four channels is alpha, the only place that the format has for it.
bool EndsInAlpha(const OIIO::ImageSpec& spec);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_ATTRIBUTES_H_
