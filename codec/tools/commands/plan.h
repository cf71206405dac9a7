// Turns the paths of a command line into jobs: one for each file.
#ifndef BELLEVUE_TOOLS_COMMANDS_PLAN_H_
#define BELLEVUE_TOOLS_COMMANDS_PLAN_H_

#include <cstddef>
#include <string>
#include <vector>

#include "commands/request.h"
#include "io/failure.h"

namespace bellevue::tools {

struct Job {
  std::string input;
  std::string output;
  std::string refusal;           // Why it must not run, if so.
  bool found_in_folder = false;  // Rather than named by the user.
  bool creates_folders = false;

  void ThrowIfRefused() const {
    if (!refusal.empty()) {
      throw Failure(refusal);
    }
  }
};

struct Plan {
  std::vector<Job> jobs;
  bool batch = true;         // False for the form INPUT OUTPUT.
  size_t ignored_files = 0;  // In folders, with names that the command does not take.
};

// Changes nothing on disk.
Plan MakePlan(const Request& request);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_PLAN_H_
