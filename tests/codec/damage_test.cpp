// Cut, flipped and hostile files.
#include <gtest/gtest.h>
#ifdef __linux__
#include <sys/resource.h>
#include <unistd.h>
#endif

#include <algorithm>
#include <fstream>
#include <string>
#include <vector>

#include "codec/forgery.h"
#include "codec/helpers.h"
#include "modern/index/index.h"
#include "support/images.h"

namespace bellevue::test {
namespace {

constexpr size_t kMebibyte = size_t{1} << 20;

#ifdef __linux__
// While it lives, an allocation of more than 64 MiB fails, whichever allocator is asked.
class MemoryCap {
 public:
  MemoryCap() {
    size_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    getrlimit(RLIMIT_AS, &before_);
    rlimit capped = before_;
    capped.rlim_cur = pages * sysconf(_SC_PAGESIZE) + 64 * kMebibyte;
    if (pages != 0) {
      setrlimit(RLIMIT_AS, &capped);
    }
  }
  MemoryCap(const MemoryCap&) = delete;
  MemoryCap& operator=(const MemoryCap&) = delete;
  ~MemoryCap() { setrlimit(RLIMIT_AS, &before_); }

 private:
  rlimit before_{};
};
#else
struct MemoryCap {};
#endif

std::vector<Bytes> CompressedFiles() {
  const Raster photo = MakeRaster(Image(19, 13, 4), Content::kPhoto);
  return {Encode(photo, Classic("-b -a -Z -q 16"), FullMetadata()),
          Encode(MakeRaster(Image(9, 9, 1), Content::kNoise), Classic("-z 9")),
          Encode(photo, Modern(), FullMetadata()),
          Encode(photo, Modern(60)),
          Encode(MakeRaster(Image(40, 20, 3), Content::kDrawn)),
          Encode(MakeRaster(Image(12, 11, 2, 16), Content::kPhoto), Modern(90))};
}

Bytes Flipped(Bytes file, size_t bit) {
  file[bit / 8] ^= 1 << bit % 8;
  return file;
}

// The status of a decode, which must not succeed with other pixels than `expected`.
bellevue_status StatusOf(const Bytes& file, const View& view, const Bytes& expected) {
  try {
    EXPECT_TRUE(Decode(file, view).pixels == expected) << "wrong pixels";
    return BELLEVUE_OK;
  } catch (const Error& error) {
    return error.status();
  }
}

TEST(Damage, EveryCutIsReportedAsOne) {
  for (const Bytes& file : CompressedFiles()) {
    for (size_t size = 0; size < file.size(); ++size) {
      const Bytes cut(file.data(), file.data() + size);
      ASSERT_TRUE(FailsToDecode(BELLEVUE_ERROR_TRUNCATED, "truncated", cut)) << size;
      ASSERT_EQ(Recognize(cut.data(), size), size >= 3) << size;
    }
  }
}

TEST(Damage, EveryFlippedBitIsReported) {
  for (const Bytes& file : CompressedFiles()) {
    for (size_t bit = 0; bit < 8 * file.size(); ++bit) {
      const Bytes flipped = Flipped(file, bit);
      const bellevue_status status = StatusOf(flipped, View(), {});
      // A wrong length of the ID field, or a wrong end marker, looks like a cut.
      const bool like_a_cut = bit < 8 || bit >= 8 * (file.size() - 2);
      ASSERT_TRUE(status == BELLEVUE_ERROR_DAMAGED ||
                  (like_a_cut && status == BELLEVUE_ERROR_TRUNCATED))
          << "status " << status << " for bit " << bit << " of " << 8 * file.size();
      ASSERT_TRUE(Recognize(flipped.data(), flipped.size())) << bit;
    }
  }
}

TEST(Damage, EveryFlippedBitOfAViewableFileIsReported) {
  const Bytes file = Encode(MakeRaster(Image(9, 8, 3), Content::kFlat), Classic("-z 0 -a -Z"));
  for (size_t bit = 0; bit < 8 * file.size(); ++bit) {
    ASSERT_NE(StatusOf(Flipped(file, bit), View(), {}), BELLEVUE_OK) << bit;
  }
}

TEST(Damage, APartialDecodeGivesAnErrorOrTheRightPixels) {
  const Raster raster = MakeRaster(Image(700, 600, 1), Content::kMixed);
  Random random(7);
  for (const Settings& settings : {Modern(), Modern(70), Classic("-a -Z")}) {
    const Bytes file = Encode(raster, settings);
    for (const View& view : {View(8), View(1, 300, 500, 90, 80)}) {
      const Bytes expected = Decode(file, view).pixels;
      for (int trial = 0; trial < 25; ++trial) {
        const int bit = random.Between(8, static_cast<int>(8 * (file.size() - 2) - 1));
        const bellevue_status status = StatusOf(Flipped(file, bit), view, expected);
        ASSERT_TRUE(status == BELLEVUE_OK || status == BELLEVUE_ERROR_DAMAGED) << bit;
      }
    }
  }
}

TEST(Damage, BytesAddedOrLostAreReported) {
  for (const Bytes& file : CompressedFiles()) {
    for (size_t at = 0; at < file.size(); ++at) {
      Bytes shorter = file;
      shorter.erase(shorter.begin() + static_cast<ptrdiff_t>(at));
      Bytes longer = file;
      longer.insert(longer.begin() + static_cast<ptrdiff_t>(at) + 1, 0);
      ASSERT_NE(StatusOf(shorter, View(), {}), BELLEVUE_OK) << at;
      ASSERT_NE(StatusOf(longer, View(), {}), BELLEVUE_OK) << at;
    }
  }
}

TEST(Hostile, AHugeHeaderAllocatesNothing) {
  std::vector<Bytes> files = CompressedFiles();
  files.push_back(Encode(MakeRaster(Image(9, 8, 3), Content::kFlat), Classic("-z 0")));
  [[maybe_unused]] const MemoryCap cap{};
  for (const Bytes& file : files) {
    Forgery forgery(file);
    forgery.SetSize(65535, 65535);
    EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_LIMIT, "65535x65535", forgery.Seal()));
    forgery.SetSize(65535, 16384);
    Bytes sealed = forgery.Seal();
    EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_DAMAGED, "damaged", sealed));
    sealed.resize(18 + sealed[0]);
    EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_TRUNCATED, "header", sealed));
  }
}

