#include "formats/image_stream.h"

#include <bellevue/values.hpp>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

#include "io/failure.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

// Small enough to stay in the processor's cache between the reader and the writer.
constexpr size_t kDefaultBatchBytes = size_t{256} << 10;

}  // namespace

void ImageReader::Describe(const Image& image, Metadata metadata) {
  frame_ = FrameOf(image, metadata);
  image_ = image;
  metadata_ = std::move(metadata);
}

void ImageReader::Describe(Frame frame, Metadata metadata) {
  EraseText(metadata, BELLEVUE_TEXT_CHANNEL_NAMES);
  EraseText(metadata, BELLEVUE_TEXT_ALPHA_CHANNEL);
  image_ = ImageOf(frame);
  frame_ = std::move(frame);
  metadata_ = std::move(metadata);
}

void ImageReader::DescribeAs(const ImageReader& other, Metadata metadata) {
  frame_ = other.frame_;
  image_ = other.image_;
  metadata_ = std::move(metadata);
}

void ImageReader::RemoveAttachment(const std::string& name) {
  std::erase_if(metadata_.attachments, [&name](const Attachment& one) { return one.name == name; });
}

bool HaveSameShape(const Image& a, const Image& b) {
  return a.width == b.width && a.height == b.height && a.channels == b.channels &&
         a.bits == b.bits && a.premultiplied == b.premultiplied;
}

size_t ThreadCount(const Context& context) {
  return context.threads != 0 ? context.threads : CoreCount();
}

void CheckSize(uint64_t width, uint64_t height, const bellevue_limits& limits) {
  const std::string size =
      "the image is " + std::to_string(width) + "x" + std::to_string(height) + " pixels";
  if (width == 0 || height == 0) {
    throw Failure(size + ", and a side cannot be 0");
  }
  if (std::max(width, height) > limits.max_side) {
    throw Failure(size + ", past the limit of " + std::to_string(limits.max_side) + " a side" +
                  (limits.max_side < BELLEVUE_MAX_SIDE ? " (--max-side)" : ""));
  }
  if (width * height > limits.max_pixels) {
    throw Failure(size + ", past the limit of " + std::to_string(limits.max_pixels) +
                  " pixels (--max-pixels)");
  }
}

void ForEachBatch(ImageReader& reader, uint32_t batch_rows,
                  const std::function<void(uint8_t* pixels, uint32_t count)>& consume) {
  const Frame& image = reader.frame();
  // A wider image would pay for it in memory, and takes too long to gain much.
  if (constexpr size_t kMostRowBytes = size_t{32} << 10; image.row_bytes() <= kMostRowBytes) {
    PrepareHeap(/*one_image=*/true);
  }
  size_t rows = batch_rows != 0 ? batch_rows : reader.batch_rows();
  if (rows == 0) {
    rows = kDefaultBatchBytes / image.row_bytes();
  }
  rows = std::clamp<size_t>(rows, 1, image.height);
  // Not zeroed, so that pages are touched only once there are pixels to fill them.
  const std::unique_ptr<uint8_t, decltype(&std::free)> buffer(
      static_cast<uint8_t*>(std::malloc(rows * image.row_bytes())), &std::free);
  if (!buffer) {
    throw std::bad_alloc();
  }
  for (size_t y = 0; y < image.height; y += rows) {
    CheckForStop();
    const auto count = static_cast<uint32_t>(std::min(rows, image.height - y));
    reader.ReadRows(buffer.get(), count);
    consume(buffer.get(), count);
  }
}

void CopyImage(ImageReader& reader, ImageWriter& writer) {
  ForEachBatch(reader, writer.batch_rows(),
               [&writer](uint8_t* pixels, uint32_t count) { writer.WriteRows(pixels, count); });
  writer.Finish();
}

void ReadAndDiscard(ImageReader& reader) {
  ForEachBatch(reader, 0, [](const uint8_t*, uint32_t) {});
}

std::vector<uint8_t> ReadAllRows(ImageReader& reader) {
  std::vector<uint8_t> pixels;
  ForEachBatch(reader, 0, [&](const uint8_t* rows, uint32_t count) {
    pixels.insert(pixels.end(), rows, rows + count * reader.frame().row_bytes());
  });
  return pixels;
}

}  // namespace bellevue::tools
