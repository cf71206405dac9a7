// Tells --resume whether an output is what the request would make of its input.
#ifndef BELLEVUE_TOOLS_COMMANDS_RESUME_H_
#define BELLEVUE_TOOLS_COMMANDS_RESUME_H_

#include <cstdint>
#include <optional>
#include <string>

#include "commands/request.h"
#include "io/output_file.h"

namespace bellevue::tools {

// An output's stamp is a hash of the options and of the state of both files. It only saves time:
// where it is missing or different, the output is made again and compared.
class OutputHistory {
 public:
  OutputHistory(const Request& request, const FileStatus& input, std::string output);

  [[nodiscard]] bool IsStampedAsCurrent() const;
  // Whether the existing output can stay instead of `fresh`.
  [[nodiscard]] bool Equals(OutputFile& fresh) const;
  void Stamp() const;

 private:
  [[nodiscard]] std::optional<FileStatus> StatusIfRecent() const;
  [[nodiscard]] uint64_t StampFor(const FileStatus& output) const;

  const Request& request_;
  FileStatus input_;
  std::string output_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_RESUME_H_
