#include "common/failure.h"

namespace bellevue::core {

void FailDamaged(std::string_view cause) {
  throw Failure(BELLEVUE_ERROR_DAMAGED, "the file is damaged: " + std::string(cause));
}

void FailTruncated(std::string_view cause) {
  throw Failure(BELLEVUE_ERROR_TRUNCATED, "the file is truncated: " + std::string(cause));
}

void FailUnsupported(std::string_view feature) {
  throw Failure(BELLEVUE_ERROR_UNSUPPORTED, "the file uses " + std::string(feature) +
                                                ", which this release of Bellevue cannot read");
}

void FailArgument(std::string_view sentence) {
  throw Failure(BELLEVUE_ERROR_ARGUMENT, std::string(sentence));
}

}  // namespace bellevue::core
