// Rows, views, callbacks, progress and cancelling.
#include <gtest/gtest.h>

#include <algorithm>
#include <stdexcept>
#include <thread>
#include <utility>
#include <vector>

#include "codec/helpers.h"
#include "support/images.h"

namespace bellevue::test {
namespace {

void Discard(const void* /*data*/, size_t /*size*/) {}

// Records what is reported, and cancels at report number `cancel_at`.
struct Watcher {
  Context Watch(int threads) {
    Context context;
    context.threads = threads;
    context.progress_user = this;
    context.progress = [](void* user, double fraction) {
      auto* self = static_cast<Watcher*>(user);
      EXPECT_EQ(std::this_thread::get_id(), self->caller);
      self->fractions.push_back(fraction);
      return self->fractions.size() == self->cancel_at ? 1 : 0;
    };
    return context;
  }

  size_t cancel_at = 0;
  std::vector<double> fractions{};
  std::thread::id caller = std::this_thread::get_id();
};

class Streaming : public testing::TestWithParam<const char*> {
 protected:
  Streaming() {
    settings_.Parse("profile", GetParam());
    const uint32_t batch = Encoder(Image(40, 65535, 3), Discard, settings_).batch_rows();
    raster_ = MakeRaster(Image(40, std::min(3 * batch + 5, 65535U), 3), Content::kPhoto);
    file_ = Encode(raster_, settings_);
  }

  // Checks the reports of `work`, then cancels it at each of them.
  static void ExpectProgress(int threads, const std::function<void(const Context&)>& work) {
    Watcher whole;
    work(whole.Watch(threads));
    ASSERT_GE(whole.fractions.size(), threads == 1 ? 4U : 2U);
    EXPECT_TRUE(std::is_sorted(whole.fractions.begin(), whole.fractions.end()));
    EXPECT_EQ(whole.fractions.front(), 0);
    EXPECT_EQ(whole.fractions.back(), 1);
    for (size_t report = 1; report <= whole.fractions.size(); ++report) {
      Watcher cancelling{.cancel_at = report};
      EXPECT_TRUE(
          Fails(BELLEVUE_ERROR_CANCELLED, "cancelled", [&] { work(cancelling.Watch(threads)); }));
      EXPECT_EQ(cancelling.fractions.size(), report);
    }
  }

  void ExpectProgressBothWays(int threads) {
    ExpectProgress(threads,
                   [&](const Context& context) { Encode(raster_, settings_, {}, context); });
    ExpectProgress(threads, [&](const Context& context) { Decode(file_, View(), context); });
  }

  Settings settings_ = Modern(80);
  Raster raster_;
  Bytes file_;
};

INSTANTIATE_TEST_SUITE_P(Profiles, Streaming, testing::Values("modern", "classic"),
                         [](const auto& test) { return test.param; });

TEST_P(Streaming, ProgressRisesToOneAndCancelsAtOnce) { ExpectProgressBothWays(1); }

TEST_P(Streaming, ProgressStaysOnTheCallingThread) {
  // Smaller images start no threads.
  raster_ = MakeRaster(Image(1030, 600, 1), Content::kFlat);
  file_ = Encode(raster_, settings_);
  ExpectProgressBothWays(3);
}

TEST_P(Streaming, ReadingDownOrUpDecodesNothingTwice) {
  const Raster expected = Decode(file_);
  const uint32_t height = raster_.image.height;
  const auto batches_decoded = [&](uint32_t step, bool upwards) {
    // Progress is reported before each batch is decoded, and at the end.
    Watcher watcher;
    Decoder decoder(file_.data(), file_.size(), watcher.Watch(1));
    Bytes pixels(expected.pixels.size());
    for (uint32_t done = 0; done < height; done += step) {
      const uint32_t count = std::min(step, height - done);
      const uint32_t top = upwards ? height - done - count : done;
      decoder.ReadRows(top, count, &pixels[top * raster_.image.row_bytes()]);
    }
    EXPECT_TRUE(pixels == expected.pixels);
    return watcher.fractions.size() - 1;
  };
  const size_t batches = batches_decoded(height, false);
  for (const uint32_t step : {1U, 7U, height / 2}) {
    EXPECT_EQ(batches_decoded(step, false), batches) << step;
    EXPECT_EQ(batches_decoded(step, true), batches) << step;
  }
}

TEST_P(Streaming, TheEncoderCountsItsRows) {
  const uint8_t* pixels = raster_.pixels.data();
  const uint32_t height = raster_.image.height;
  Encoder too_few(raster_.image, Discard, settings_);
  too_few.WriteRows(nullptr, 0);
  too_few.WriteRows(pixels, 3);
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "only 3", [&] { too_few.Finish(); }));
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "failed", [&] { too_few.WriteRows(pixels, 1); }));

  Encoder too_many(raster_.image, Discard, settings_);
  too_many.WriteRows(pixels, 1);
  EXPECT_TRUE(
      Fails(BELLEVUE_ERROR_ARGUMENT, "more rows", [&] { too_many.WriteRows(pixels, height); }));

  Encoder twice(raster_.image, Discard, settings_);
  twice.WriteRows(pixels, height);
  twice.Finish();
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "finished", [&] { twice.Finish(); }));
}

