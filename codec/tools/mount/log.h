#ifndef BELLEVUE_TOOLS_MOUNT_LOG_H_
#define BELLEVUE_TOOLS_MOUNT_LOG_H_

#include <syslog.h>

#include <string>

#include "commands/report.h"

namespace bellevue::tools {

// Set once standard error is gone.
inline bool logs_to_system = false;

inline void Log(const std::string& path, const std::string& message) {
  if (logs_to_system) {
    syslog(LOG_WARNING, "%s: %s", path.c_str(), message.c_str());
  } else {
    PrintProblem(path, message);
  }
}

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_MOUNT_LOG_H_
