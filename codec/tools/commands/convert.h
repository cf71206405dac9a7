// Encodes, decodes or verifies one file.
#ifndef BELLEVUE_TOOLS_COMMANDS_CONVERT_H_
#define BELLEVUE_TOOLS_COMMANDS_CONVERT_H_

#include <cstdint>
#include <optional>
#include <string>

#include "commands/plan.h"
#include "commands/request.h"
#include "formats/format.h"

namespace bellevue::tools {

struct Outcome {
  enum Kind : uint8_t { kDone, kDoneBefore, kNotBellevue, kFailed };

  Kind kind = kDone;
  uint64_t input_bytes = 0;
  uint64_t output_bytes = 0;
};

// Throws if the job fails.
Outcome RunJob(const Request& request, const Job& job, Notes& notes);

// The format that --format or the name of `output` asks for; nothing if neither says.
std::optional<Format> OrdinaryFormatFor(const Request& request, const std::string& output);
// Throws UsageError if the name of the one output contradicts what would be written.
void CheckOutputName(const Request& request, const std::string& output);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_CONVERT_H_
