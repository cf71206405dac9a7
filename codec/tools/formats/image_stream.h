// Images as streams of tightly packed rows, top first, in the sample layout of the library.
#ifndef BELLEVUE_TOOLS_FORMATS_IMAGE_STREAM_H_
#define BELLEVUE_TOOLS_FORMATS_IMAGE_STREAM_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "formats/channels.h"
#include "formats/lost_metadata.h"
#include "formats/notes.h"

namespace bellevue::tools {

enum class AlphaPolicy : uint8_t { kAuto, kKeep, kIgnore };

// Whether a TGA's reader attaches the record that rebuilds the file.
enum class OriginalPolicy : uint8_t { kDrop, kKeepIfItFits, kRequire };

struct ReadOptions {
  Context context;
  AlphaPolicy alpha = AlphaPolicy::kAuto;
  OriginalPolicy original = OriginalPolicy::kDrop;
  bool strip_metadata = false;
  std::string channels;  // For PickByName. Empty for all.
};

class ImageReader {
 public:
  ImageReader() = default;
  ImageReader(const ImageReader&) = delete;
  ImageReader& operator=(const ImageReader&) = delete;
  virtual ~ImageReader() = default;

  // Any image as a frame, with its roles resolved.
  [[nodiscard]] const Frame& frame() const { return frame_; }
  // Of a frame that is no Image, it has only the size, and no channels.
  [[nodiscard]] const Image& image() const { return image_; }
  [[nodiscard]] bool is_image() const { return image_.channels != 0; }
  [[nodiscard]] const Metadata& metadata() const { return metadata_; }
  void StripMetadata() { metadata_ = Stripped(image_, metadata_); }
  void RemoveAttachment(const std::string& name);

  // True if it will give these channels alone from now on, which spares it the others.
  virtual bool TryToPick(const Picks& /*picks*/) { return false; }
  // The number of rows that is cheapest to ask for, or 0 if any will do.
  [[nodiscard]] virtual uint32_t batch_rows() const { return 0; }
  // Gives the next `count` rows.
  virtual void ReadRows(uint8_t* pixels, uint32_t count) = 0;

 protected:
  void Describe(const Image& image, Metadata metadata = {});
  void Describe(Frame frame, Metadata metadata);
  // The image or frame of `other`.
  void DescribeAs(const ImageReader& other, Metadata metadata);

 private:
  Frame frame_;
  Image image_;
  Metadata metadata_;
};

class ImageWriter {
 public:
  ImageWriter() = default;
  ImageWriter(const ImageWriter&) = delete;
  ImageWriter& operator=(const ImageWriter&) = delete;
  virtual ~ImageWriter() = default;

  [[nodiscard]] virtual uint32_t batch_rows() const { return 0; }
  // Takes the next `count` rows, and may overwrite them to save a copy.
  virtual void WriteRows(uint8_t* pixels, uint32_t count) = 0;
  virtual void Finish() {}
};

// Whether it is RGB rather than grey.
inline bool HasColor(const Image& image) { return image.channels >= 3; }
// The largest value of a sample.
inline uint32_t FullScale(const Image& image) { return (1U << image.bits) - 1; }
bool HaveSameShape(const Image& a, const Image& b);

size_t ThreadCount(const Context& context);

// Fails for an empty image and for one past the limits.
void CheckSize(uint64_t width, uint64_t height, const bellevue_limits& limits);

// Passes all rows through one reused buffer: `batch_rows` at a time, or as suits the reader if 0.
void ForEachBatch(ImageReader& reader, uint32_t batch_rows,
                  const std::function<void(uint8_t* pixels, uint32_t count)>& consume);
void CopyImage(ImageReader& reader, ImageWriter& writer);
void ReadAndDiscard(ImageReader& reader);
// Grows as rows arrive, so a header alone allocates little.
std::vector<uint8_t> ReadAllRows(ImageReader& reader);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_IMAGE_STREAM_H_
