#include <map>

#include "io/text.h"
#include "manual/manual.h"

namespace bellevue::tools {
namespace {

std::string Roff(const std::string& text) {
  return ReplaceAll(ReplaceAll(text, "\\", "\\e"), "-", "\\-");
}

std::string FlagsText(const FlagGroup& group) {
  std::string text;
  for (const Flag& flag : group.flags) {
    text += ".TP\n" + (flag.letter != 0 ? std::string("\\fB\\-") + flag.letter + "\\fR, " : "");
    text += "\\fB" + Roff("--" + flag.name) + "\\fR";
    text += flag.value_name.empty() ? "" : " \\fI" + flag.value_name + "\\fR";
    text += '\n' + Roff(flag.help) + '\n';
  }
  return text;
}

// Each group once, with the commands that have it.
std::string OptionsText(const std::vector<Command>& commands) {
  std::vector<std::pair<std::string, std::string>> groups;
  std::map<std::string, std::vector<std::string>> users;
  for (const Command command : commands) {
    for (const FlagGroup& group : SyntaxOf(command).groups) {
      const std::string text = FlagsText(group);
      if (!users.contains(text)) {
        groups.emplace_back(group.title, text);
      }
      users[text].push_back(command == Command::kArticle ? "no command" : CommandName(command));
    }
  }
  std::string options;
  for (const auto& [title, text] : groups) {
    options += ".SS " + title + '\n';
    options += commands.size() > 1 ? "For: " + Join(users[text], ", ") + ".\n" : "";
    options += text;
  }
  return options;
}

}  // namespace

std::string FillManPage(std::string page, const std::vector<Command>& commands) {
  std::string synopsis;
  std::string examples;
  for (const Command command : commands) {
    const Syntax syntax = SyntaxOf(command);
    synopsis += Roff(Join(syntax.usages, "\n")) + '\n';
    for (const Example& example : syntax.examples) {
      examples += ".TP\n\\fB" + Roff(example.command) + "\\fR\n" + Roff(example.purpose) + '\n';
    }
  }
  page = ReplaceAll(page, "@VERSION@", bellevue_version());
  page = ReplaceAll(page, "@SYNOPSIS@\n", ".nf\n" + synopsis + ".fi\n");
  page = ReplaceAll(page, "@OPTIONS@\n", OptionsText(commands));
  return ReplaceAll(page, "@EXAMPLES@\n", examples);
}

}  // namespace bellevue::tools
