#include <bellevue/values.hpp>

#include <cmath>
#include <optional>

#include "commands/commands.h"
#include "commands/metrics.h"
#include "commands/output_name.h"
#include "commands/report.h"
#include "formats/output.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

constexpr double kDefaultGain = 8;

// Two files are read at once, so a failure has to say which one it concerns.
class NamedReader final : public ImageReader {
 public:
  NamedReader(std::string path, const ReadOptions& options, Notes& notes) : path_(std::move(path)) {
    Guard([&] { source_.emplace(path_, options, notes); });
    DescribeChanged(source_->reader->frame(), source_->reader->metadata(),
                    source_->reader->has_stated_names());
  }
  void ReadRows(uint8_t* pixels, uint32_t count) override {
    Guard([&] { source_->reader->ReadRows(pixels, count); });
  }

 private:
  template <class Work>
  void Guard(const Work& work) const {
    try {
      work();
    } catch (...) {
      throw Failure(DisplayName(path_) + ": " + CurrentFailure());
    }
  }

  std::string path_;
  std::optional<SourceImage> source_;
};

// So that a figure never claims more than was reached, such as an SSIM of 1 after a loss.
std::string RoundedDown(double value, int decimals) {
  constexpr double kArithmeticError = 1e-12;
  const double scale = std::pow(10, decimals);
  return FormatFixed(std::floor((value + kArithmeticError) * scale) / scale, decimals);
}

void PrintDifferencesAsJson(const Differences& found, const std::string& largest_error) {
  const auto decibels = [](double psnr) {
    return std::isinf(psnr) ? "null" : FormatFixed(psnr, 4);
  };
  const bool identical =
      found.largest_error == 0 && found.channels.empty() && found.unpaired.empty();
  Table members = {
      {"identical", identical ? "true" : "false"},
      {"psnr", decibels(found.luma_psnr)},
      {"psnr_channels", decibels(found.channel_psnr)},
      {"ssim", FormatFixed(found.ssim, 6)},
      {"largest_error", std::isinf(found.largest_error) ? "null" : largest_error},
      {"full_scale", found.full_scale == 0 ? "null" : std::to_string(found.full_scale)}};
  if (found.full_scale == 0) {
    members.emplace_back("different_channels", JsonStrings(found.channels));
    members.emplace_back("unpaired_channels", JsonStrings(found.unpaired));
  }
  PrintLine(JsonObject(members));
}

void PrintResult(const Request& request, const Differences& found) {
  const auto decibels = [](double psnr) { return RoundedDown(psnr, 2) + " dB"; };
  const std::string largest_error = FormatNumbers({found.largest_error});
  if (request.command == Command::kPsnr) {
    PrintLine("PSNR = " + decibels(found.luma_psnr) + " " + RoundedDown(found.ssim, 3));
    return;
  }
  if (request.json) {
    PrintDifferencesAsJson(found, largest_error);
    return;
  }
  Table table = {{"PSNR", decibels(found.luma_psnr) + " (luma), " + decibels(found.channel_psnr) +
                              " (all channels)"},
                 {"SSIM", RoundedDown(found.ssim, 4)},
                 {"Largest error", largest_error}};
  if (found.full_scale != 0) {
    table.back().second += " of " + std::to_string(found.full_scale);
  } else {
    table.emplace_back("Different", found.channels.empty() ? "none" : Join(found.channels, ", "));
  }
  if (!found.unpaired.empty()) {
    table.emplace_back("Only in one", Join(found.unpaired, ", "));
  }
  PrintTable(table, "");
}

}  // namespace

int RunCompare(const Request& request) {
  const Format format = OrdinaryFormatFor(request, request.difference_path).value_or(Format::kPng);
  ReadOptions options = request.read;
  options.strip_metadata = true;
  std::array<Notes, 2> notes;
  auto first = std::make_unique<NamedReader>(request.paths[0], options, notes[0]);
  auto second = std::make_unique<NamedReader>(request.paths[1], options, notes[1]);
  auto made = std::make_unique<Comparison>(std::move(first), std::move(second),
                                           request.difference_gain.value_or(kDefaultGain));
  Comparison& comparison = *made;
  const std::unique_ptr<ImageReader> picture = FitToFormat(std::move(made), {format}, notes[0]);
  if (!request.difference_path.empty()) {
    for (const std::string& path : request.paths) {
      if (IsSameFile(path, request.difference_path)) {
        throw Failure("the difference picture would replace " + path);
      }
    }
    OutputFile output(request.difference_path);
    WriteImage(*picture, {format}, output, notes[0]);
    output.Commit();
  }
  const Differences found = comparison.Finish();
  for (size_t i = 0; i < notes.size(); ++i) {
    PrintNotes(request.paths[i], notes.at(i), request.quiet);
  }
  PrintResult(request, found);
  return kExitSuccess;
}

}  // namespace bellevue::tools
