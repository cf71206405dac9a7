#include "arguments/parser.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>

#include "arguments/help.h"
#include "arguments/syntax.h"
#include "commands/report.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

void AddFlag(CLI::App& app, const Flag& flag, bool shapes_output, Request& request) {
  const std::string name = "--" + flag.name;
  const std::string names = flag.letter != 0 ? std::string{'-', flag.letter, ','} + name : name;
  const auto apply = [&flag, &request, name, shapes_output](const std::string& value) {
    if (shapes_output) {
      request.output_flags[flag.name] = value;
    }
    try {
      flag.apply(request, value);
    } catch (const UsageError& expected) {
      const std::string letter =
          flag.letter != 0 ? std::string{' ', '(', '-', flag.letter, ')'} : "";
      throw UsageError(name + letter + " must be " + expected.what() + ", not \"" + value + "\"");
    }
  };
  CLI::Option* option =
      flag.value_name.empty()
          ? app.add_flag_function(names, [apply](int64_t count) { apply(count > 0 ? "1" : "0"); })
          : app.add_option_function<std::string>(names, apply);
  // The article repeats flags, and the last one counts.
  option->take_last()->trigger_on_parse(flag.repeats);
}

}  // namespace

std::optional<Request> ParseArguments(Command command, std::vector<std::string> arguments) {
  const Syntax syntax = SyntaxOf(command);
  Request request;
  request.command = command;

  CLI::App app;
  app.set_version_flag("--version", "");
  for (const FlagGroup& group : syntax.groups) {
    for (const Flag& flag : group.flags) {
      AddFlag(app, flag, group.shapes_output, request);
    }
  }
  // The paths are taken as extras, because CLI11 would read a positional "[a,b]" as a list.
  app.allow_extras();
  const auto separator = std::ranges::find(arguments, "--");
  const std::vector<std::string> literal_paths(separator + (separator == arguments.end() ? 0 : 1),
                                               arguments.end());
  arguments.erase(separator, arguments.end());
  std::ranges::reverse(arguments);
  try {
    app.parse(arguments);
  } catch (const CLI::CallForHelp&) {
    PrintLine(HelpText(syntax));
    return std::nullopt;
  } catch (const CLI::CallForVersion&) {
    PrintLine(std::string(command == Command::kPsnr ? "psnr (Bellevue) " : "bellevue ") +
              bellevue_version());
    return std::nullopt;
  } catch (const CLI::Error& error) {
    throw UsageError(error.what());
  }
  request.paths = app.remaining();
  for (const std::string& path : request.paths) {
    if (path.size() > 1 && path.front() == '-') {
      throw UsageError(
          path + " is not an option" +
          (command == Command::kArticle ? ", or needs a command before it" : " of this command"));
    }
  }
  request.paths.insert(request.paths.end(), literal_paths.begin(), literal_paths.end());
  ResolveRequest(request);
  return request;
}

}  // namespace bellevue::tools
