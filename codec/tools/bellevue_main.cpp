#include <string>
#include <vector>

#include "arguments/syntax.h"
#include "commands/report.h"
#include "program.h"
#include "system/process.h"

int main(int argc, char** argv) {
  using namespace bellevue::tools;
  std::vector<std::string> arguments = StartProgram(argc, argv);
  if (!arguments.empty() && arguments.front() == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  if (!arguments.empty() && arguments.front() == "mount") {
    TryToBecome("bellevue-mount", {arguments.begin() + 1, arguments.end()});
    PrintProblem(
        "mounting needs Linux and the package bellevue-mount, or a build with libfuse3-dev");
    return kExitFailure;
  }
  for (const Command command : kNamedCommands) {
    if (!arguments.empty() && arguments.front() == CommandName(command)) {
      return RunProgram(command, {arguments.begin() + 1, arguments.end()});
    }
  }
  return RunProgram(Command::kArticle, arguments);
}