TEST_P(Streaming, AFailedWriteIsReportedWhereverItHappens) {
  for (const size_t capacity : {size_t{0}, file_.size() / 2, file_.size() - 1}) {
    size_t room = capacity;
    const auto write = [](void* user, const void* /*data*/, size_t size) {
      size_t& left = *static_cast<size_t*>(user);
      return size > std::exchange(left, left - std::min(left, size)) ? 1 : 0;
    };
    bellevue_encoder* encoder = nullptr;
    detail::Call(bellevue_encoder_create, &raster_.image, &settings_, nullptr, nullptr, write,
                 &room, &encoder);
    EXPECT_TRUE(Fails(BELLEVUE_ERROR_IO, "write", [&] {
      detail::Call(bellevue_encoder_write_rows, encoder, raster_.pixels.data(), 0,
                   raster_.image.height);
      detail::Call(bellevue_encoder_finish, encoder);
    }));
    bellevue_encoder_destroy(encoder);
  }
}

TEST_P(Streaming, AFailedReadReachesTheCallerAndCanBeRetried) {
  size_t bytes_read = 0;
  bool broken = false;
  const auto read = [&](uint64_t offset, void* data, size_t size) {
    if (broken) {
      throw std::domain_error("the caller's own");
    }
    CountingReader(file_, bytes_read)(offset, data, size);
  };
  Decoder decoder(read, file_.size());
  EXPECT_LT(bytes_read, file_.size() / 2);
  broken = true;
  EXPECT_THROW(decoder.ReadView(), std::domain_error);
  broken = false;
  EXPECT_TRUE(decoder.ReadView() == Decode(file_).pixels);
}

TEST_P(Streaming, ViewsAreResolvedAndChecked) {
  Decoder decoder(file_.data(), file_.size());
  const View view = decoder.SetView(View(16, 1, 2));
  EXPECT_EQ(view.width, 2U);
  EXPECT_EQ(view.height, (raster_.image.height + 15) / 16 - 2);
  for (const View& outside : {View(1, 40), View(2, 10, 0, 11), View(1, 0, raster_.image.height),
                              View(1, 1, 1, 1, UINT32_MAX)}) {
    EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "outside", [&] { decoder.SetView(outside); }));
  }
  for (const uint32_t scale : {3, 64}) {
    EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "scale", [&] { decoder.SetView(View(scale)); }));
  }
  Bytes pixels = decoder.ReadView();
  EXPECT_EQ(pixels, Decode(file_, view).pixels);
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "outside",
                    [&] { decoder.ReadRows(1, view.height, pixels.data()); }));
}

}  // namespace
}  // namespace bellevue::test
