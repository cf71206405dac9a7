// Does the coding and timing for bench.py, which chooses the jobs and reports on them.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <ctime>
#include <filesystem>
#include <map>
#include <sstream>
#include <string>
#include <tuple>
#include <vector>

#include "codecs.h"
#include "picture.h"

namespace bellevue::bench {
namespace {

namespace fs = std::filesystem;

constexpr const char* kUsage = R"(Usage:
  bellevue-bench speed [--benchmark_FLAG...] FOLDER JOB...   time each job
  bellevue-bench size FOLDER JOB [DECODED_FOLDER]            name, bytes, luma and RGB PSNR
  bellevue-bench simd                                        name the AVX2 and widest targets

A job is KEY=VALUE pairs joined by commas:
  set        a subfolder of FOLDER with PPM, PAM and 16-bit PNG files
  codec      bellevue, jpeg, jpeg-optimized, png, qoi, webp, jxl or openjph
  work       encode or decode
  like_jpeg  for each picture, the lowest quality with the luma PSNR of this JPEG quality
  output     lent: into a buffer that is already in memory
  layout     rgba: through the call that shows any file
  simd, threads, scale, region, or any Bellevue option, such as quality, tune or effort
)";

struct Job {
  std::string set;
  std::string codec = "bellevue";
  bool encode = false;
  bool lent_output = false;
  int like_jpeg = 0;
  Parameters parameters;
};

Job ParseJob(const std::string& text) {
  Job job;
  std::istringstream pairs(text);
  for (std::string key, value; std::getline(pairs, key, '=') && std::getline(pairs, value, ',');) {
    if (key == "set") {
      job.set = value;
    } else if (key == "codec") {
      job.codec = value;
    } else if (key == "work") {
      job.encode = value == "encode";
    } else if (key == "output") {
      job.lent_output = value == "lent";
    } else if (key == "layout") {
      job.parameters.rgba = value == "rgba";
    } else if (key == "like_jpeg") {
      job.like_jpeg = std::stoi(value);
    } else if (key == "simd") {
      job.parameters.context.simd = std::stoi(value);
    } else if (key == "threads") {
      job.parameters.context.threads = std::stoi(value);
    } else if (key == "scale") {
      job.parameters.scale = std::stoi(value);
    } else if (key == "region") {
      job.parameters.region = std::stoi(value);
    } else {
      job.parameters.settings.Parse(key.c_str(), value.c_str());
    }
  }
  return job;
}

std::vector<fs::path> ListPictures(const fs::path& folder) {
  std::vector<fs::path> paths{fs::directory_iterator(folder), fs::directory_iterator()};
  std::sort(paths.begin(), paths.end());
  return paths;
}

struct Trip {
  Buffer file;
  Picture decoded;
};

Trip RoundTrip(const Codec& codec, const Picture& picture, const Parameters& parameters) {
  Buffer file = codec.encode(picture, parameters);
  Picture decoded = codec.decode(file, {});
  if (parameters.settings.lossless() && !Identical(picture, decoded)) {
    throw std::runtime_error("a lossless round trip changed the pixels");
  }
  return {std::move(file), std::move(decoded)};
}

int MatchingQuality(const Job& job, const Picture& picture) {
  const auto luma_psnr = [&](const std::string& codec, int quality) {
    Parameters parameters = job.parameters;
    parameters.settings.quality = quality;
    return Compare(picture, RoundTrip(FindCodec(codec), picture, parameters).decoded).luma;
  };
  const double wanted = luma_psnr("jpeg", job.like_jpeg);
  int low = 1;
  int high = job.codec == "bellevue" ? 100 : 99;  // A peer that falls short stays lossy.
  while (low < high) {
    const int middle = (low + high) / 2;
    if (luma_psnr(job.codec, middle) >= wanted) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

struct Sample {
  const Picture* picture;
  int quality;
  Buffer file;
};

// Pictures and their files, made once for all the jobs that share them.
class Workloads {
 public:
  explicit Workloads(fs::path folder) : folder_(std::move(folder)) {}

  const std::vector<Sample>& For(const Job& job) {
    std::vector<Picture>& pictures = sets_[job.set];
    if (pictures.empty()) {
      for (const fs::path& path : ListPictures(folder_ / job.set)) {
        pictures.push_back(LoadPicture(path));
      }
    }
    std::vector<int> settings{job.like_jpeg};
    for (const bellevue_option* option : Options()) {
      settings.push_back(job.parameters.settings.Get(option->name));
    }
    std::vector<Sample>& samples = samples_[{job.set, job.codec, settings}];
    while (samples.size() < pictures.size()) {
      const Picture& picture = pictures[samples.size()];
      Parameters parameters = job.parameters;
      if (job.like_jpeg != 0) {
        parameters.settings.quality = MatchingQuality(job, picture);
      }
      samples.push_back({&picture, parameters.settings.quality,
                         RoundTrip(FindCodec(job.codec), picture, parameters).file});
    }
    return samples;
  }

 private:
  fs::path folder_;
  std::map<std::string, std::vector<Picture>> sets_;
  std::map<std::tuple<std::string, std::string, std::vector<int>>, std::vector<Sample>> samples_;
};

// Room for any file or picture of the samples, with every page touched.
const Buffer& OutputFor(const std::vector<Sample>& samples) {
  static Buffer output(1);
  for (const Sample& sample : samples) {
    if (const size_t size = 2 * sample.picture->pixels.size + 4096; size > output.size) {
      output = Buffer(size);
      std::memset(output.data(), 1, size);
    }
  }
  return output;
}

// A single thread is not charged for the time in which another program had its core.
double Seconds(const Parameters& parameters) {
  timespec now{};
  clock_gettime(parameters.context.threads == 1 ? CLOCK_THREAD_CPUTIME_ID : CLOCK_MONOTONIC, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

// One iteration passes over the whole set, so that no codec meets a picture it has just seen. Each
// picture's seconds are a counter, under its number.
void Time(benchmark::State& state, const Job& job, const std::vector<Sample>* samples) {
  const Codec& codec = FindCodec(job.codec);
  Parameters parameters = job.parameters;
  parameters.output = job.lent_output ? &OutputFor(*samples) : nullptr;
  while (state.KeepRunning()) {
    for (size_t i = 0; i < samples->size(); ++i) {
      const Sample& sample = (*samples)[i];
      parameters.settings.quality = sample.quality;
      const double start = Seconds(parameters);
      if (job.encode) {
        benchmark::DoNotOptimize(codec.encode(*sample.picture, parameters).data());
      } else {
        benchmark::DoNotOptimize(codec.decode(sample.file, parameters).row(0));
      }
      const double taken = Seconds(parameters) - start;
      state.counters[std::to_string(i)] = taken;
    }
  }
  for (const Sample& sample : *samples) {
    state.counters["pixels"] += sample.picture->shape.pixel_count();
    state.counters["bytes"] += sample.file.size;
    state.counters["quality"] += static_cast<double>(sample.quality) / samples->size();
  }
}

void MeasureSpeed(const fs::path& folder, const std::vector<std::string>& jobs) {
  Workloads workloads(folder);
  for (const std::string& text : jobs) {
    const Job job = ParseJob(text);
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns it.
    benchmark::RegisterBenchmark(text.c_str(), Time, job, &workloads.For(job))
        ->Iterations(1)
        ->UseRealTime()
        ->Unit(benchmark::kMillisecond);
  }
  benchmark::RunSpecifiedBenchmarks();
}

void MeasureSize(const fs::path& folder, const Job& job, const fs::path& decoded_folder) {
  for (const fs::path& path : ListPictures(folder / job.set)) {
    const Picture picture = LoadPicture(path);
    const Trip trip = RoundTrip(FindCodec(job.codec), picture, job.parameters);
    const Psnr psnr = job.parameters.settings.lossless() ? Psnr{kHighestPsnr, kHighestPsnr}
                                                         : Compare(picture, trip.decoded);
    std::printf("%s\t%zu\t%.4f\t%.4f\n", path.filename().c_str(), trip.file.size, psnr.luma,
                psnr.rgb);
    if (!decoded_folder.empty()) {
      WritePpm(trip.decoded, decoded_folder / path.filename());
    }
  }
}

int Run(const std::vector<std::string>& words) {
  if (words.size() >= 3 && words[0] == "speed") {
    MeasureSpeed(words[1], {words.begin() + 2, words.end()});
  } else if (words.size() >= 3 && words[0] == "size") {
    MeasureSize(words[1], ParseJob(words[2]), words.size() > 3 ? words[3] : "");
  } else if (words.size() == 1 && words[0] == "simd") {
    std::printf("%s\n%s\n", bellevue_simd_name(BELLEVUE_SIMD_AVX2),
                bellevue_simd_name(BELLEVUE_SIMD_BEST));
  } else {
    std::fputs(kUsage, stderr);
    return 2;
  }
  return 0;
}

}  // namespace
}  // namespace bellevue::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  try {
    return bellevue::bench::Run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bellevue-bench: %s\n", error.what());
    return 1;
  }
}
