// Exif, XMP, orientation and text, between a file and an image. Colour is not here.
#ifndef BELLEVUE_GIMP_METADATA_H_
#define BELLEVUE_GIMP_METADATA_H_

#include <bellevue/bellevue.hpp>

#include <string>

#include "host.h"

namespace bellevue::gimp {

// What GIMP gives an image whose file has no resolution.
constexpr double kAssumedPerInch = 72;

void ImportMetadata(host::Image image, const Metadata& metadata, bool interactive);

// All that the image has; an export leaves out what was not chosen.
Metadata ExportMetadata(host::Image image);

// From 2 to 8, or 0 for an image that is upright.
uint32_t OrientationOf(host::Image image);

// Whether a text goes with the comment, as opposed to describing the pixels.
bool IsRemark(const std::string& key);

// Changes when the user edits the image's XMP.
std::string XmpDigest(host::Image image);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_METADATA_H_
