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
  bool renames = false;   // In place, between NAME.png or NAME.exr and that with .btga.
  std::string copy = {};  // Where the input goes in the output folder if it saves too little.

  void ThrowIfRefused() const {
    if (!refusal.empty()) {
      throw Failure(refusal);
    }
  }
};

struct Plan {
  std::vector<Job> jobs;
  bool batch = true;                       // False for the form INPUT OUTPUT.
  size_t ignored_files = 0;                // In folders, with names that the command does not take.
  std::vector<std::string> excluded = {};  // By the patterns.
};

// Changes nothing on disk.
Plan MakePlan(const Request& request);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_PLAN_H_
