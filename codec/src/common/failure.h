// The exception that carries a status and a sentence up to the C boundary.
#ifndef BELLEVUE_COMMON_FAILURE_H_
#define BELLEVUE_COMMON_FAILURE_H_

#include <bellevue/bellevue.h>

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace bellevue::core {

class Failure : public std::runtime_error {
 public:
  Failure(bellevue_status status, const std::string& message)
      : std::runtime_error(message), status_(status) {}
  [[nodiscard]] bellevue_status status() const { return status_; }

 private:
  bellevue_status status_;
};

// Not inline, as there are hundreds of calls.
[[noreturn]] void FailDamaged(std::string_view cause);
[[noreturn]] void FailDamaged(const char* before, uint64_t number, const char* after = "");
[[noreturn]] void FailTruncated(std::string_view cause);
[[noreturn]] void FailUnsupported(std::string_view feature);
[[noreturn]] void FailUnsupported(const char* before, uint64_t number, const char* after = "");
[[noreturn]] void FailArgument(std::string_view sentence);

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_FAILURE_H_
