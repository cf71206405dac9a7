#include <string>
#include <vector>

#include "arguments/syntax.h"
#include "program.h"
#include "system/process.h"

int main(int argc, char** argv) {
  using namespace bellevue::tools;
  std::vector<std::string> arguments = StartProgram(argc, argv);
  if (!arguments.empty() && arguments.front() == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  for (const Command command : kNamedCommands) {
    if (!arguments.empty() && arguments.front() == CommandName(command)) {
      return RunProgram(command, {arguments.begin() + 1, arguments.end()});
    }
  }
  return RunProgram(Command::kArticle, arguments);
}
