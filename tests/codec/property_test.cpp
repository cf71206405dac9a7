// What must hold for any image, settings, memory layout, view, thread count and vector target.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <iterator>
#include <string>
#include <thread>
#include <vector>

#include "codec/helpers.h"
#include "support/images.h"
#include "support/settings.h"

namespace bellevue::test {
namespace {

// Beyond this, the highest efforts would take seconds.
constexpr uint32_t kLargeArea = 20000;

// Rows as a caller may hold them: padded, upside down, or at an odd address.
class Layout {
 public:
  Layout(const Image& image, Random& random)
      : image_(image),
        step_(image.row_bytes() + random.Between(0, 1) * random.Between(1, 9)),
        start_(random.Between(0, 3)),
        upside_down_(random.Between(0, 1) == 1),
        bytes_(start_ + step_ * (image.height - 1) + image.row_bytes(), 0xA5) {}

  uint8_t* row(uint32_t y) {
    return &bytes_[start_ + step_ * (upside_down_ ? image_.height - 1 - y : y)];
  }
  [[nodiscard]] ptrdiff_t stride() const {
    return static_cast<ptrdiff_t>(step_) * (upside_down_ ? -1 : 1);
  }
  [[nodiscard]] const Bytes& bytes() const { return bytes_; }

  void Fill(const Raster& raster) {
    for (uint32_t y = 0; y < image_.height; ++y) {
      std::memcpy(row(y), &raster.pixels[y * image_.row_bytes()], image_.row_bytes());
    }
  }

 private:
  Image image_;
  size_t step_;
  size_t start_;
  bool upside_down_;
  Bytes bytes_;
};

class Trial {
 public:
  Trial(int seed, int max_threads) : random_(seed), max_threads_(max_threads) {}

  // Sides next to a power of two meet the edges of vectors, blocks and tiles.
  uint32_t Side(int longest) {
    const int near_power = (1 << random_.Between(1, 11)) + random_.Between(-1, 1);
    return random_.Between(0, 1) == 0 && near_power <= longest ? near_power
                                                               : random_.Between(1, longest);
  }

  void Run(uint32_t width, uint32_t height) {
    Settings settings = AnySettings();
    if (width * height > kLargeArea) {
      settings.effort = 1 + settings.effort % 4;
    }
    Run(width, height, settings);
  }

  void Run(uint32_t width, uint32_t height, const Settings& settings) {
    const bool deep = settings.profile == BELLEVUE_PROFILE_MODERN && random_.Between(0, 2) == 0;
    const Image image(width, height, random_.Between(1, 4), deep ? 16 : 8);
    const int content = random_.Between(0, kAllContents.size() - 1);
    SCOPED_TRACE(Describe(image, settings, content));
    const Raster source = MakeRaster(image, kAllContents[content], random_.Between(0, 999));

    const Bytes file = Encode(source, settings);
    uint64_t bound = 0;
    detail::Call(bellevue_encode_bound, &image, &settings, nullptr, &bound);
    EXPECT_LE(file.size(), bound);
    ASSERT_TRUE(EncodeInPieces(source, settings) == file);
    const Raster decoded = Decode(file);
    ExpectFaithful(source, decoded, settings);

    size_t bytes_read = 0;
    Decoder decoder = random_.Between(0, 1) == 0
                          ? Decoder(file.data(), file.size(), AnyContext())
                          : Decoder(CountingReader(file, bytes_read), file.size(), AnyContext());
    ExpectViewEquals(decoder, View(), decoded);
    ExpectViewEquals(decoder, AnyRegion(1, image), decoded);
    const uint32_t scale = 1U << random_.Between(1, 5);
    const Raster reduced = Decode(file, View(scale));
    ASSERT_EQ(reduced.image.width, (width + scale - 1) / scale);
    ASSERT_EQ(reduced.image.height, (height + scale - 1) / scale);
    ExpectViewEquals(decoder, AnyRegion(scale, reduced.image), reduced);
  }

 private:
  static std::string Describe(const Image& image, const Settings& settings, int content) {
    testing::Message text;
    text << image.width << "x" << image.height << "x" << image.channels << ", " << image.bits
         << " bits, content " << content;
    for (const bellevue_option* option : Options()) {
      text << ", " << option->name << " " << settings.Get(option->name);
    }
    return text.GetString();
  }

  static void ExpectFaithful(const Raster& source, Raster decoded, const Settings& settings) {
    const Image& image = source.image;
    const bool modern = settings.profile == BELLEVUE_PROFILE_MODERN;
    const bool bounded = settings.quality == 100 || settings.max_error != 0;
    if (!modern) {
      return;
    }
    const uint32_t alpha = image.channels - 1;
    for (uint32_t i = 0; i < image.width * image.height; ++i) {
      const uint32_t x = i % image.width;
      const uint32_t y = i / image.width;
      for (uint32_t c = 0; c < image.channels; ++c) {
        const bool is_alpha = image.has_alpha() && c == alpha;
        const int sample = source.Sample(x, y, c);
        if (image.has_alpha() && !is_alpha && settings.discard_hidden != 0 &&
            source.Sample(x, y, alpha) == 0) {
          decoded.SetSample(x, y, c, sample);
        } else if ((is_alpha && settings.lossy_alpha == 0) ||
                   (bounded && sample % source.max_sample() == 0)) {
          ASSERT_EQ(decoded.Sample(x, y, c), sample) << x << "," << y;
        }
      }
    }
    if (bounded) {
      EXPECT_LE(LargestError(source, decoded), settings.max_error);
    } else if (settings.quality >= 90) {
      EXPECT_GT(LumaPsnr(source, decoded), 25);
    }
  }

