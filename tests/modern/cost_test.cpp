// Memory and work follow the input, whatever its shape and content.
#include <gtest/gtest.h>
#include <malloc.h>
#include <zstd.h>

#include <algorithm>
#include <string>

#include "support/frames.h"

namespace {

// From this level on, Zstandard weighs every match, which is nearly all of an encode's time.
constexpr int kSlowLevel = 13;
int zstandard_level = 0;
size_t slow_bytes = 0;

}  // namespace

// The linker sends the library's calls through these.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" {
decltype(ZSTD_CCtx_setParameter) __real_ZSTD_CCtx_setParameter;
decltype(ZSTD_compress2) __real_ZSTD_compress2;

size_t __wrap_ZSTD_CCtx_setParameter(ZSTD_CCtx* context, ZSTD_cParameter parameter, int value) {
  zstandard_level = parameter == ZSTD_c_compressionLevel ? value : zstandard_level;
  return __real_ZSTD_CCtx_setParameter(context, parameter, value);
}

size_t __wrap_ZSTD_compress2(ZSTD_CCtx* context, void* out, size_t room, const void* in,
                             size_t size) {
  slow_bytes += zstandard_level >= kSlowLevel ? size : 0;
  return __real_ZSTD_compress2(context, out, room, in, size);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace bellevue::test {
namespace {

TEST(Cost, NoiseOfFewColoursIsSearchedOnce) {
  Random random(1);
  size_t counted = 0;
  for (const Image& image :
       {Image(96, 96, 1), Image(96, 96, 3), Image(96, 96, 4, 16), Image(48, 48, 3)}) {
    for (const int colours : {2, 4, 16}) {
      const Raster palette =
          MakeRaster(Image(colours, 1, image.channels, image.bits), Content::kNoise);
      int index = 0;
      const Raster noise = Paint(image, [&](auto, auto, auto c) {
        index = c == 0 ? random.Between(0, colours - 1) : index;
        return palette.Sample(index, 0, c);
      });
      for (const auto& [version, quality] : {std::pair(2, 100), {2, 90}, {1, 100}}) {
        Settings settings;
        settings.effort = 9;
        settings.format_version = version;
        settings.quality = quality;
        slow_bytes = 0;
        const Bytes file = Encode(noise, settings);
        EXPECT_TRUE(quality != 100 || Decode(file).pixels == noise.pixels);
        counted += slow_bytes;
        EXPECT_LT(slow_bytes, size_t{3} * image.width * image.height)
            << image.width << " wide, " << image.channels << " channels, " << colours
            << " colours, version " << version << ", quality " << quality;
      }
    }
  }
  EXPECT_GT(counted, 0U);
}

size_t HeapInUse() {
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

// An encoder and a decoder keep the room that they have needed, so its peak shows at their end.
void ExpectLittleMemory(uint32_t width, uint32_t height, int channels, uint32_t type, int quality) {
  SCOPED_TRACE(testing::Message() << width << "x" << height << "x" << channels << ", type " << type
                                  << ", quality " << quality);
  constexpr size_t kRoomAChannel = size_t{400} << 10;
  Frame frame{width, height, {}};
  for (int c = 0; c < channels; ++c) {
    frame.channels.push_back({std::to_string(c / 3) + "." + "RGB"[c % 3], type});
  }
  FrameRaster raster(frame);
  Random random(1);
  std::ranges::generate(raster.pixels, [&] { return random.Between(0, 59); });
  Settings settings;
  settings.quality = quality;
  Context context;
  context.threads = 1;
  Bytes file;
  file.reserve(4 * raster.pixels.size());
  const size_t allowed =
      HeapInUse() + raster.pixels.size() + channels * kRoomAChannel + (size_t{8} << 20);
  {
    Encoder encoder = Encoder::OfFrame(frame, AppendTo(file), settings, {}, context);
    encoder.WriteRows(raster.pixels.data(), height);
    EXPECT_LT(HeapInUse(), allowed);
    encoder.Finish();
  }
  Decoder decoder = OpenFrame(file, context);
  decoder.ReadRows(0, height, raster.pixels.data());
  EXPECT_LT(HeapInUse(), allowed);
}

TEST(Cost, OddShapesTakeLittleMemory) {
  if (HeapInUse() == 0) {
    GTEST_SKIP() << "a sanitizer has replaced the heap";
  }
  for (const int quality : {90, 100}) {
    for (const uint32_t type : {BELLEVUE_UINT8, BELLEVUE_UINT16, BELLEVUE_HALF}) {
      ExpectLittleMemory(1, 16000, 12, type, quality);
      ExpectLittleMemory(65535, 1, 48, type, quality);
    }
  }
}

}  // namespace
}  // namespace bellevue::test
