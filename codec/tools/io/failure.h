// The ways in which a program stops short. Each has its own exit status.
#ifndef BELLEVUE_TOOLS_IO_FAILURE_H_
#define BELLEVUE_TOOLS_IO_FAILURE_H_

#include <cerrno>
#include <exception>
#include <stdexcept>
#include <string>
#include <system_error>

namespace bellevue::tools {

// A file could not be read, converted or written.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The command line makes no sense.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A signal asked the program to stop.
class Interrupted : public std::exception {};

// What the last failed system call reported.
inline std::string SystemReason() { return std::generic_category().message(errno); }

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_IO_FAILURE_H_
