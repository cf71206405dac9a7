#include <string>

#include "formats/lost_metadata.h"
#include "formats/pnm.h"
#include "io/endian.h"
#include "io/failure.h"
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
  PnmWriter(OutputFile& file, const Image& image, Format format)
      : file_(file), given_(image), written_(image) {
    written_.channels = format == Format::kPgm ? 1 : format == Format::kPpm ? 3 : image.channels;
    file.Write(AsBytes(HeaderText(written_, format == Format::kPam)));
  }

  void WriteRows(uint8_t* pixels, uint32_t count) override {
    const size_t size = written_.row_bytes() * count;
    if (written_.channels != given_.channels) {
      fitted_.resize(size);
      FitChannels(pixels, size_t{given_.width} * count);
      pixels = fitted_.data();
    }
    if (written_.bits == 16) {
      SwapBigEndianSamples(pixels, size);
    }
    file_.Write({pixels, size});
  }

 private:
  void FitChannels(const uint8_t* pixels, size_t count) {
    const Image from = given_;
    const size_t channels = written_.channels;
    const size_t step = HasColor(from) ? 1 : 0;
    uint8_t* const fitted = fitted_.data();
    for (size_t i = 0; i < count; ++i) {
      const auto sample = [&](size_t c) {
        return LoadSample(pixels, i * from.channels + c, from.bits);
      };
      if (from.has_alpha() && sample(from.channels - 1) != FullScale(from)) {
        throw Failure(
            "the image has transparency, which the output format cannot hold; write PAM, PNG or "
            "TGA, or drop it with --alpha ignore");
      }
      if (channels == 1 && (sample(0) != sample(step) || sample(0) != sample(2 * step))) {
        throw Failure("the image has colour, which the output format cannot hold; write PPM");
      }
      for (size_t c = 0; c < channels; ++c) {
        StoreSample(fitted, i * channels + c, from.bits, sample(c * step));
      }
    }
  }

  OutputFile& file_;
  Image given_;
  Image written_;
  std::vector<uint8_t> fitted_;
};

}  // namespace

std::unique_ptr<ImageWriter> CreatePnm(OutputFile& file, const Image& image,
                                       const Metadata& metadata, Format format, Notes& notes) {
  NoteLostMetadata(metadata, "Netpbm", {}, notes);
  return std::make_unique<PnmWriter>(file, image, format);
}

}  // namespace bellevue::tools
