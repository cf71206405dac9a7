// Measures half and float frames against OpenEXR, and prints Markdown tables.
#include <half.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <ctime>
#include <filesystem>
#include <limits>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "codecs.h"

namespace bellevue::bench {
namespace {

constexpr const char* kUsage =
    "Usage: bellevue-bench-hdr [--repeats N] [PART...] FILE-OR-FOLDER...\n"
    "  lossless     bytes against the smaller of ZIP and PIZ, and speed against the faster\n"
    "  lossy        BD-rate of half RGB against DWAB 15 to 300, at PSNR after DWA's curve\n"
    "  lossy-speed  speed against DWAB 45, at no lower PSNR\n"
    "  channels     the first four channels against all, of each file that has eight or more\n";

struct Job {
  std::vector<std::filesystem::path> files;
  int repeats = 7;
};

struct Trial {
  double bytes = 0;
  double encode = std::numeric_limits<double>::infinity();  // Milliseconds.
  double decode = std::numeric_limits<double>::infinity();
  Picture decoded;
};

double ThreadMilliseconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) * 1e3 + static_cast<double>(now.tv_nsec) / 1e6;
}

template <class Work>
void KeepBestTime(double& best, Work work) {
  const double start = ThreadMilliseconds();
  work();
  best = std::min(best, ThreadMilliseconds() - start);
}

// The codecs take turns, so that all meet the same load on the machine.
std::vector<Trial> Try(const std::vector<Codec>& codecs, const Picture& picture, int repeats) {
  const Picture blank{picture.name, picture.frame, Bytes(picture.pixels.size())};
  std::vector<Trial> trials(codecs.size(), {.decoded = blank});
  Bytes file;
  for (int round = 0; round < repeats; ++round) {
    for (size_t i = 0; i < codecs.size(); ++i) {
      KeepBestTime(trials[i].encode, [&] { codecs[i].encode(picture, file); });
      KeepBestTime(trials[i].decode, [&] { codecs[i].decode(file, trials[i].decoded); });
      trials[i].bytes = static_cast<double>(file.size());
    }
  }
  return trials;
}

// The sum of ours over the sum of theirs: of all files, and of every other one.
class Ratio {
 public:
  // Returns this file's own ratio.
  double Add(double above, double below) {
    above_[count_ % 2] += above;
    below_[count_++ % 2] += below;
    least_ = std::min(least_, above / below);
    most_ = std::max(most_, above / below);
    return above / below;
  }
  void Print(const char* title) const {
    std::printf("%s: %.3f (files %.3f to %.3f", title,
                (above_[0] + above_[1]) / (below_[0] + below_[1]), least_, most_);
    if (count_ > 1) {
      std::printf("; halves %.3f and %.3f", above_[0] / below_[0], above_[1] / below_[1]);
    }
    std::puts(")");
  }

 private:
  std::array<double, 2> above_{};
  std::array<double, 2> below_{};
  double least_ = std::numeric_limits<double>::infinity();
  double most_ = -std::numeric_limits<double>::infinity();
  size_t count_ = 0;
};

void PrintHeader(const char* title, const std::string& columns) {
  std::printf("\n### %s\n\n| %s |\n|", title, columns.c_str());
  for (auto left = std::ranges::count(columns, '|'); left >= 0; --left) {
    std::printf("---|");
  }
  std::puts("");
}

// ---- Quality ------------------------------------------------------------------------------------

// Of every half. What is not finite counts as 0, as DWA makes it.
std::vector<double> DwaCurve() {
  std::vector<double> curve;
  for (uint32_t bits = 0; bits <= UINT16_MAX; ++bits) {
    const double value = imath_half_to_float(static_cast<uint16_t>(bits));
    const double size = std::isfinite(value) ? std::abs(value) : 0;
    curve.push_back(
        std::copysign(size <= 1 ? std::pow(size, 1 / 2.2) : std::log(size) / 2.2 + 1, value));
  }
  return curve;
}

// With a peak of 1.
double Psnr(const Picture& original, const Picture& decoded) {
  static const std::vector<double> curve = DwaCurve();
  const auto curved = [](const Picture& picture, size_t sample) {
    uint16_t bits = 0;
    std::memcpy(&bits, &picture.pixels[2 * sample], 2);
    return curve[bits];
  };
  const size_t samples = original.pixels.size() / 2;
  double squares = 1e-12;
  for (size_t i = 0; i < samples; ++i) {
    const double error = curved(original, i) - curved(decoded, i);
    squares += error * error;
  }
  return 10 * std::log10(static_cast<double>(samples) / squares);
}

