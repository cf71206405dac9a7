#include "arguments/help.h"

#include "io/text.h"

namespace bellevue::tools {
namespace {

constexpr size_t kLineColumns = 80;
constexpr size_t kFlagColumns = 28;
constexpr size_t kCommandColumns = 12;

// A term, and its explanation wrapped in a column beside it.
std::string Entry(const std::string& term, const std::string& explanation, size_t column) {
  std::string text;
  std::string line = "  " + term;
  const auto next_line = [&] { text += std::exchange(line, "") + '\n'; };
  if (line.size() + 2 > column) {
    next_line();
  }
  for (const std::string& word : Split(explanation, ' ')) {
    if (line.size() + 1 + word.size() > kLineColumns) {
      next_line();
    }
    line.resize(std::max(line.size() + 1, column), ' ');
    line += word;
  }
  return text + line + '\n';
}

std::string FlagsText(const FlagGroup& group) {
  std::string text = '\n' + group.title + ":\n";
  for (const Flag& flag : group.flags) {
    const std::string letter = flag.letter != 0 ? std::string{'-', flag.letter, ',', ' '} : "";
    const std::string value = flag.value_name.empty() ? "" : " " + flag.value_name;
    text += Entry(Join({letter, "--", flag.name, value}, ""), flag.help, kFlagColumns);
  }
  return text;
}

std::string ExamplesText(const std::vector<Example>& examples) {
  std::string text = "\nExamples:\n";
  for (const Example& example : examples) {
    text += "  " + example.command + "  # " + example.purpose + '\n';
  }
  return text;
}

std::string Overview(const Syntax& article) {
  std::string text =
      "Bellevue is a fast lossy and lossless image codec stored in TGA files.\n\n"
      "Usage: bellevue COMMAND [OPTIONS] ...\n       " +
      Join(article.usages, "\n       ") + "\n       bellevue --version\n\nCommands:\n";
  std::vector<Example> examples;
  for (const Command command : kNamedCommands) {
    const Syntax syntax = SyntaxOf(command);
    text += Entry(CommandName(command), syntax.summary, kCommandColumns);
    const size_t shown = command == Command::kEncode ? syntax.examples.size() : 1;
    examples.insert(examples.end(), syntax.examples.begin(), syntax.examples.begin() + shown);
  }
  text += Entry("mount", "Show a converted folder as it was, to any program.", kCommandColumns);
  examples.insert(examples.end(), article.examples.begin(), article.examples.end());
  return text + "\n`bellevue COMMAND --help` lists the options of a command.\n" + article.summary +
         '\n' + FlagsText(article.groups[0]) + FlagsText(article.groups[1]) +
         ExamplesText(examples);
}

}  // namespace

std::string HelpText(const Syntax& syntax) {
  std::string text;
  if (syntax.command == Command::kArticle) {
    text = Overview(syntax);
  } else {
    text = syntax.summary + "\n\nUsage: " + Join(syntax.usages, "\n       ") + '\n';
    for (const FlagGroup& group : syntax.groups) {
      text += FlagsText(group);
    }
    text += ExamplesText(syntax.examples);
  }
  return text +
         "\nThe name - stands for standard input or output.\n"
         "Exit status: 0 for success, 1 if a file failed, 2 for a usage error.";
}

}  // namespace bellevue::tools
