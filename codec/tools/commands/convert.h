// Encodes, decodes or verifies one file.
#ifndef BELLEVUE_TOOLS_COMMANDS_CONVERT_H_
#define BELLEVUE_TOOLS_COMMANDS_CONVERT_H_

#include <cstdint>
#include <functional>
#include <string>
#include <utility>

#include "commands/plan.h"
#include "commands/request.h"
#include "formats/format.h"

namespace bellevue::tools {

struct Outcome {
  enum Kind : uint8_t { kDone, kDoneBefore, kNotBellevue, kKept, kExcluded, kSalvaged, kFailed };

  Kind kind = kDone;
  uint64_t input_bytes = 0;
  uint64_t output_bytes = 0;
  std::string reason = {};  // Why it was skipped or failed.

  static Outcome Because(Kind kind, std::string reason) { return {kind, 0, 0, std::move(reason)}; }
};

// Throws if the job fails. It calls `prepare` once it knows the image, before the codec works.
using Preparation = std::function<void(const Frame&)>;
Outcome RunJob(const Request& request, const Job& job, const Preparation& prepare, Notes& notes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_CONVERT_H_
