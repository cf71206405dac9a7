// Keeps a Bellevue file what it is when GIMP writes over it.
#ifndef BELLEVUE_GIMP_OVERWRITE_H_
#define BELLEVUE_GIMP_OVERWRITE_H_

#include <string>
#include <vector>

#include "common/choices.h"
#include "host.h"

namespace bellevue::gimp {

// False if gimprc has (bellevue-route-tga "no").
bool RoutesTga();

// Whether the path holds a Bellevue file, or held one when the image was opened and is now empty.
bool TargetIsBellevue(host::Image image, const std::string& path);

// The channels of the file at `path` that GIMP would not show; none if it is no Bellevue file.
std::vector<std::string> HiddenChannelsAt(const std::string& path);

// The choices for an export that was given none: those remembered, within the user's preferences
// about metadata, but over a Bellevue file its own settings and the metadata that it has.
Choices ChoicesForTarget(const Choices& remembered, host::Image image, const std::string& path);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_OVERWRITE_H_
