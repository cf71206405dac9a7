// Codec settings and limits as attributes of an ImageSpec.
#ifndef BELLEVUE_OIIO_PLUGIN_OPTIONS_H_
#define BELLEVUE_OIIO_PLUGIN_OPTIONS_H_

#include <OpenImageIO/imageio.h>
#include <bellevue/bellevue.hpp>

#include <optional>

namespace bellevue::oiio {

// Lists of the channels that a quality applies to though they are not colour, and that it spares.
inline constexpr const char* kLossyChannels = "bellevue:lossy_channels";
inline constexpr const char* kExactChannels = "bellevue:exact_channels";

// True if "compression" is "bellevue" or "bellevue:Q".
bool AsksForBellevue(const OIIO::ImageSpec& spec);

// Nothing if no attribute sets an option. Throws on an unknown option or a bad value.
std::optional<Settings> RequestedSettings(const OIIO::ImageSpec& spec);

// Reports a file's settings under names that a writer does not take for a request, so that
// converting a lossy file again loses nothing more.
void DescribeSettings(const Settings& settings, OIIO::ImageSpec& spec);

// The core's default limits, changed by "bellevue:max_pixels" and "bellevue:max_metadata_bytes".
bellevue_limits RequestedLimits(const OIIO::ImageSpec& spec);

// Throws if the image is past one of OpenImageIO's global "limits:" attributes.
void CheckHostLimits(const Frame& frame);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_OPTIONS_H_
