// Times read_image and write_image through a routed .tga against the core alone, memory to memory,
// on a 25 MP mosaic of the images given.
#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <bellevue/oiio.h>
#include <benchmark/benchmark.h>
#include <bellevue/bellevue.hpp>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstring>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

using Bytes = std::vector<uint8_t>;

constexpr int kWidth = 6144;
constexpr int kHeight = 4096;
constexpr int kRounds = 7;

void Require(bool succeeded, const std::string& error) {
  if (!succeeded) {
    throw std::runtime_error(error);
  }
}

// RGB. Each row of the mosaic is as high as its shortest image.
Bytes MakeMosaic(const std::vector<std::string>& names) {
  Bytes mosaic(size_t{kWidth} * kHeight * 3);
  size_t next = 0;
  for (int top = 0, height = 0; top < kHeight; top += height) {
    height = kHeight - top;
    for (int left = 0, width = 0; left < kWidth; left += width) {
      const auto input = OIIO::ImageInput::open(names[next++ % names.size()]);
      Require(input != nullptr, OIIO::geterror());
      const OIIO::ImageSpec& spec = input->spec();
      Bytes pixels(spec.image_pixels() * 3);
      Require(spec.nchannels >= 3 && input->read_image(0, 0, 0, 3, OIIO::TypeUInt8, pixels.data()),
              "an image could not be read as RGB");
      width = std::min(spec.width, kWidth - left);
      height = std::min(spec.height, height);
      for (size_t y = 0; y < static_cast<size_t>(height); ++y) {
        std::memcpy(&mosaic[((top + y) * kWidth + left) * 3], &pixels[y * spec.width * 3],
                    width * 3);
      }
    }
  }
  return mosaic;
}

// Diagonal bands of straight alpha: clear, a ramp, opaque.
Bytes AddAlpha(const Bytes& rgb) {
  Bytes rgba(rgb.size() / 3 * 4);
  for (size_t i = 0; i < rgb.size() / 3; ++i) {
    std::memcpy(&rgba[i * 4], &rgb[i * 3], 3);
    const auto phase = static_cast<int>((i % kWidth + i / kWidth) % 768);
    rgba[i * 4 + 3] = static_cast<uint8_t>(std::clamp(phase - 256, 0, 255));
  }
  return rgba;
}

Bytes rgb_mosaic;
Bytes rgba_mosaic;

struct Job {
  explicit Job(const benchmark::State& state)
      : pixels(state.range(2) == 3 ? rgb_mosaic : rgba_mosaic),
        image(kWidth, kHeight, state.range(2)) {
    settings.quality = static_cast<int>(state.range(1));
    context.threads = static_cast<int>(state.range(0));
  }

  const Bytes& pixels;
  bellevue::Image image;
  bellevue::Settings settings;
  bellevue::Context context;
};

void WriteWithCore(const Job& job, Bytes& file) {
  file.clear();
  OIIO::Filesystem::IOVecOutput sink(file);
  const auto write = [&sink](const void* data, size_t size) { sink.write(data, size); };
  bellevue::Encoder encoder(job.image, write, job.settings, {}, job.context);
  encoder.WriteRows(job.pixels.data(), kHeight);
  encoder.Finish();
}

void WriteWithPlugin(const Job& job, Bytes& file) {
  file.clear();
  OIIO::Filesystem::IOVecOutput sink(file);
  OIIO::ImageSpec spec(kWidth, kHeight, static_cast<int>(job.image.channels), OIIO::TypeUInt8);
  spec.attribute("compression", "bellevue:" + std::to_string(job.settings.quality));
  const auto output = OIIO::ImageOutput::create("memory.tga", &sink);
  output->threads(job.context.threads);
  const bool written = output->open("memory.tga", spec) &&
                       output->write_image(OIIO::TypeUInt8, job.pixels.data()) && output->close();
  Require(written, output->geterror());
}

void ReadWithCore(const Job& job, const Bytes& file, Bytes& pixels) {
  bellevue::Decoder(file.data(), file.size(), job.context).ReadRows(0, kHeight, pixels.data());
}

// This includes premultiplying, which the core does not do.
void ReadWithPlugin(const Job& job, const Bytes& file, Bytes& pixels) {
  OIIO::Filesystem::IOMemReader source(file);
  const auto input = OIIO::ImageInput::open("memory.tga", nullptr, &source);
  Require(input != nullptr, OIIO::geterror());
  input->threads(job.context.threads);
  const bool read = input->read_image(0, 0, 0, -1, OIIO::TypeUInt8, pixels.data());
  Require(read, input->geterror());
}

double Milliseconds(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
      .count();
}

// The two take turns, so that both meet the same load on the machine; each keeps its best time.
void Compare(benchmark::State& state, bool writing) {
  const Job job(state);
  Bytes file;
  WriteWithCore(job, file);
  Bytes pixels(job.pixels.size());
  std::vector<double> core;
  std::vector<double> plugin;
  while (state.KeepRunning()) {
    core.push_back(Milliseconds(
        [&] { writing ? WriteWithCore(job, file) : ReadWithCore(job, file, pixels); }));
    plugin.push_back(Milliseconds(
        [&] { writing ? WriteWithPlugin(job, file) : ReadWithPlugin(job, file, pixels); }));
    state.SetIterationTime(plugin.back() / 1000);
  }
  const double best_core = *std::min_element(core.begin(), core.end());
  const double best_plugin = *std::min_element(plugin.begin(), plugin.end());
  state.counters["core_ms"] = best_core;
  state.counters["plugin_ms"] = best_plugin;
  state.counters["ratio"] = best_plugin / best_core;
}

void AddJobs(benchmark::internal::Benchmark* family) {
  family->ArgNames({"threads", "quality", "channels"})->ArgsProduct({{1, 2}, {100, 85}, {3, 4}});
  family->Iterations(kRounds)->UseManualTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(Compare, read_image, false)->Apply(AddJobs);
BENCHMARK_CAPTURE(Compare, write_image, true)->Apply(AddJobs);

}  // namespace

int main(int argc, char** argv) {
  bellevue_oiio_route_tga();
  benchmark::Initialize(&argc, argv);
  if (argc < 2) {
    std::fputs("Usage: bellevue-bench-oiio [--benchmark_FLAG...] IMAGE...\n", stderr);
    return 2;
  }
  try {
    rgb_mosaic = MakeMosaic({argv + 1, argv + argc});
    rgba_mosaic = AddAlpha(rgb_mosaic);
    benchmark::RunSpecifiedBenchmarks();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bellevue-bench-oiio: %s\n", error.what());
    return 1;
  }
  return 0;
}
