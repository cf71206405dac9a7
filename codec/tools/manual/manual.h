// Man pages and shell completions, made at build time from the same tables as the parser.
#ifndef BELLEVUE_TOOLS_MANUAL_MANUAL_H_
#define BELLEVUE_TOOLS_MANUAL_MANUAL_H_

#include <string>
#include <vector>

#include "arguments/syntax.h"

namespace bellevue::tools {

inline std::vector<Command> BellevueCommands() {
  std::vector<Command> commands(std::begin(kNamedCommands), std::end(kNamedCommands));
  commands.push_back(Command::kArticle);
  return commands;
}

// Replaces the lines @SYNOPSIS@, @OPTIONS@ and @EXAMPLES@, and the word @VERSION@.
std::string FillManPage(std::string page, const std::vector<Command>& commands);

// Each script serves both programs.
std::string BashCompletion();
std::string ZshCompletion();
std::string FishCompletion();

inline std::string ReplaceAll(std::string text, const std::string& from, const std::string& to) {
  for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_MANUAL_MANUAL_H_
