// Images as streams of tightly packed rows, top first, in the sample layout of the library.
#ifndef BELLEVUE_TOOLS_FORMATS_IMAGE_STREAM_H_
#define BELLEVUE_TOOLS_FORMATS_IMAGE_STREAM_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "formats/channels.h"
#include "formats/notes.h"

namespace bellevue::tools {

enum class AlphaPolicy : uint8_t { kAuto, kKeep, kIgnore };

// Whether a TGA's reader attaches the record that rebuilds the file.
enum class OriginalPolicy : uint8_t { kDrop, kKeepIfItFits, kRequire };

struct ReadOptions {
  Context context;
  AlphaPolicy alpha = AlphaPolicy::kAuto;
  OriginalPolicy original = OriginalPolicy::kDrop;
  // The file is about to be replaced, so alpha is not guessed away unless the record keeps it.
  bool only_copy = false;
  bool keep_palette = false;  // A PNG's, which takes a pass over its pixels.
  bool strip_metadata = false;
  bool converts_color = false;  // Then stripping must leave what the colour is converted from.
  std::string channels;         // A list of names. Empty for all.
};

class ImageReader {
 public:
  ImageReader() = default;
  ImageReader(const ImageReader&) = delete;
  ImageReader& operator=(const ImageReader&) = delete;
  virtual ~ImageReader() = default;

  // With its roles resolved.
  [[nodiscard]] const Frame& frame() const { return frame_; }
  [[nodiscard]] const Metadata& metadata() const { return metadata_; }
  // Whether the pixels are other than those of the file.
  [[nodiscard]] bool changed() const { return changed_; }

  // Whether it is stored as grey or RGB, and has the names of its channels in the metadata.
  [[nodiscard]] bool has_stated_names() const { return has_stated_names_; }
  [[nodiscard]] Frame stored_frame() const;
  // The same for the file formats that hold only grey or RGB of 8 or 16 bits, if it is that.
  [[nodiscard]] std::optional<Image> image() const { return ImageOf(stored_frame()); }
  // Renames one to four channels to grey or RGB, with or without alpha.
  void TakeAsColor();

  // Keeps only what the pixels would be misread without, and if asked a colour other than sRGB.
  void StripMetadata(bool keep_color);
  void RemoveAttachment(const std::string& name);
  // Both drop the attributes that describe the very pixels.
  void ForgetDescriptions();
  void MarkChanged();

  // True if it will give these channels alone from now on, which spares it the others.
  virtual bool TryToPick(const Picks& /*picks*/) { return false; }
  // The number of rows that is cheapest to ask for, or 0 if any will do.
  [[nodiscard]] virtual uint32_t batch_rows() const { return 0; }
  // Gives the next `count` rows.
  virtual void ReadRows(uint8_t* pixels, uint32_t count) = 0;

 protected:
  // Takes the channels as a file stores them.
  void Describe(Frame stored, Metadata metadata);
  void Describe(const Image& stored, Metadata metadata = {});
  // Takes them with the names that they have, for pixels that are made from others.
  void DescribeChanged(Frame frame, Metadata metadata, bool has_stated_names);

 private:
  void ForgetStatedNames();

  Frame frame_;
  Metadata metadata_;
  bool has_stated_names_ = false;
  bool changed_ = false;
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

size_t ThreadCount(const Context& context);

// Fails for an empty image and for one past the limits.
void CheckSize(uint64_t width, uint64_t height, const bellevue_limits& limits);

// Passes all rows through one reused buffer: `batch_rows` at a time, or as suits the reader if 0.
void ForEachBatch(ImageReader& reader, uint32_t batch_rows,
                  const std::function<void(uint8_t* pixels, uint32_t count)>& consume);
void CopyImage(ImageReader& reader, ImageWriter& writer);
// Grows as rows arrive, so a header alone allocates little.
std::vector<uint8_t> ReadAllRows(ImageReader& reader);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_IMAGE_STREAM_H_
