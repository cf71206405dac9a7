// The ways in which a program stops short. Each has its own exit status.
#ifndef BELLEVUE_TOOLS_IO_FAILURE_H_
#define BELLEVUE_TOOLS_IO_FAILURE_H_

#include <exception>
#include <stdexcept>
#include <string>
#include <string_view>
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

// Runs `work`, and reports a failure of the system as "`action`: reason".
template <class Work>
auto Attempt(std::string_view action, Work work) {
  try {
    return work();
  } catch (const std::system_error& error) {
    throw Failure(std::string(action) + ": " + error.code().message());
  }
}

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_IO_FAILURE_H_
