// Encoding towards a file size or a PSNR.
#ifndef BELLEVUE_TOOLS_COMMANDS_TARGET_H_
#define BELLEVUE_TOOLS_COMMANDS_TARGET_H_

#include <cstdint>
#include <vector>

#include "commands/request.h"

namespace bellevue::tools {

// The best file within the request's target size, or the smallest that reaches its target PSNR.
// Fails if there is none. Holds the image in memory.
std::vector<uint8_t> EncodeToTarget(ImageReader& source, const Request& request);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_TARGET_H_
