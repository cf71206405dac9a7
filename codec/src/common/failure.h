// The exception that carries a status and a sentence up to the C boundary.
#ifndef BELLEVUE_COMMON_FAILURE_H_
#define BELLEVUE_COMMON_FAILURE_H_

#include <bellevue/bellevue.h>

#include <stdexcept>
#include <string>

namespace bellevue::core {

class Failure : public std::runtime_error {
 public:
  Failure(bellevue_status status, const std::string& message)
      : std::runtime_error(message), status_(status) {}
  [[nodiscard]] bellevue_status status() const { return status_; }

 private:
  bellevue_status status_;
};

[[noreturn]] inline void FailDamaged(const std::string& cause) {
  throw Failure(BELLEVUE_ERROR_DAMAGED, "the file is damaged: " + cause);
}

[[noreturn]] inline void FailTruncated(const std::string& cause) {
  throw Failure(BELLEVUE_ERROR_TRUNCATED, "the file is truncated: " + cause);
}

[[noreturn]] inline void FailUnsupported(const std::string& feature) {
  throw Failure(BELLEVUE_ERROR_UNSUPPORTED,
                "the file uses " + feature + ", which this release of Bellevue cannot read");
}

[[noreturn]] inline void FailArgument(const std::string& sentence) {
  throw Failure(BELLEVUE_ERROR_ARGUMENT, sentence);
}

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_FAILURE_H_
