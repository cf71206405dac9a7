// The library in someone else's process: its threads, the caller's memory, and fork.
#include <gtest/gtest.h>

#include <thread>
#include <vector>

#include "codec/helpers.h"
#include "support/runner.h"

#ifdef __linux__
#include <sched.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>
#endif

namespace bellevue::test {
namespace {

TEST(Guest, ARunnersThreadsGiveTheSameFileAndNeverCallBack) {
  const Raster raster = MakeRaster(Image(1100, 600, 2), Content::kMixed);
  for (const Settings& settings : {Modern(), Modern(80)}) {
    Runner runner;
    Bytes file;
    const auto append = [&, caller = std::this_thread::get_id()](const void* data, size_t size) {
      EXPECT_EQ(std::this_thread::get_id(), caller);
      file.insert(file.end(), static_cast<const uint8_t*>(data),
                  static_cast<const uint8_t*>(data) + size);
    };
    Encoder encoder(raster.image, append, settings, {}, runner.Lend(3));
    encoder.WriteRows(raster.pixels.data(), raster.image.height);
    encoder.Finish();
    EXPECT_GT(runner.threads_started, 0U);
    EXPECT_TRUE(file == Encode(raster, settings));
    EXPECT_TRUE(Decode(file, View(), runner.Lend(3)).pixels == Decode(file).pixels);
  }
}

#ifdef __linux__

Raster Large() { return MakeRaster(Image(1100, 2100, 1), Content::kFlat); }

Context WithThreads(int threads) {
  Context context;
  context.threads = threads;
  return context;
}

ptrdiff_t ThreadCount() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
}

TEST(Guest, IdleDecodersHoldNoThreads) {
  const Bytes file = Encode(Large(), {}, {}, WithThreads(2));  // A sanitizer starts its own now.
  const ptrdiff_t before = ThreadCount();
  std::vector<Decoder> decoders;
  Bytes row(Large().image.row_bytes());
  for (int i = 0; i < 5; ++i) {
    decoders.emplace_back(file.data(), file.size(), WithThreads(4)).ReadRows(0, 1, row.data());
  }
  // A thread that has been joined can linger in the list for a moment.
  for (int tries = 0; tries < 500 && ThreadCount() > before; ++tries) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  EXPECT_LE(ThreadCount(), before);
}

TEST(Guest, AChildOfForkReadsOnAndCloses) {
  const Raster raster = Large();
  const Bytes file = Encode(raster);
  auto decoder = std::make_unique<Decoder>(file.data(), file.size(), WithThreads(2));
  Bytes row(raster.image.row_bytes());
  decoder->ReadRows(0, 1, row.data());
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    const bool same = decoder->ReadView() == raster.pixels;
    decoder.reset();
    _exit(same ? 0 : 1);
  }
  int status = -1;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0);
}

// Advice on part of a mapping splits it, and mremap refuses a range of several.
TEST(Guest, TheCallersMappingStaysInOnePiece) {
  const Raster raster = MakeRaster(Image(4000, 3000, 1), Content::kFlat);
  const Bytes file = Encode(raster);
  const size_t size = raster.pixels.size();
  void* pixels = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  ASSERT_NE(pixels, MAP_FAILED);
  detail::Call(bellevue_decode, file.data(), file.size(), nullptr, pixels, size, 0);
  pixels = mremap(pixels, size, 2 * size, MREMAP_MAYMOVE);
  ASSERT_NE(pixels, MAP_FAILED);
  munmap(pixels, 2 * size);
}

TEST(Guest, TheDefaultCountFollowsTheAffinity) {
  const Bytes file = Encode(Large());
  cpu_set_t all;
  ASSERT_EQ(sched_getaffinity(0, sizeof(all), &all), 0);
  Runner on_all;
  Decode(file, View(), on_all.Lend(0));
  EXPECT_EQ(on_all.threads_started > 0, CPU_COUNT(&all) > 1);

  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  ASSERT_EQ(sched_setaffinity(0, sizeof(one), &one), 0);
  Runner on_one;
  Decode(file, View(), on_one.Lend(0));
  sched_setaffinity(0, sizeof(all), &all);
  EXPECT_EQ(on_one.threads_started, 0U);
}

#endif

}  // namespace
}  // namespace bellevue::test
