// The caller's allocator, and a failure at each allocation in turn. It is a program of its own, as
// it replaces operator new.
#include <bellevue/search.h>
#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>
#include <functional>
#include <new>

#include "support/frames.h"
#include "support/runner.h"

namespace {

struct Ledger {
  std::atomic<int64_t> calls = 0;
  std::atomic<int64_t> failing_call = -1;
  std::atomic<int64_t> blocks = 0;
  std::atomic<size_t> bytes = 0;

  void* Allocate(size_t size) {
    if (calls++ == failing_call) {
      return nullptr;
    }
    ++blocks;
    bytes += size;
    return std::malloc(size);
  }
  void Release(void* memory) {
    blocks -= memory != nullptr ? 1 : 0;
    std::free(memory);
  }
};

Ledger system_ledger;
Ledger callers_ledger;

}  // namespace

void* operator new(size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return system_ledger.Allocate(size);
}
void* operator new(size_t size) {
  void* memory = system_ledger.Allocate(size);
  return memory != nullptr ? memory : throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { system_ledger.Release(memory); }
[[gnu::noinline]] void operator delete(void* memory, size_t /*size*/) noexcept {
  system_ledger.Release(memory);
}

namespace bellevue::test {
namespace {

// Runs C functions alone, so that all allocations meanwhile are the library's.
using Work = std::function<bellevue_status(const Context&)>;

Context WithAllocator(Context context = {}) {
  context.allocate = [](void* user, size_t size) {
    return static_cast<Ledger*>(user)->Allocate(size);
  };
  context.release = [](void* user, void* memory) { static_cast<Ledger*>(user)->Release(memory); };
  context.allocator_user = &callers_ledger;
  context.frames = 1;
  return context;
}

struct Case {
  FrameRaster raster;
  Settings settings;
};

std::vector<Case> Cases(uint32_t width, uint32_t height) {
  std::vector<Case> cases;
  const auto add = [&](const Frame& frame, Fill fill, const char* option, int value) {
    cases.push_back({MakeFrameRaster(frame, fill), {}});
    cases.back().settings.Set(option, value);
  };
  const Frame rgba = ColorFrame(width, height, 4, BELLEVUE_UINT8);
  const Frame passes{
      width, height, {{"R"}, {"G"}, {"B"}, {"A"}, {"Z", BELLEVUE_FLOAT}, {"id", BELLEVUE_UINT32}}};
  add(rgba, Fill::kRender, "effort", 9);
  add(rgba, Fill::kIds, "discard_hidden", 1);
  add(rgba, Fill::kRender, "quality", 70);
  add(rgba, Fill::kRender, "profile", BELLEVUE_PROFILE_CLASSIC);
  add(ColorFrame(width, height, 3, BELLEVUE_UINT16), Fill::kWidened, "max_error", 300);
  add(passes, Fill::kIds, "quality", 100);
  add(passes, Fill::kSpecials, "quality", 80);
  return cases;
}

Work Encoding(const Case& each) {
  auto frame = std::make_shared<detail::BorrowedFrame>(each.raster.frame);
  return [&each, frame, attached = Bytes(300, 7)](const Context& context) {
    const auto discard = [](void*, const void*, size_t) { return 0; };
    bellevue_encoder* encoder = nullptr;
    bellevue_status status = bellevue_encoder_create_frame(
        frame->get(), &each.settings, nullptr, &context, discard, nullptr, &encoder, nullptr);
    if (status == BELLEVUE_OK) {
      status = bellevue_encoder_attach(encoder, "a", attached.data(), attached.size(), nullptr);
    }
    if (status == BELLEVUE_OK) {
      status = bellevue_encoder_write_rows(encoder, each.raster.pixels.data(), 0,
                                           frame->get()->height, nullptr);
    }
    if (status == BELLEVUE_OK) {
      status = bellevue_encoder_finish(encoder, nullptr);
    }
    bellevue_encoder_destroy(encoder);
    return status;
  };
}

Bytes FileOf(const Case& each) {
  Metadata metadata;
  metadata.attachments = {{"a", Bytes(300, 7)}};
  return Encode(each.raster, each.settings, metadata);
}

Work Verifying(const Case& each) {
  return [file = FileOf(each)](const Context& context) {
    bellevue_decoder* decoder = nullptr;
    bellevue_status status =
        bellevue_decoder_open_memory(file.data(), file.size(), &context, &decoder, nullptr);
    if (status == BELLEVUE_OK) {
      status = bellevue_decoder_verify(decoder, nullptr);
    }
    bellevue_decoder_destroy(decoder);
    return status;
  };
}

Work Showing(const Case& each) {
  return [file = FileOf(each)](const Context& context) {
    Look look;
    look.scale = 2;
    look.weigh_by_alpha = 1;
    Picture picture;
    void* pixels = nullptr;
    const bellevue_status status =
        bellevue_show(file.data(), file.size(), &look, &context, &picture, &pixels, nullptr);
    context.release(context.allocator_user, pixels);
    return status;
  };
}

void ExpectEachFailureIsReported(const Work& work, Ledger& ledger, const Context& context) {
  ASSERT_EQ(work(context), BELLEVUE_OK);  // It builds the tables that are shared.
  for (int64_t call = 0;; ++call) {
    const int64_t system_blocks = system_ledger.blocks;
    ledger.calls = 0;
    ledger.failing_call = call;
    const bellevue_status status = work(context);
    ledger.failing_call = -1;
    const bool failed = ledger.calls > call;
    const int64_t leaked = system_ledger.blocks - system_blocks;
    ASSERT_EQ(status, failed ? BELLEVUE_ERROR_MEMORY : BELLEVUE_OK) << "allocation " << call;
    ASSERT_EQ(callers_ledger.blocks, 0) << "allocation " << call;
    ASSERT_EQ(leaked, 0) << "allocation " << call;
    if (!failed) {
      EXPECT_GT(call, 0);
      return;
    }
  }
}

TEST(Allocator, AFailureAtAnyAllocationIsReportedAndLeaksNothing) {
  for (const Case& each : Cases(40, 24)) {
    for (const Work& work : {Encoding(each), Verifying(each), Showing(each)}) {
      ExpectEachFailureIsReported(work, callers_ledger, WithAllocator());
      ExpectEachFailureIsReported(work, system_ledger, WithAllocator());
    }
  }
}

TEST(Allocator, ServesOtherThreadsToo) {
  Runner runner;
  const Case each = Cases(1100, 6)[2];
  for (const Work& work : {Encoding(each), Verifying(each)}) {
    ExpectEachFailureIsReported(work, callers_ledger, WithAllocator(runner.Lend(2)));
  }
  EXPECT_GT(runner.threads_started, 0U);
}

TEST(Allocator, ServesAllThatGrowsWithTheImage) {
  Context context = WithAllocator();
  context.threads = 2;
  for (Case& each : Cases(1030, 520)) {
    each.settings.effort = Settings().effort;
    for (const Work& work : {Encoding(each), Verifying(each), Showing(each)}) {
      ASSERT_EQ(work(context), BELLEVUE_OK);
      system_ledger.bytes = 0;
      ASSERT_EQ(work(context), BELLEVUE_OK);
      const size_t bytes = system_ledger.bytes;
      EXPECT_LT(bytes, size_t{128} << 10);
      EXPECT_EQ(callers_ledger.blocks, 0);
    }
  }
}

TEST(Allocator, ServesTheFilesThatAreHandedOver) {
  const Raster raster = MakeRaster(Image(40, 24, 3), Content::kNoise);
  const bellevue_target target{sizeof(target), 1500, 0, nullptr, nullptr};
  for (const bool searches : {false, true}) {
    const Work work = [&](const Context& context) {
      uint8_t* file = nullptr;
      size_t size = 0;
      const bellevue_status status =
          searches ? bellevue_encode_to_target(&raster.image, raster.pixels.data(), 0, &target,
                                               nullptr, nullptr, &context, &file, &size, nullptr)
                   : bellevue_encode(&raster.image, raster.pixels.data(), 0, nullptr, nullptr,
                                     &context, &file, &size, nullptr);
      EXPECT_EQ(bellevue_recognize(file, size), status == BELLEVUE_OK ? 1 : 0);
      context.release(context.allocator_user, file);
      return status;
    };
    ExpectEachFailureIsReported(work, callers_ledger, WithAllocator());
  }
}

TEST(Allocator, NeedsBothFunctions) {
  Context context = WithAllocator();
  context.release = nullptr;
  const Case each = Cases(1, 1)[0];
  EXPECT_EQ(Encoding(each)(context), BELLEVUE_ERROR_ARGUMENT);
}

}  // namespace
}  // namespace bellevue::test
