#include <cmath>
#include <optional>

#include "commands/commands.h"
#include "commands/metrics.h"
#include "commands/output_name.h"
#include "commands/report.h"
#include "formats/format.h"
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
    Describe(source_->reader->image());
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

void PrintResult(const Request& request, const Comparison& comparison) {
  const auto decibels = [](double psnr) { return RoundedDown(psnr, 2) + " dB"; };
  const auto json_psnr = [](double psnr) {
    return std::isinf(psnr) ? "null" : FormatFixed(psnr, 4);
  };
  const std::string largest_error = std::to_string(comparison.largest_error());
  const std::string full_scale = std::to_string(comparison.full_scale());
  if (request.command == Command::kPsnr) {
    PrintLine("PSNR = " + decibels(comparison.luma_psnr()) + " " +
              RoundedDown(comparison.ssim(), 3));
  } else if (request.json) {
    PrintLine(JsonObject({{"identical", comparison.largest_error() == 0 ? "true" : "false"},
                          {"psnr", json_psnr(comparison.luma_psnr())},
                          {"psnr_channels", json_psnr(comparison.channel_psnr())},
                          {"ssim", FormatFixed(comparison.ssim(), 6)},
                          {"largest_error", largest_error},
                          {"full_scale", full_scale}}));
  } else {
    PrintTable({{"PSNR", decibels(comparison.luma_psnr()) + " (luma), " +
                             decibels(comparison.channel_psnr()) + " (all channels)"},
                {"SSIM", RoundedDown(comparison.ssim(), 4)},
                {"Largest error", largest_error + " of " + full_scale}},
               "");
  }
}

}  // namespace

int RunCompare(const Request& request) {
  const std::string& difference_path = request.difference_path;
  const Format format = OrdinaryFormatFor(request, difference_path).value_or(Format::kPng);
  ReadOptions options = request.read;
  options.strip_metadata = true;
  std::array<Notes, 2> notes;
  auto first = std::make_unique<NamedReader>(request.paths[0], options, notes[0]);
  auto second = std::make_unique<NamedReader>(request.paths[1], options, notes[1]);
  Comparison comparison(std::move(first), std::move(second), /*with_ssim=*/true,
                        request.difference_gain.value_or(kDefaultGain));
  if (!difference_path.empty()) {
    for (const std::string& path : request.paths) {
      if (IsSameFile(path, difference_path)) {
        throw Failure("the difference picture would replace " + path);
      }
    }
    OutputFile output(difference_path);
    WriteImage(comparison, {format}, output, notes[0]);
    output.Commit();
  }
  comparison.Finish();
  for (size_t i = 0; i < notes.size(); ++i) {
    PrintNotes(request.paths[i], notes.at(i), request.quiet);
  }
  PrintResult(request, comparison);
  return kExitSuccess;
}

}  // namespace bellevue::tools
