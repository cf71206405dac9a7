#include "commands/resume.h"

#include <functional>
#include <stdexcept>
#include <utility>

#include "formats/format.h"

namespace bellevue::tools {

OutputHistory::OutputHistory(const Request& request, const FileStatus& input, std::string output)
    : request_(request), input_(input), output_(std::move(output)) {}

std::optional<FileStatus> OutputHistory::StatusIfRecent() const {
  const std::optional<FileStatus> status = output_ == "-" ? std::nullopt : StatusOf(output_);
  const bool recent = status && status->kind == FileStatus::kRegular &&
                      (request_.keep_times ? status->modified == input_.modified
                                           : status->modified >= input_.modified);
  return recent ? status : std::nullopt;
}

uint64_t OutputHistory::StampFor(const FileStatus& output) const {
  std::string facts =
      bellevue_version() + (' ' + std::to_string(static_cast<int>(request_.command)));
  for (const auto& [name, value] : request_.output_flags) {
    facts.append(" ").append(name).append("=").append(value);
  }
  for (const FileStatus& file : {input_, output}) {
    for (const uint64_t number :
         {file.number, file.size, static_cast<uint64_t>(file.modified.count())}) {
      facts += ' ' + std::to_string(number);
    }
  }
  facts += ' ' + std::to_string(input_.changed.count());
  return std::hash<std::string>()(facts);
}

bool OutputHistory::IsStampedAsCurrent() const {
  const std::optional<FileStatus> status = StatusIfRecent();
  if (!status || input_.kind != FileStatus::kRegular || ReadStamp(output_) != StampFor(*status)) {
    return false;
  }
  // A power cut may have kept the stamp and lost the content.
  try {
    Notes ignored;
    const SourceImage opened(output_, request_.read, ignored);
    return true;
  } catch (const std::runtime_error&) {
    return false;
  }
}

bool OutputHistory::Equals(OutputFile& fresh) const {
  const std::optional<FileStatus> status = StatusIfRecent();
  if (!status || status->size != fresh.size() || !fresh.can_seek()) {
    return false;
  }
  InputFile made = fresh.ReadBack();
  try {
    InputFile existing(output_);
    return existing.HasContent([&made](const ByteSink& sink) { made.Send(0, made.Size(), sink); });
  } catch (const std::runtime_error&) {
    return false;
  }
}

void OutputHistory::Stamp() const {
  if (const std::optional<FileStatus> status = StatusOf(output_)) {
    TryToWriteStamp(output_, StampFor(*status));
  }
}

}  // namespace bellevue::tools
