#include <algorithm>
#include <array>
#include <atomic>
#include <future>
#include <mutex>

#include "commands/commands.h"
#include "commands/convert.h"
#include "commands/job_report.h"
#include "commands/output_name.h"
#include "commands/progress.h"
#include "commands/report.h"
#include "io/text.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

// More would cost memory and gain little, since reading and writing set the pace by then.
constexpr size_t kDefaultThreadsAnImage = 32;
// A wider image would pay for a prepared heap in memory, and takes too long to gain much.
constexpr size_t kMostRowBytesForHeap = size_t{32} << 10;

class Batch {
 public:
  Batch(const Request& request, const Plan& plan)
      : request_(request),
        plan_(plan),
        progress_(plan.jobs.size(), plan.batch && !request.quiet),
        report_(request, plan) {}

  // Files are spread over the threads first, since that scales best.
  int Run() {
    for (const std::string& path : plan_.excluded) {
      Record({path, "", ""}, Outcome::Because(Outcome::kExcluded, "the patterns leave it out"), {});
    }
    int32_t& threads = request_.read.context.threads;
    const size_t available = threads != 0 ? threads : CoreCount();
    const size_t workers = std::clamp<size_t>(plan_.jobs.size(), 1, available);
    const size_t share = available / workers;
    threads = static_cast<int32_t>(threads != 0 ? share : std::min(share, kDefaultThreadsAnImage));
    if (workers > 1) {
      PrepareHeap(/*one_image=*/false);
    } else {
      prepare_ = [](const Frame& image) {
        if (image.row_bytes() <= kMostRowBytesForHeap) {
          PrepareHeap(/*one_image=*/true);
        }
      };
    }
    {
      std::vector<std::future<void>> others;  // Each waits for its thread as it goes.
      try {
        while (others.size() + 1 < workers) {
          others.push_back(std::async(std::launch::async, [this] { Work(); }));
        }
      } catch (const std::system_error&) {
        PrintProblem("note: the system allows only " + Count(others.size() + 1, "thread"));
      }
      Work();
      for (std::future<void>& other : others) {
        other.get();
      }
    }
    progress_.Hide();
    const bool one_verified = request_.command == Command::kVerify && plan_.jobs.size() == 1 &&
                              !plan_.jobs.front().found_in_folder;
    if ((plan_.batch || request_.dry_run) && !one_verified && !request_.quiet) {
      PrintLine(Summary());
    }
    if (!report_.failure().empty()) {
      throw Failure(report_.failure());
    }
    return counts_[Outcome::kFailed] + counts_[Outcome::kSalvaged] == 0 ? kExitSuccess
                                                                        : kExitFailure;
  }

 private:
  void Work() {
    try {
      for (size_t index = next_job_++; index < plan_.jobs.size(); index = next_job_++) {
        CheckForStop();
        RunAndRecord(plan_.jobs[index]);
      }
    } catch (const Interrupted&) {
      return;  // The summary counts what is left.
    }
  }

  void RunAndRecord(const Job& job) {
    Notes notes;
    Outcome outcome;
    try {
      outcome = RunJob(request_, job, prepare_, notes);
    } catch (...) {
      outcome = Outcome::Because(Outcome::kFailed, CurrentFailure());
    }
    const std::scoped_lock lock(mutex_);
    Record(job, outcome, notes);
    progress_.Show(++finished_);
  }

