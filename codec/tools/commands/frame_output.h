// Fits a frame to grey or RGB of 8 or 16 bits, as far as the user has asked for that.
#ifndef BELLEVUE_TOOLS_COMMANDS_FRAME_OUTPUT_H_
#define BELLEVUE_TOOLS_COMMANDS_FRAME_OUTPUT_H_

#include <memory>

#include "commands/request.h"
#include "formats/format.h"

namespace bellevue::tools {

// Fails, with the options that would do, rather than lose values or channels.
std::unique_ptr<ImageReader> FitFrameToImage(std::unique_ptr<ImageReader> source,
                                             const Request& request, Format format, Notes& notes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_FRAME_OUTPUT_H_