// PSNR, and the logarithm of the bytes.
using Point = std::pair<double, double>;

Point Measure(const Codec& codec, const Picture& picture) {
  const Trial trial = Try({codec}, picture, 1)[0];
  return {Psnr(picture, trial.decoded), std::log(trial.bytes)};
}

double LogBytesAt(const std::vector<Point>& sorted, double psnr) {
  const auto above = std::lower_bound(sorted.begin() + 1, sorted.end() - 1, Point(psnr, 0));
  const Point& below = above[-1];
  return std::lerp(below.second, above->second,
                   (psnr - below.first) / (above->first - below.first));
}

// The mean change in bytes at equal PSNR, and how much of their range that covers.
std::pair<double, double> BdRate(const std::vector<Point>& ours, const std::vector<Point>& theirs) {
  constexpr int kSteps = 200;
  const double low = std::max(ours.front().first, theirs.front().first);
  const double high = std::min(ours.back().first, theirs.back().first);
  if (low >= high) {
    return {std::nan(""), 0};
  }
  double gaps = 0;
  for (int step = 0; step < kSteps; ++step) {
    const double psnr = std::lerp(low, high, (step + 0.5) / kSteps);
    gaps += LogBytesAt(ours, psnr) - LogBytesAt(theirs, psnr);
  }
  return {std::expm1(gaps / kSteps), (high - low) / (theirs.back().first - theirs.front().first)};
}

// ---- Parts --------------------------------------------------------------------------------------

void Lossless(const Job& job) {
  PrintHeader("Lossless", "File | Bytes | ZIP | PIZ | Ratio | Decode, ms | × | Encode, ms | ×");
  Ratio bytes;
  Ratio decode;
  Ratio encode;
  for (const auto& path : job.files) {
    const Picture picture = Load(path, false);
    const std::vector<Trial> trials =
        Try({Bellevue(100), OpenExr(Imf::ZIP_COMPRESSION), OpenExr(Imf::PIZ_COMPRESSION)}, picture,
            job.repeats);
    const Trial& ours = trials[0];
    const Trial& zip = trials[1];
    const Trial& piz = trials[2];
    if (ours.decoded.pixels != picture.pixels) {
      throw std::runtime_error(picture.name + " did not come back as it was");
    }
    std::printf("| %-18s | %8.0f | %8.0f | %8.0f | %.3f | %6.2f | %5.2f | %6.2f | %5.2f |\n",
                picture.name.c_str(), ours.bytes, zip.bytes, piz.bytes,
                bytes.Add(ours.bytes, std::min(zip.bytes, piz.bytes)), ours.decode,
                decode.Add(std::min(zip.decode, piz.decode), ours.decode), ours.encode,
                encode.Add(std::min(zip.encode, piz.encode), ours.encode));
  }
  bytes.Print("\nBytes against the smaller");
  decode.Print("Decoding speed against the faster");
  encode.Print("Encoding speed against the faster");
}

void Lossy(const Job& job) {
  PrintHeader("Lossy half RGB", "File | BD-rate | Range covered | DWAB, dB | Ours, dB");
  Ratio rate;
  for (const auto& path : job.files) {
    const Picture picture = Load(path, true);
    std::vector<Point> theirs;
    for (const float level : {15.F, 25.F, 45.F, 85.F, 150.F, 300.F}) {
      theirs.push_back(Measure(OpenExr(Imf::DWAB_COMPRESSION, level), picture));
    }
    std::ranges::sort(theirs);
    std::vector<Point> ours;
    for (const int quality : {99, 98, 97, 96, 94, 92, 90, 85, 80, 70, 60, 45, 30, 15, 1}) {
      ours.push_back(Measure(Bellevue(quality), picture));
      if (ours.size() > 1 && ours.back().first < theirs.front().first) {
        break;
      }
    }
    std::ranges::sort(ours);
    const auto [change, covered] = BdRate(ours, theirs);
    std::printf("| %-18s | %+6.1f%% | %3.0f%% | %.1f to %.1f | %.1f to %.1f |\n",
                picture.name.c_str(), rate.Add(100 * change, 1), 100 * covered,
                theirs.front().first, theirs.back().first, ours.front().first, ours.back().first);
  }
  rate.Print("\nMean BD-rate, per cent");
}

