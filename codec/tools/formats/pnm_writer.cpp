#include <string>

#include "formats/pnm.h"
#include "io/endian.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

std::string HeaderText(const Image& image, bool pam) {
  const std::string width = std::to_string(image.width);
  const std::string height = std::to_string(image.height);
  const std::string maxval = std::to_string(FullScale(image));
  if (!pam && !image.has_alpha()) {
    return (HasColor(image) ? "P6\n" : "P5\n") + width + " " + height + "\n" + maxval + "\n";
  }
  return "P7\nWIDTH " + width + "\nHEIGHT " + height + "\nDEPTH " + std::to_string(image.channels) +
         "\nMAXVAL " + maxval + "\nTUPLTYPE " + (HasColor(image) ? "RGB" : "GRAYSCALE") +
         (image.has_alpha() ? "_ALPHA" : "") + "\nENDHDR\n";
}

class PnmWriter final : public ImageWriter {
 public:
  PnmWriter(OutputFile& file, const Image& image, bool pam) : file_(file), image_(image) {
    file.Write(AsBytes(HeaderText(image, pam)));
  }

  void WriteRows(uint8_t* pixels, uint32_t count) override {
    const size_t size = image_.row_bytes() * count;
    if (image_.bits == 16) {
      SwapBigEndianSamples(pixels, size);
    }
    file_.Write({pixels, size});
  }

 private:
  OutputFile& file_;
  Image image_;
};

}  // namespace

std::unique_ptr<ImageWriter> CreatePnm(OutputFile& file, const Image& image,
                                       const Metadata& metadata, bool pam, Notes& notes) {
  NoteLostMetadata(metadata, "Netpbm", {}, notes);
  return std::make_unique<PnmWriter>(file, image, pam);
}

}  // namespace bellevue::tools
