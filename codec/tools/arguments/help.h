// The text of --help.
#ifndef BELLEVUE_TOOLS_ARGUMENTS_HELP_H_
#define BELLEVUE_TOOLS_ARGUMENTS_HELP_H_

#include <string>

#include "arguments/syntax.h"

namespace bellevue::tools {

// For the article's form, this is the help of the whole program.
std::string HelpText(const Syntax& syntax);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_ARGUMENTS_HELP_H_
