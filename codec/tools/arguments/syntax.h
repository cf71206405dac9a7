// The commands and their flags, from which the parser, the man pages and the completions are made.
#ifndef BELLEVUE_TOOLS_ARGUMENTS_SYNTAX_H_
#define BELLEVUE_TOOLS_ARGUMENTS_SYNTAX_H_

#include <functional>
#include <string>
#include <vector>

#include "commands/request.h"

namespace bellevue::tools {

struct Flag {
  std::string name;        // Without the dashes.
  std::string value_name;  // Empty for a switch. FILE and FOLDER are completed as such.
  std::string help;
  // Throws UsageError, with what was expected. A switch gets "1" or "0".
  std::function<void(Request&, const std::string& value)> apply;
  std::vector<std::string> choices = {};
  char letter = 0;
  bool repeats = false;  // Every value counts, not just the last.
};

struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
  bool shapes_output = true;  // Whether --resume must heed them.
};

struct Example {
  std::string command;
  std::string purpose;
};

struct Syntax {
  Command command;
  std::string summary;
  std::vector<std::string> usages;
  std::vector<FlagGroup> groups;
  std::vector<Example> examples;
};

// Those that are typed as a word after `bellevue`.
constexpr Command kNamedCommands[] = {Command::kEncode, Command::kDecode, Command::kInfo,
                                      Command::kVerify, Command::kCompare};

// Empty where no command word is typed.
std::string CommandName(Command command);
Syntax SyntaxOf(Command command);

// The name of a codec option's flag, without the dashes.
std::string FlagName(const bellevue_option& option);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_ARGUMENTS_SYNTAX_H_