  void Record(const Job& job, const Outcome& outcome, const Notes& notes) {
    report_.Add(job, outcome, notes);
    if (request_.dry_run && !request_.quiet && outcome.kind != Outcome::kFailed) {
      progress_.Hide();
      PrintLine(
          EscapeForTerminal(DisplayName(job.input) + ": " + Forecast(request_, job, outcome)));
    }
    if (outcome.kind == Outcome::kFailed) {
      progress_.Hide();
      PrintProblem(job.input, (request_.dry_run ? "would be refused: " : "") + outcome.reason);
    } else if (request_.quiet ? notes.has_warning() : !notes.empty() || !notes.remarks().empty()) {
      progress_.Hide();
      PrintNotes(job.input, notes, request_.quiet);
      warned_ += notes.has_warning() && outcome.kind != Outcome::kSalvaged ? 1 : 0;
    } else if (!request_.quiet && request_.command == Command::kVerify && !job.found_in_folder &&
               outcome.kind == Outcome::kDone) {
      progress_.Hide();
      PrintLine(EscapeForTerminal(job.input) + ": OK");
    }
    ++counts_.at(outcome.kind);
    input_bytes_ += outcome.input_bytes;
    output_bytes_ += outcome.output_bytes;
    renamed_ = renamed_ || (job.renames && outcome.kind == Outcome::kDone);
  }

  [[nodiscard]] std::string Sizes() const {
    if (request_.command == Command::kVerify) {
      return FormatBytes(input_bytes_);
    }
    std::string sizes = FormatBytes(input_bytes_) + " to " + FormatBytes(output_bytes_);
    if (request_.command == Command::kDecode) {
      return sizes;
    }
    const uint64_t change =
        std::max(input_bytes_, output_bytes_) - std::min(input_bytes_, output_bytes_);
    const double percent = 100 * static_cast<double>(change) / static_cast<double>(input_bytes_);
    return sizes + ", " + FormatBytes(change) +
           (output_bytes_ > input_bytes_ ? " more (" : " saved (") + FormatFixed(percent, 1) + "%)";
  }

  [[nodiscard]] std::string Summary() const {
    const char* verb = request_.command == Command::kEncode   ? "Encoded "
                       : request_.command == Command::kDecode ? "Decoded "
                                                              : "Verified ";
    if (request_.dry_run) {
      verb = request_.command == Command::kEncode ? "Would encode " : "Would decode ";
    }
    std::string summary = verb + Count(counts_[Outcome::kDone], "file");
    summary += (counts_[Outcome::kDone] != 0 ? ": " + Sizes() : "") + ".";
    const auto add = [&summary](size_t count, const char* what) {
      summary += count != 0 ? " " + std::to_string(count) + " " + what + "." : "";
    };
    add(warned_, "with a warning");
    add(counts_[Outcome::kDoneBefore], request_.in_place ? "already Bellevue" : "already done");
    add(counts_[Outcome::kNotBellevue], "not Bellevue");
    add(counts_[Outcome::kKept], "kept unchanged");
    add(counts_[Outcome::kExcluded], "left out by the patterns");
    add(plan_.ignored_files, "of other kinds ignored");
    add(counts_[Outcome::kSalvaged], "damaged and salvaged");
    add(counts_[Outcome::kFailed], request_.dry_run ? "refused" : "failed");
    add(plan_.jobs.size() - finished_, "left to do");
    summary += request_.dry_run ? " Nothing was changed." : "";
    return renamed_ ? summary + '\n' + kPixelsNotBytes + '.' : summary;
  }

  Request request_;
  const Plan& plan_;
  Preparation prepare_ = [](const Frame&) {};
  std::atomic<size_t> next_job_{0};

  std::mutex mutex_;  // Guards the terminal and all that follows.
  ProgressBar progress_;
  JobReport report_;
  bool renamed_ = false;
  std::array<size_t, Outcome::kFailed + 1> counts_{};
  size_t finished_ = 0;
  size_t warned_ = 0;
  uint64_t input_bytes_ = 0;
  uint64_t output_bytes_ = 0;
};

}  // namespace

int RunJobs(const Request& request) {
  const Plan plan = MakePlan(request);
  if (!plan.batch) {
    CheckOutputName(request, plan.jobs.front().output);
  }
  if (!request.warning.empty()) {
    PrintProblem("warning: " + request.warning);
  }
  return Batch(request, plan).Run();
}

}  // namespace bellevue::tools