// The lowest that reaches the PSNR, or else 100.
int QualityFor(const Picture& picture, double psnr) {
  int low = 1;
  int high = 100;
  while (low < high) {
    const int middle = (low + high) / 2;
    if (Measure(Bellevue(middle), picture).first >= psnr) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return high;
}

void LossySpeed(const Job& job) {
  PrintHeader("Lossy half RGB against DWAB 45",
              "File | Quality | dB | DWAB, dB | Bytes ratio | Decode, ms | × | Encode, ms | ×");
  const Codec dwab = OpenExr(Imf::DWAB_COMPRESSION, 45);
  Ratio decode;
  Ratio encode;
  for (const auto& path : job.files) {
    const Picture picture = Load(path, true);
    const double psnr = Measure(dwab, picture).first;
    const int quality = QualityFor(picture, psnr);
    const std::vector<Trial> trials = Try({Bellevue(quality), dwab}, picture, job.repeats);
    const Trial& ours = trials[0];
    const Trial& theirs = trials[1];
    std::printf("| %-18s | %3d | %.2f | %.2f | %.3f | %6.2f | %5.2f | %6.2f | %5.2f |\n",
                picture.name.c_str(), quality, Psnr(picture, ours.decoded), psnr,
                ours.bytes / theirs.bytes, ours.decode, decode.Add(theirs.decode, ours.decode),
                ours.encode, encode.Add(theirs.encode, ours.encode));
  }
  decode.Print("\nDecoding speed");
  encode.Print("Encoding speed");
}

void Channels(const Job& job) {
  PrintHeader("The first four channels", "File | Channels | All, ms | Four, ms | ×");
  const Codec codec = Bellevue(100);
  for (const auto& path : job.files) {
    Picture whole = Load(path, false);
    if (whole.frame.channels.size() < 8) {
      continue;
    }
    Bytes file;
    codec.encode(whole, file);
    Picture part = whole;
    part.frame.channels.resize(4);
    double all = std::numeric_limits<double>::infinity();
    double four = all;
    for (int round = 0; round < job.repeats; ++round) {
      KeepBestTime(all, [&] { codec.decode(file, whole); });
      KeepBestTime(four, [&] { codec.decode(file, part); });
    }
    std::printf("| %-18s | %zu | %.2f | %.2f | %.2f |\n", whole.name.c_str(),
                whole.frame.channels.size(), all, four, all / four);
  }
}

using Part = std::pair<std::string_view, void (*)(const Job&)>;
constexpr std::array<Part, 4> kParts = {{{"lossless", Lossless},
                                         {"lossy", Lossy},
                                         {"lossy-speed", LossySpeed},
                                         {"channels", Channels}}};

int Run(const std::vector<std::string>& arguments) {
  Job job;
  std::vector<Part> parts;
  for (size_t i = 0; i < arguments.size(); ++i) {
    const auto part = std::ranges::find(kParts, arguments[i], &Part::first);
    if (part != kParts.end()) {
      parts.push_back(*part);
    } else if (arguments[i] == "--repeats" && i + 1 < arguments.size()) {
      job.repeats = std::stoi(arguments[++i]);
    } else if (std::filesystem::is_directory(arguments[i])) {
      for (const auto& entry : std::filesystem::directory_iterator(arguments[i])) {
        if (entry.path().extension() == ".exr") {
          job.files.push_back(entry.path());
        }
      }
    } else if (!arguments[i].starts_with("-")) {
      job.files.emplace_back(arguments[i]);
    }
  }
  if (job.files.empty() || job.repeats < 1) {
    std::fputs(kUsage, stderr);
    return 2;
  }
  std::ranges::sort(job.files);
  std::printf("OpenEXR %s; Bellevue with %s; thread CPU time, the best of %d\n",
              OPENEXR_VERSION_STRING, bellevue_simd_name(BELLEVUE_SIMD_AVX2), job.repeats);
  for (const Part& part : parts.empty() ? std::vector(kParts.begin(), kParts.end()) : parts) {
    part.second(job);
  }
  return 0;
}

}  // namespace
}  // namespace bellevue::bench

int main(int argc, char** argv) {
  try {
    return bellevue::bench::Run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bellevue-bench-hdr: %s\n", error.what());
    return 1;
  }
}