TEST(Hostile, ADeflateBombAllocatesNothing) {
  Forgery forgery(Encode(MakeRaster(Image(8, 8, 1), Content::kFlat), Classic("-Z")));
  const Bytes gibibyte = Deflated(Bytes(kMebibyte), 1024);
  [[maybe_unused]] const MemoryCap cap{};
  forgery.SetClassicPayload(gibibyte, false);
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_DAMAGED, "more than the image", forgery.Seal()));

  // Streams that come close to the 100 MiB that the header claims.
  forgery.SetSize(10240, 10240);
  forgery.SetClassicPayload(Deflated(Bytes(kMebibyte), 101), false);
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_DAMAGED, "more than the image", forgery.Seal()));
  forgery.SetClassicPayload(Deflated(Bytes(kMebibyte, 136), 1), true);
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_DAMAGED, "less than the image", forgery.Seal()));
}

TEST(Hostile, AZstandardBombAllocatesNothing) {
  namespace modern = core::modern;
  // No filter, then a frame that gives no size: a gibibyte in runs of 128 KiB.
  core::Bytes segment = {0, 0x28, 0xB5, 0x2F, 0xFD, 0, 0x38};
  for (int left = 8191; left >= 0; --left) {
    core::AppendInteger(segment, (128 << 10) << 3 | (left == 0 ? 3 : 2), 4);
  }
  core::Bytes index = modern::IndexPreamble(
      {8, 8, modern::kTileUnit, modern::kTileUnit}, std::array<modern::StoredGroup, 1>(),
      core::PixelFormat::Plain(core::SampleType::kUint8, 1), false);
  modern::AppendIndexEntry(index, modern::Describe({{modern::Tool::kZstandard, 1}, {segment}}));
  Forgery forgery(Encode(MakeRaster(Image(8, 8, 1), Content::kFlat)));
  forgery.payload.assign(segment.begin(), segment.end());
  forgery.directory.clear();
  forgery.AddBlock(0x81, {index.begin(), index.end()});
  [[maybe_unused]] const MemoryCap cap{};
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_DAMAGED, "too small", forgery.Seal()));
}

TEST(Hostile, AValidImageThatLooksLikeABombDecodes) {
  Forgery forgery(Encode(MakeRaster(Image(8, 8, 1), Content::kFlat), Classic("-l 6")));
  forgery.SetSize(4096, 5120);
  forgery.SetClassicPayload(Deflated(Bytes(kMebibyte, 128), 20), false);
  EXPECT_EQ(Decode(forgery.Seal(), View(32)).pixels, Bytes(128 * 160, 128));
}

TEST(Hostile, MalformedClassicPayloadsAreNamed) {
  Forgery forgery(Encode(MakeRaster(Image(2, 2, 1), Content::kFlat), Classic("-Z")));
  const auto refused = [&forgery](const char* words, const Bytes& payload) {
    forgery.SetClassicPayload(payload, true);
    return FailsToDecode(BELLEVUE_ERROR_DAMAGED, words, forgery.Seal());
  };
  EXPECT_TRUE(refused("a run", Deflated({136, 0, 136, 4})));
  EXPECT_TRUE(refused("a run", Deflated({1, 136, 4})));
  EXPECT_TRUE(refused("less than", Deflated({1, 2, 3, 136})));
  EXPECT_TRUE(refused("invalid", {0xFF, 0xFF}));
  EXPECT_TRUE(refused("ends early", {}));
  Bytes followed = Deflated({136, 4});
  followed.push_back(0);
  EXPECT_TRUE(refused("after the deflate stream", followed));
}

}  // namespace
}  // namespace bellevue::test
