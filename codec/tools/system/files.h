// The programs use the files and paths of codec/support as their own.
#ifndef BELLEVUE_TOOLS_SYSTEM_FILES_H_
#define BELLEVUE_TOOLS_SYSTEM_FILES_H_

#include "system/paths.h"

namespace bellevue::tools {

using namespace support;

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_SYSTEM_FILES_H_
