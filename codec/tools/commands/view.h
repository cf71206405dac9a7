// The part of a Bellevue file that a decoding asks for.
#ifndef BELLEVUE_TOOLS_COMMANDS_VIEW_H_
#define BELLEVUE_TOOLS_COMMANDS_VIEW_H_

#include <memory>

#include "commands/request.h"
#include "formats/bellevue_file.h"
#include "formats/format.h"

namespace bellevue::tools {

// Applies the scale, the region, the display window and the options for reading.
std::unique_ptr<ImageReader> RequestedView(std::unique_ptr<BellevueReader> reader,
                                           const Request& request, Format output, Notes& notes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_VIEW_H_
