// A Bellevue file as the ordinary file that the view shows, and the way back.
#ifndef BELLEVUE_TOOLS_MOUNT_SHOWN_IMAGE_H_
#define BELLEVUE_TOOLS_MOUNT_SHOWN_IMAGE_H_

#include <memory>
#include <optional>

#include "formats/bellevue_file.h"
#include "formats/output.h"

namespace bellevue::tools {

class ShownImage {
 public:
  // Fails if the file is damaged.
  ShownImage(const std::string& path, Format format);

  // False for a `.tga` whose samples or channels no ordinary TGA holds.
  [[nodiscard]] bool fits() const { return fits_; }
  // Nothing if only the pixels tell. It decodes none.
  std::optional<uint64_t> Size();
  // About what Write takes.
  [[nodiscard]] uint64_t memory() const { return memory_; }
  void Write(OutputFile& output);

 private:
  [[nodiscard]] bool has_palette() const;
  std::unique_ptr<ImageReader> OpenFitted();

  InputFile file_;
  WriteOptions options_;
  Notes notes_;
  std::unique_ptr<BellevueReader> original_;  // If the file has the record of a TGA,
  std::unique_ptr<ImageReader> fitted_;       // or else this.
  uint64_t memory_ = 0;
  bool fits_ = true;
};

// About what coding an image takes, either way.
uint64_t CodingMemory(const Frame& frame);

// Writes an ordinary TGA losslessly, and checks it as --in-place does. `prepare` is told the image.
void CompressTga(InputFile& tga, OutputFile& output,
                 const std::function<void(const Frame&)>& prepare);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_MOUNT_SHOWN_IMAGE_H_
