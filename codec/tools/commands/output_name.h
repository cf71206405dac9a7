// What the name of an output says about its format.
#ifndef BELLEVUE_TOOLS_COMMANDS_OUTPUT_NAME_H_
#define BELLEVUE_TOOLS_COMMANDS_OUTPUT_NAME_H_

#include <optional>
#include <string>

#include "commands/request.h"
#include "formats/format.h"

namespace bellevue::tools {

// The format that --format or the name of `output` asks for; nothing if neither says.
std::optional<Format> OrdinaryFormatFor(const Request& request, const std::string& output);
// Throws UsageError if the name of the one output contradicts what would be written.
void CheckOutputName(const Request& request, const std::string& output);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_OUTPUT_NAME_H_
