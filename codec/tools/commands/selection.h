// Which files --include and --exclude leave to a run.
#ifndef BELLEVUE_TOOLS_COMMANDS_SELECTION_H_
#define BELLEVUE_TOOLS_COMMANDS_SELECTION_H_

#include <string>
#include <vector>

#include "system/files.h"

namespace bellevue::tools {

struct Selection {
  // `inner` is the end of `path` that lies below the folder that the user named.
  [[nodiscard]] bool Takes(const Path& path, const Path& inner) const;

  std::vector<std::string> included;  // Empty for all.
  std::vector<std::string> excluded;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_SELECTION_H_
