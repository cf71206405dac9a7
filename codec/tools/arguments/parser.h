// Reads the command line.
#ifndef BELLEVUE_TOOLS_ARGUMENTS_PARSER_H_
#define BELLEVUE_TOOLS_ARGUMENTS_PARSER_H_

#include <optional>
#include <string>
#include <vector>

#include "commands/request.h"

namespace bellevue::tools {

// `arguments` follow the command word. Returns nothing once --help or --version has been answered.
// Throws UsageError.
std::optional<Request> ParseArguments(Command command, std::vector<std::string> arguments);

// Settles what the flags mean together, or throws UsageError. The article's form becomes encode
// or decode.
void ResolveRequest(Request& request);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_ARGUMENTS_PARSER_H_
