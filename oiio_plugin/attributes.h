// An image's layout and metadata, between the core's structures and an ImageSpec.
#ifndef BELLEVUE_OIIO_PLUGIN_ATTRIBUTES_H_
#define BELLEVUE_OIIO_PLUGIN_ATTRIBUTES_H_

#include <OpenImageIO/imageio.h>
#include <bellevue/bellevue.hpp>

namespace bellevue::oiio {

OIIO::ImageSpec SpecFor(const Frame& frame, Metadata metadata);

// `frame` is how `spec` is stored.
Metadata MetadataOf(const OIIO::ImageSpec& spec, const Frame& frame);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_ATTRIBUTES_H_
