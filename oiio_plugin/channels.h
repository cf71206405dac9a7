// Channels, their names and their types, between a frame and an ImageSpec.
#ifndef BELLEVUE_OIIO_PLUGIN_CHANNELS_H_
#define BELLEVUE_OIIO_PLUGIN_CHANNELS_H_

#include <OpenImageIO/imageio.h>
#include <bellevue/bellevue.hpp>

namespace bellevue::oiio {

// True if the last of two or four channels is alpha, the only place that a colour image has for it.
bool EndsInAlpha(const OIIO::ImageSpec& spec);

inline bool IsShortInteger(uint32_t type) {
  return type == BELLEVUE_UINT8 || type == BELLEVUE_UINT16;
}

bool HaveSameChannels(const Frame& a, const Frame& b);

// Grey or RGB of 8 or 16 bits, with or without alpha: what a PNG holds.
bool IsColorImage(const Frame& frame);

// How `spec` is stored: as a colour image wherever that loses nothing, since release 1.0 knows no
// other. Throws if the settings cannot hold it.
Frame FrameFor(const OIIO::ImageSpec& spec, const Settings& settings);

void ApplySampleTypes(const Frame& frame, OIIO::ImageSpec& spec);

// The size, the names, and which channels are alpha and depth. Texts hold what the frame does not.
OIIO::ImageSpec BareSpec(const Frame& frame, const Metadata& metadata);
void StoreChannels(const OIIO::ImageSpec& spec, const Frame& frame, Metadata& metadata);

// Applications widen mixed types to float for a ".tga", and oiiotool always does. If that has
// happened to a uint32 channel of a Bellevue file, a line on standard error says so.
void ReportWidenedIds(const OIIO::ImageSpec& spec, const Frame& frame);

// Names the layers that the settings make lossy on standard error, if there is more than a picture.
void ReportLossyLayers(const Frame& frame, const Settings& settings);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_CHANNELS_H_
