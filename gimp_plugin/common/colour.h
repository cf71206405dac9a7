// Names, gamma, chromaticities and code points, which GIMP knows only as an ICC profile.
#ifndef BELLEVUE_GIMP_COLOUR_H_
#define BELLEVUE_GIMP_COLOUR_H_

#include <bellevue/bellevue.hpp>

#include <string>

#include "host.h"

namespace bellevue::gimp {

// For the user.
std::string ColorName(const Metadata& metadata);

// False for a space that we do not know or that no profile can express, such as those of HDR video.
bool CanShowColor(const Metadata& metadata);

bool IsLinearLight(const Metadata& metadata);

// The profile that the metadata amounts to, leaving aside its ICC profile. Null if one of GIMP's
// built-in profiles will do, or none would.
Object<GimpColorProfile> ImpliedProfile(const Metadata& metadata, bool gray);

// Half and float samples are then linear light, as in OpenEXR.
bool StatesNoCurve(const Metadata& metadata);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_COLOUR_H_
