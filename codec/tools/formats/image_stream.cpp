#include "formats/image_stream.h"

#include <bellevue/attributes.hpp>
#include <bellevue/channels.hpp>
#include <bellevue/colour.hpp>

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

void ImageReader::ForgetStatedNames() {
  has_stated_names_ = false;
  EraseText(metadata_, BELLEVUE_TEXT_CHANNEL_NAMES);
  EraseText(metadata_, BELLEVUE_TEXT_ALPHA_CHANNEL);
}

void ImageReader::Describe(Frame stored, Metadata metadata) {
  metadata_ = std::move(metadata);
  if (!ImageOf(stored)) {
    ForgetStatedNames();
  }
  has_stated_names_ = metadata_.FindText(BELLEVUE_TEXT_CHANNEL_NAMES) != nullptr ||
                      metadata_.FindText(BELLEVUE_TEXT_ALPHA_CHANNEL) != nullptr;
  frame_ = std::move(stored);
  NameChannels(frame_, metadata_);
}

void ImageReader::Describe(const Image& stored, Metadata metadata) {
  Frame frame = ColorFrame(stored.width, stored.height, stored.channels,
                           stored.bits == 8 ? BELLEVUE_UINT8 : BELLEVUE_UINT16);
  frame.premultiplied = stored.premultiplied != 0;
  Describe(std::move(frame), std::move(metadata));
}

void ImageReader::DescribeChanged(Frame frame, Metadata metadata, bool has_stated_names) {
  frame_ = std::move(frame);
  metadata_ = std::move(metadata);
  has_stated_names_ = has_stated_names;
  if (!has_stated_names || !image()) {
    ForgetStatedNames();
  }
  MarkChanged();
}

Frame ImageReader::stored_frame() const {
  Frame stored = has_stated_names() ? WithColorNames(frame_) : frame_;
  if (const std::optional<Image> image = ImageOf(stored)) {
    stored.premultiplied = image->premultiplied != 0;
  }
  return stored;
}

void ImageReader::TakeAsColor() {
  const bool premultiplied = frame_.premultiplied && (has_stated_names() || HasAlpha(frame_));
  frame_ = WithColorNames(std::move(frame_));
  frame_.premultiplied = premultiplied;
  ForgetStatedNames();
}

void ImageReader::StripMetadata(bool keep_color) {
  const std::optional<Image> color = image();
  Metadata kept;
  const Colorimetry own = ColorimetryOf(metadata_, /*floating=*/!color);
  if (keep_color &&
      (own.transfer != Transfer::kSrgb || own.chromaticities != kRec709Chromaticities)) {
    CopyColor(metadata_, kept);
    kept.icc = metadata_.icc;
  } else {
    CopyAttachment(metadata_, BELLEVUE_ATTACHMENT_ASSUMED_COLOR_SPACE, kept);
  }
  if (!color) {
    kept.color_space = metadata_.color_space;
    CopyText(metadata_, BELLEVUE_TEXT_ORIGIN, kept);
    CopyText(metadata_, BELLEVUE_TEXT_DISPLAY_WINDOW, kept);
  } else if (color->premultiplied != 0) {
    CopyText(metadata_, BELLEVUE_TEXT_ALPHA_EXPONENT, kept);
  }
  if (color && !DataChannelName(*color, metadata_).empty()) {
    CopyText(metadata_, BELLEVUE_TEXT_CHANNEL_NAMES, kept);
    CopyText(metadata_, BELLEVUE_TEXT_ALPHA_CHANNEL, kept);
  }
  metadata_ = std::move(kept);
}

void ImageReader::ForgetDescriptions() { ForgetPixelDescriptions(metadata_); }

void ImageReader::MarkChanged() {
  changed_ = true;
  ForgetDescriptions();
}

void ImageReader::RemoveAttachment(const std::string& name) {
  std::erase_if(metadata_.attachments, [&name](const Attachment& one) { return one.name == name; });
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

std::vector<uint8_t> ReadAllRows(ImageReader& reader) {
  std::vector<uint8_t> pixels;
  ForEachBatch(reader, 0, [&](const uint8_t* rows, uint32_t count) {
    pixels.insert(pixels.end(), rows, rows + count * reader.frame().row_bytes());
  });
  return pixels;
}

}  // namespace bellevue::tools
