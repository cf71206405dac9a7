#include "io/text.h"
#include "manual/manual.h"

namespace bellevue::tools {
namespace {

// The article's form comes last, since it is what remains when no command word matches.
std::vector<Command> AllCommands() {
  std::vector<Command> commands = BellevueCommands();
  commands.insert(commands.begin(), Command::kPsnr);
  return commands;
}

std::vector<Flag> FlagsOf(Command command) {
  std::vector<Flag> flags = {{"help", "", "Show the options and examples.", nullptr},
                             {"version", "", "Show the version.", nullptr}};
  for (const FlagGroup& group : SyntaxOf(command).groups) {
    flags.insert(flags.end(), group.flags.begin(), group.flags.end());
  }
  return flags;
}

std::vector<std::string> Spellings(const Flag& flag) {
  std::vector<std::string> spellings = {"--" + flag.name};
  if (flag.letter != 0) {
    spellings.push_back({'-', flag.letter});
  }
  return spellings;
}

std::string CommandWords() {
  std::vector<std::string> names;
  for (const Command command : kNamedCommands) {
    names.push_back(CommandName(command));
  }
  return Join(names, " ");
}

// Matches "PROGRAM:FIRST_ARGUMENT" in a case statement.
std::string CasePattern(Command command) {
  return command == Command::kPsnr      ? "psnr:*"
         : command == Command::kArticle ? "*"
                                        : "*:" + CommandName(command);
}

bool TakesPath(const Flag& flag) {
  return flag.value_name == "FILE" || flag.value_name == "FOLDER";
}

std::string Quoted(const std::string& text) { return "'" + ReplaceAll(text, "'", "'\\''") + "'"; }

std::string BashCase(Command command) {
  std::vector<std::string> names;
  std::string values;
  for (const Flag& flag : FlagsOf(command)) {
    names.push_back("--" + flag.name);
    if (!flag.value_name.empty() && !TakesPath(flag)) {
      values += "        " + Join(Spellings(flag), " | ") +
                ") values=" + Quoted(Join(flag.choices, " ")) + " ;;\n";
    }
  }
  return "    " + CasePattern(command) + ")\n      flags=" + Quoted(Join(names, " ")) +
         "\n      case $previous in\n" + values + "      esac\n      ;;\n";
}

std::string ZshCase(Command command) {
  std::string text = "  " + CasePattern(command) + ")\n";
  text += CommandName(command).empty() ? "" : "    shift words\n    ((CURRENT--))\n";
  text += "    _arguments -s -S";
  for (const Flag& flag : FlagsOf(command)) {
    const std::string action = flag.value_name == "FOLDER" ? "_files -/"
                               : TakesPath(flag)           ? "_files"
                               : flag.choices.empty()      ? " "
                                                           : "(" + Join(flag.choices, " ") + ")";
    const std::string value = flag.value_name.empty() ? "" : ":" + flag.value_name + ":" + action;
    for (const std::string& spelling : Spellings(flag)) {
      text += " \\\n      " + Quoted(Join({spelling, "[", flag.help, "]", value}, ""));
    }
  }
  return text + " \\\n      '*:file:_files'\n    ;;\n";
}

std::string FishLines(Command command) {
  const std::string start =
      command == Command::kPsnr ? "complete -c psnr"
      : command == Command::kArticle
          ? "complete -c bellevue -n 'not __fish_seen_subcommand_from " + CommandWords() + "'"
          : "complete -c bellevue -n '__fish_seen_subcommand_from " + CommandName(command) + "'";
  std::string text;
  for (const Flag& flag : FlagsOf(command)) {
    text +=
        start + " -l " + flag.name + (flag.letter != 0 ? std::string(" -s ") + flag.letter : "");
    text += TakesPath(flag) ? " -r" : flag.value_name.empty() ? "" : " -x";
    text += flag.choices.empty() ? "" : " -a " + Quoted(Join(flag.choices, " "));
    text += " -d " + Quoted(flag.help) + '\n';
  }
  return text;
}

std::string ForAllCommands(std::string (*make)(Command)) {
  std::string text;
  for (const Command command : AllCommands()) {
    text += make(command);
  }
  return text;
}

}  // namespace

std::string BashCompletion() {
  return R"script(# shellcheck shell=bash
_bellevue() {
  local word=$2 previous=$3 flags values=none
  case ${1##*/}:${COMP_WORDS[1]} in
)script" +
         ForAllCommands(BashCase) +
         R"script(  esac
  if [[ $values != none ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$values" -- "$word")
  elif [[ $word == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$flags" -- "$word")
  elif [[ $COMP_CWORD == 1 && ${1##*/} != psnr ]]; then
    mapfile -t COMPREPLY < <(compgen -W ')script" +
         CommandWords() + R"script(' -- "$word")
  fi
}
complete -o default -F _bellevue bellevue psnr
)script";
}

std::string ZshCompletion() {
  std::string commands;
  for (const Command command : kNamedCommands) {
    commands += "  " + Quoted(CommandName(command) + ":" + SyntaxOf(command).summary) + '\n';
  }
  return "#compdef bellevue psnr\nlocal -a subcommands\nsubcommands=(\n" + commands + R"script()
if [[ $CURRENT == 2 && $service != psnr && $PREFIX != -* ]]; then
  _describe command subcommands || _files
  return
fi
case $service:$words[2] in
)script" +
         ForAllCommands(ZshCase) + "esac\n";
}

std::string FishCompletion() {
  std::string text;
  for (const Command command : kNamedCommands) {
    text += "complete -c bellevue -n __fish_use_subcommand -a " + CommandName(command) + " -d " +
            Quoted(SyntaxOf(command).summary) + '\n';
  }
  return text + ForAllCommands(FishLines);
}

}  // namespace bellevue::tools
