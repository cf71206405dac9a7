#include "exr_module/module.h"

#include <ImfChannelList.h>
#include <ImfHeader.h>
#include <ImfThreading.h>

#include <algorithm>
#include <mutex>
#include <stdexcept>

namespace bellevue::tools {
namespace {

class Library final : public ExrLibrary {
 public:
  Library() {
    Imf::staticInitialize();
    Imf::Header::setMaxTileSize(BELLEVUE_MAX_SIDE, BELLEVUE_MAX_SIDE);
  }

  [[nodiscard]] std::unique_ptr<ExrInput> Open(Read read, uint64_t length,
                                               size_t threads) const override {
    return OpenInput(std::move(read), length, threads);
  }
  [[nodiscard]] std::unique_ptr<ExrOutput> Create(Write write, const ExrLayout& layout,
                                                  const std::vector<ExrAttribute>& attributes,
                                                  size_t threads) const override {
    return CreateOutput(std::move(write), layout, attributes, threads);
  }
};

}  // namespace

bool InputStream::read(char* data, int size) {
  const auto wanted = static_cast<size_t>(size);
  const size_t count = std::min<uint64_t>(wanted, length_ - std::min(at_, length_));
  try {
    if (count != 0) {
      read_(at_, data, count);
    }
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
  at_ += count;  // It takes the position for how much has come.
  if (count < wanted) {
    ended_early_ = true;
    ThrowIfFailed();
  }
  return at_ < length_;
}

void InputStream::ThrowIfFailed() const {
  if (failure_) {
    std::rethrow_exception(failure_);
  }
  if (ended_early_) {
    throw std::runtime_error("the file is truncated");
  }
}

Imf::PixelType PixelTypeOf(const Channel& channel) {
  if (channel.type == BELLEVUE_UINT32) {
    return Imf::UINT;
  }
  return channel.type == BELLEVUE_HALF ? Imf::HALF : Imf::FLOAT;
}

Imf::FrameBuffer SlicesOf(const Frame& frame, const uint8_t* pixels, const Imath::V2i& corner) {
  const size_t pixel_bytes = frame.pixel_bytes();
  Imf::FrameBuffer slices;
  for (const Channel& channel : frame.channels) {
    slices.insert(channel.name,
                  Imf::Slice::Make(PixelTypeOf(channel), pixels, corner, frame.width, frame.height,
                                   pixel_bytes, pixel_bytes * frame.width));
    pixels += SampleBytes(channel.type);
  }
  return slices;
}

int StartThreads(size_t wanted, const Frame& frame) {
  // A thread has two blocks, of 16 rows with ZIP, and each has three buffers.
  constexpr size_t kRowsPerThread = size_t{2} * 16 * 3;
  constexpr size_t kBudget = size_t{128} << 20;
  const auto threads =
      static_cast<int>(std::min(wanted, kBudget / (kRowsPerThread * frame.row_bytes())));
  if (threads <= 1) {
    return 0;
  }
  // The pool is the whole process's, and cannot change while other files use it.
  static std::once_flag once;
  std::call_once(once, Imf::setGlobalThreadCount, static_cast<int>(wanted));
  return threads;
}

}  // namespace bellevue::tools

const bellevue::tools::ExrLibrary* BellevueExrLibrary(int release) {
  static const bellevue::tools::Library library;
  return release == BELLEVUE_VERSION_NUMBER ? &library : nullptr;
}
