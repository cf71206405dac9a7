// What the two programs share: everything but the choice of a command.
#ifndef BELLEVUE_TOOLS_PROGRAM_H_
#define BELLEVUE_TOOLS_PROGRAM_H_

#include <string>
#include <vector>

#include "commands/request.h"

namespace bellevue::tools {

// `arguments` follow the command word. Returns the exit status.
int RunProgram(Command command, const std::vector<std::string>& arguments);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_PROGRAM_H_
