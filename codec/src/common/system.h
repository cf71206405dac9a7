// All that the library asks of the operating system.
#ifndef BELLEVUE_COMMON_SYSTEM_H_
#define BELLEVUE_COMMON_SYSTEM_H_

namespace bellevue::core {

// The cores that the calling thread may run on; at least 1.
int UsableCores();

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_SYSTEM_H_