  Settings AnySettings() {
    Settings settings = AnyValidSettings(random_);
    const int kind = random_.Between(0, 4);
    settings.profile = kind == 0 ? BELLEVUE_PROFILE_CLASSIC : BELLEVUE_PROFILE_MODERN;
    settings.quality = kind <= 2 ? 100 : settings.quality;
    return settings;
  }

  Context AnyContext() {
    Context context;
    context.threads = random_.Between(std::min(2, max_threads_), max_threads_);
    context.simd = random_.Between(BELLEVUE_SIMD_BEST, BELLEVUE_SIMD_AVX512);
    return context;
  }

  View AnyRegion(uint32_t scale, const Image& image) {
    const uint32_t x = Below(image.width);
    const uint32_t y = Below(image.height);
    return View(scale, x, y, Below(image.width - x + 1), Below(image.height - y + 1));
  }

  uint32_t Below(uint32_t limit) { return random_.Between(0, static_cast<int>(limit) - 1); }

  // Where each piece begins, and at last the height.
  std::vector<uint32_t> AnyCuts(uint32_t height) {
    std::vector<uint32_t> cuts = {0, height};
    for (int i = random_.Between(0, 4); i > 0; --i) {
      cuts.push_back(Below(height));
    }
    std::sort(cuts.begin(), cuts.end());
    return cuts;
  }

  Bytes EncodeInPieces(const Raster& source, const Settings& settings) {
    Bytes file;
    const auto append = [&file](const void* data, size_t size) {
      std::copy_n(static_cast<const uint8_t*>(data), size, std::back_inserter(file));
    };
    Layout layout(source.image, random_);
    layout.Fill(source);
    Encoder encoder(source.image, append, settings, {}, AnyContext());
    const std::vector<uint32_t> cuts = AnyCuts(source.image.height);
    for (size_t i = 1; i < cuts.size(); ++i) {
      encoder.WriteRows(layout.row(cuts[i - 1]), cuts[i] - cuts[i - 1], layout.stride());
    }
    encoder.Finish();
    return file;
  }

  // Reads the view in pieces, in any order. The bytes between rows must stay as they were.
  void ExpectViewEquals(Decoder& decoder, View view, const Raster& whole) {
    view = decoder.SetView(view);
    const Raster crop = Crop(whole, view.x, view.y, view.width, view.height);
    Layout actual(crop.image, random_);
    Layout expected = actual;
    expected.Fill(crop);
    const std::vector<uint32_t> cuts = AnyCuts(view.height);
    const uint32_t pieces = cuts.size() - 1;
    const uint32_t first = Below(pieces);
    const uint32_t step = random_.Between(0, 1) == 0 ? 1 : pieces - 1;
    for (uint32_t i = 0; i < pieces; ++i) {
      const uint32_t piece = (first + i * step) % pieces;
      decoder.ReadRows(cuts[piece], cuts[piece + 1] - cuts[piece], actual.row(cuts[piece]),
                       actual.stride());
    }
    EXPECT_TRUE(actual.bytes() == expected.bytes())
        << view.width << "x" << view.height << " at " << view.x << "," << view.y << ", scale "
        << view.scale;
  }

  Random random_;
  int max_threads_;
};

void RunTrials(int first_seed, int count, int widest, int tallest, int max_threads = 1) {
  for (int seed = first_seed; seed < first_seed + count && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Trial trial(seed, max_threads);
    const uint32_t width = trial.Side(widest);
    trial.Run(width, trial.Side(tallest));
  }
}

TEST(Properties, HoldForTinyImages) { RunTrials(1000, 400, 9, 9); }

TEST(Properties, HoldForSmallImages) { RunTrials(2000, 120, 140, 140); }

TEST(Properties, HoldForWideImages) { RunTrials(3000, 30, 4200, 20); }

TEST(Properties, HoldForTallImages) { RunTrials(4000, 16, 20, 2100); }

TEST(Properties, HoldForLargeImages) { RunTrials(5000, 10, 1100, 700); }

TEST(Properties, HoldForTheLongestSides) {
  for (const Image& image : {Image(BELLEVUE_MAX_SIDE, 2, 3), Image(1, BELLEVUE_MAX_SIDE, 1)}) {
    const Raster source = MakeRaster(image, Content::kPhoto);
    EXPECT_TRUE(Decode(Encode(source)).pixels == source.pixels);
    for (const Settings& settings : {Modern(90), Classic("-l 4 -b -a -Z")}) {
      EXPECT_GT(Psnr(source, Decode(Encode(source, settings))), 35) << image.width;
    }
  }
}

TEST(Properties, HoldOnSeveralThreads) {
  for (int seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Trial(seed, 5).Run(1050 + 13 * seed, 1040 - 7 * seed);
  }
}

TEST(Properties, HoldForTallTilesOnSeveralThreads) {
  // Lossless tiles are tall in format 1 only.
  for (const int quality : {70, 100}) {
    SCOPED_TRACE("quality " + std::to_string(quality));
    Settings settings = Modern(quality);
    settings.effort = 7;
    settings.format_version = quality == 100 ? 1 : 2;
    const Raster tall = MakeRaster(Image(8, 1024, 1), Content::kFlat);
    const Bytes file = Encode(tall, settings);
    ASSERT_EQ(Decoder(file.data(), file.size()).batch_rows(), 512U);
    Trial(quality, 3).Run(530, 1030, settings);
  }
}

TEST(Properties, HoldForCallersOnSeparateThreads) {
  std::array<std::thread, 3> callers;
  for (size_t i = 0; i < callers.size(); ++i) {
    callers[i] = std::thread(RunTrials, 6000 + 100 * i, 10, 90, 90, 2);
  }
  for (std::thread& caller : callers) {
    caller.join();
  }
}

}  // namespace
}  // namespace bellevue::test
