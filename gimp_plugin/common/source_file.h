// What the file behind an image says of its colour and resolution. GIMP's own loaders drop that, or
// make it up, and other programs would then take the export for something else than its source.
#ifndef BELLEVUE_GIMP_SOURCE_FILE_H_
#define BELLEVUE_GIMP_SOURCE_FILE_H_

#include <bellevue/bellevue.hpp>

#include "host.h"

namespace bellevue::gimp {

// For an image that was not opened from a Bellevue file. Empty if nothing is known.
Metadata SourceColor(host::Image image, bool linear_storage, bool has_profile);

// Whether the image has GIMP's default resolution only because a script opened a file with none.
bool HasMadeUpResolution(host::Image image);

// Whether GIMP 3 made the profile from a PNG's gamma and chromaticities.
bool IsMadeFromPng(GimpColorProfile* profile);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_SOURCE_FILE_H_
