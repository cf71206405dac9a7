// Gamma, chromaticities and code points, which GIMP knows only as an ICC profile.
#ifndef BELLEVUE_GIMP_COLOUR_H_
#define BELLEVUE_GIMP_COLOUR_H_

#include <bellevue/bellevue.hpp>

#include "host.h"

namespace bellevue::gimp {

// False for code points that no profile can express, such as those of HDR video.
bool CanShowColor(const Metadata& metadata);

bool IsLinearLight(const Metadata& metadata);

// The profile that the metadata amounts to, leaving aside its ICC profile. Null if one of GIMP's
// built-in profiles will do, or none would.
Object<GimpColorProfile> ImpliedProfile(const Metadata& metadata, bool gray);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_COLOUR_H_
