// Channels, their names and their types, between a frame and an ImageSpec.
#ifndef BELLEVUE_OIIO_PLUGIN_CHANNELS_H_
#define BELLEVUE_OIIO_PLUGIN_CHANNELS_H_

#include <OpenImageIO/imageio.h>
#include <bellevue/bellevue.hpp>

namespace bellevue::oiio {

// True if the last of two or four channels is alpha, the only place that a plain image has for it.
bool EndsInAlpha(const OIIO::ImageSpec& spec);

// How `spec` is stored: as a plain image wherever that loses nothing, since release 1.0 knows no
// other. Throws if the settings cannot hold it.
Frame FrameFor(const OIIO::ImageSpec& spec, const Settings& settings);

void ApplySampleTypes(const Frame& frame, OIIO::ImageSpec& spec);

// The names, and which channels are alpha and depth. Texts hold what the frame does not.
void ApplyChannels(const Frame& frame, const Metadata& metadata, OIIO::ImageSpec& spec);
void StoreChannels(const OIIO::ImageSpec& spec, const Frame& frame, Metadata& metadata);

// Applications widen mixed types to float for a ".tga", and oiiotool always does. If that has
// happened to a uint32 channel of a Bellevue file, a line on standard error says so.
void ReportWidenedIds(const OIIO::ImageSpec& spec, const Frame& frame);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_CHANNELS_H_
