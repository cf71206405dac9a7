#include "program.h"

#include <cstdio>

#include "arguments/parser.h"
#include "arguments/syntax.h"
#include "commands/commands.h"
#include "commands/report.h"
#include "io/failure.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

int Run(Request& request) {
  request.read.context.progress = [](void*, double) { return StopRequested() ? 1 : 0; };
  if (request.command == Command::kCompare || request.command == Command::kPsnr) {
    return RunCompare(request);
  }
  return request.command == Command::kInfo ? RunInfo(request) : RunJobs(request);
}

int RunAndReport(Command command, const std::vector<std::string>& arguments) {
  try {
    std::optional<Request> request = ParseArguments(command, arguments);
    const int status = request ? Run(*request) : kExitSuccess;
    if (std::ferror(stdout) != 0) {
      throw Failure("cannot write standard output");
    }
    return status;
  } catch (const UsageError& error) {
    const std::string name = CommandName(command);
    PrintProblem(error.what());
    PrintProblem(std::string("see `") + (command == Command::kPsnr ? "psnr " : "bellevue ") + name +
                 (name.empty() ? "--help`" : " --help`"));
    return kExitUsage;
  } catch (...) {
    ExitIfStopped();
    PrintProblem(CurrentFailure());
    return kExitFailure;
  }
}

}  // namespace

int RunProgram(Command command, const std::vector<std::string>& arguments) {
  CatchSignals();
  const int status = RunAndReport(command, arguments);
  ExitIfStopped();
  return status;
}

}  // namespace bellevue::tools
