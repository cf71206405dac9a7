#include "common/failure.h"

namespace bellevue::core {

void FailDamaged(std::string_view cause) {
  throw Failure(BELLEVUE_ERROR_DAMAGED, "the file is damaged: " + std::string(cause));
}

void FailDamaged(const char* before, uint64_t number, const char* after) {
  FailDamaged(before + std::to_string(number) + after);
}

void FailTruncated(std::string_view cause) {
  throw Failure(BELLEVUE_ERROR_TRUNCATED, "the file is truncated: " + std::string(cause));
}

void FailUnsupported(std::string_view feature) {
  throw Failure(BELLEVUE_ERROR_UNSUPPORTED, "the file uses " + std::string(feature) +
                                                ", which this release of Bellevue cannot read");
}

void FailUnsupported(const char* before, uint64_t number, const char* after) {
  FailUnsupported(before + std::to_string(number) + after);
}

void FailArgument(std::string_view sentence) {
  throw Failure(BELLEVUE_ERROR_ARGUMENT, std::string(sentence));
}

}  // namespace bellevue::core
