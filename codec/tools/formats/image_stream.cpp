#include "formats/image_stream.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <memory>
#include <new>

#include "io/failure.h"
#include "io/text.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

// Small enough to stay in the processor's cache between the reader and the writer.
constexpr size_t kDefaultBatchBytes = size_t{256} << 10;

// Whether a text only says what readers assume without it, or how large to print.
bool IsDispensable(const std::string& key, const std::string& value) {
  if (key == kGammaKey) {
    return std::abs(ParseNumber(value).value_or(0) - 2.2) < 0.01;
  }
  return key == kPixelsPerMetreKey || key == kTgaEncodingKey;
}

}  // namespace

void ImageReader::RemoveAttachment(const std::string& name) {
  std::erase_if(metadata_.attachments, [&name](const Attachment& one) { return one.name == name; });
}

bool HaveSameShape(const Image& a, const Image& b) {
  return a.width == b.width && a.height == b.height && a.channels == b.channels &&
         a.bits == b.bits && a.premultiplied == b.premultiplied;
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
  const Image& image = reader.image();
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
    pixels.insert(pixels.end(), rows, rows + count * reader.image().row_bytes());
  });
  return pixels;
}

void NoteLostMetadata(const Metadata& metadata, const std::string& format_name,
                      const std::vector<std::string>& stored_keys, Notes& notes) {
  std::vector<std::string> lost;
  const auto add_if = [&lost](bool present, const char* name) {
    if (present) {
      lost.emplace_back(name);
    }
  };
  add_if(!metadata.icc.empty(), "ICC profile");
  add_if(!metadata.exif.empty(), "Exif");
  add_if(!metadata.xmp.empty(), "XMP");
  add_if(metadata.orientation > 1, "orientation");
  add_if(!metadata.color_space.empty() && Lowercase(metadata.color_space) != "srgb",
         "colour space");
  add_if(std::ranges::any_of(metadata.texts,
                             [&stored_keys](const auto& text) {
                               return std::ranges::count(stored_keys, text.first) == 0 &&
                                      !IsDispensable(text.first, text.second);
                             }),
         stored_keys.empty() ? "text" : "some text");
  if (!lost.empty()) {
    notes.Add(format_name +
              " has no place for this metadata, which PNG would keep: " + Join(lost, ", "));
  }
}

double NumberText(const Metadata& metadata, const char* key) {
  const std::string* text = metadata.FindText(key);
  return text == nullptr ? 0 : std::max(ParseNumber(*text).value_or(0), 0.0);
}

}  // namespace bellevue::tools
