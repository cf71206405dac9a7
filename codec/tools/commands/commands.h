// The commands. Each reports the failures of its files and returns the exit status.
#ifndef BELLEVUE_TOOLS_COMMANDS_COMMANDS_H_
#define BELLEVUE_TOOLS_COMMANDS_COMMANDS_H_

#include "commands/request.h"

namespace bellevue::tools {

// encode, decode and verify.
int RunJobs(const Request& request);
int RunInfo(const Request& request);
// compare and psnr.
int RunCompare(const Request& request);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_COMMANDS_H_
