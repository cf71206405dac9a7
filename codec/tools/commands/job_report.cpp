#include "commands/job_report.h"

#include <algorithm>
#include <string_view>
#include <vector>

#include "commands/report.h"
#include "io/failure.h"
#include "io/output_file.h"
#include "io/text.h"
#include "system/stop.h"

namespace bellevue::tools {
namespace {

std::string ActionOf(const Request& request, const Outcome& outcome) {
  switch (outcome.kind) {
    case Outcome::kDone:
      return request.command == Command::kEncode   ? "encoded"
             : request.command == Command::kDecode ? "decoded"
                                                   : "verified";
    case Outcome::kSalvaged:
      return "salvaged";
    case Outcome::kFailed:
      return "failed";
    default:
      return "skipped";
  }
}

// JSON has no place for bytes that are not UTF-8, so such a name is also spelled out.
void AddPathMember(const std::string& key, const std::string& path, Table& members) {
  members.emplace_back(key, path.empty() ? "null" : QuoteForJson(path));
  if (!IsUtf8(path)) {
    constexpr std::string_view kDigits = "0123456789abcdef";
    std::string digits;
    for (const uint8_t byte : AsBytes(path)) {
      digits += {kDigits[byte >> 4], kDigits[byte & 15]};
    }
    members.emplace_back(key + "_hex", QuoteForJson(digits));
  }
}

std::string JsonSizeOf(const std::string& path) {
  const std::optional<FileStatus> status = path == "-" ? std::nullopt : StatusOf(path);
  return status && status->kind == FileStatus::kRegular ? std::to_string(status->size) : "null";
}

File OpenReport(const std::string& path) {
  const std::optional<FileStatus> status = StatusUnlessMissing(path);
  if (!status) {
    return File::CreateNew(path, /*secret=*/false);
  }
  if (status->kind != FileStatus::kRegular || FollowLinks(path).empty()) {
    return File::OpenToAppend(path);
  }
  File file = File::OpenToChange(path);
  file.Truncate(0);
  return file;
}

}  // namespace

std::string Forecast(const Request& request, const Job& job, const Outcome& outcome) {
  const std::string start = "would be " + ActionOf(request, outcome);
  if (outcome.kind != Outcome::kDone) {
    return outcome.reason.empty() ? start : start + ": " + outcome.reason;
  }
  return start + (job.output != job.input ? " to " + job.output : "") + ": " +
         FormatBytes(outcome.input_bytes) + " to " + FormatBytes(outcome.output_bytes);
}

JobReport::JobReport(const Request& request, const Plan& plan) : request_(request) {
  const std::string& path = request.report_path;
  if (path.empty()) {
    return;
  }
  const bool exists = StatusOf(path).has_value();
  const auto is_report = [&](const Job& job) {
    return job.output == path ||
           (exists && (IsSameFile(job.input, path) || IsSameFile(path, job.output)));
  };
  // If its name was forgotten, --report has taken that of an image.
  if (FormatOfExtension(ExtensionOf(path)) || std::ranges::any_of(plan.jobs, is_report)) {
    throw UsageError("--report would write over the image " + path + "; give it a name of its own");
  }
  file_ = Attempt("cannot write " + path, [&path] { return OpenReport(path); });
}

void JobReport::Add(const Job& job, const Outcome& outcome, const Notes& notes) {
  if (!file_.is_open() || !failure_.empty()) {
    return;
  }
  const bool done = outcome.kind == Outcome::kDone;
  const bool failed = outcome.kind == Outcome::kFailed;
  const bool stays = request_.in_place || request_.command == Command::kVerify;
  std::string output = job.output;
  if (outcome.kind == Outcome::kKept && !stays) {
    output = job.copy;
  } else if (!done && (stays || failed || outcome.kind == Outcome::kNotBellevue)) {
    output.clear();
  }
  const std::string before = done ? std::to_string(outcome.input_bytes) : JsonSizeOf(job.input);
  const std::string after = done && !output.empty() ? std::to_string(outcome.output_bytes)
                            : stays || outcome.kind == Outcome::kKept ? before
                                                                      : JsonSizeOf(output);
  std::vector<std::string> texts = notes.remarks();
  std::vector<std::string> warnings;
  for (const Notes::Entry& entry : notes.entries()) {
    (entry.warning ? warnings : texts).push_back(entry.text);
  }
  if (done && job.renames) {
    texts.emplace_back(kPixelsNotBytes);
  }
  if (!failed && !outcome.reason.empty()) {
    texts.insert(texts.begin(), outcome.reason);
  }
  Table members;
  AddPathMember("input", job.input, members);
  AddPathMember("output", output, members);
  members.insert(members.end(), {{"action", QuoteForJson(ActionOf(request_, outcome))},
                                 {"dry_run", request_.dry_run ? "true" : "false"},
                                 {"bytes_before", before},
                                 {"bytes_after", after},
                                 {"notes", JsonStrings(texts)},
                                 {"warnings", JsonStrings(warnings)},
                                 {"error", failed ? QuoteForJson(outcome.reason) : "null"}});
  try {
    const Uninterrupted to_the_end;
    file_.Write(AsBytes(JsonObject(members) + '\n'));
  } catch (const std::system_error& error) {
    failure_ = "cannot write " + request_.report_path + ": " + error.code().message();
  }
}

}  // namespace bellevue::tools
