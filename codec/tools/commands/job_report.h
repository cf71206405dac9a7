// What became of each file: the lines of --dry-run and of --report.
#ifndef BELLEVUE_TOOLS_COMMANDS_JOB_REPORT_H_
#define BELLEVUE_TOOLS_COMMANDS_JOB_REPORT_H_

#include <string>

#include "commands/convert.h"
#include "system/files.h"

namespace bellevue::tools {

constexpr const char* kPixelsNotBytes =
    "PNG and OpenEXR files return with their pixels and attributes, not their bytes";

// Such as "would be encoded: 1.2 MB to 800 kB".
std::string Forecast(const Request& request, const Job& job, const Outcome& outcome);

// Each line is written at once, so that a run that is killed has told what it did.
class JobReport {
 public:
  // Does nothing unless the request asks for a report.
  JobReport(const Request& request, const Plan& plan);

  void Add(const Job& job, const Outcome& outcome, const Notes& notes);
  // Why some lines are missing, if they are.
  [[nodiscard]] const std::string& failure() const { return failure_; }

 private:
  const Request& request_;
  File file_;
  std::string failure_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_JOB_REPORT_H_
