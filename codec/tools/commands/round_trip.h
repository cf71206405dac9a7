// What a PNG or OpenEXR file must pass before it gives way to a Bellevue file.
#ifndef BELLEVUE_TOOLS_COMMANDS_ROUND_TRIP_H_
#define BELLEVUE_TOOLS_COMMANDS_ROUND_TRIP_H_

#include "formats/format.h"

namespace bellevue::tools {

// That `coded` is sound, and decodes to a file with every sample and attribute of `original`.
void RequireRoundTrip(InputFile& coded, InputFile& original, Format format, const Context& context);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_ROUND_TRIP_H_
