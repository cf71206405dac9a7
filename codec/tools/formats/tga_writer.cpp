#include <array>
#include <cstring>

#include "formats/tga.h"
#include "formats/tga_metadata.h"
#include "io/endian.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

// Rows go top first, so that the file can be written to a pipe as they come.
class TgaWriter final : public ImageWriter {
 public:
  TgaWriter(OutputFile& file, const Image& image, const Metadata& metadata, bool run_length,
            Notes& notes)
      : file_(file), image_(image), run_length_(run_length), metadata_(image, metadata, notes) {
    std::array<uint8_t, kTgaHeaderBytes> header{};
    header[kTgaIdLength] = static_cast<uint8_t>(metadata_.id().size());
    header[kTgaImageType] =
        (HasColor(image) ? kTgaTrueColor : kTgaGrey) | (run_length ? kTgaRunLength : 0);
    StoreLittle16(&header[kTgaWidth], image.width);
    StoreLittle16(&header[kTgaHeight], image.height);
    header[kTgaPixelBits] = static_cast<uint8_t>(8 * image.channels);
    header[kTgaDescriptor] = kTgaTopToBottom | (image.has_alpha() ? 8 : 0);
    file.Write(header);
    file.Write(AsBytes(metadata_.id()));
  }

  void WriteRows(uint8_t* pixels, uint32_t count) override {
    if (HasColor(image_)) {
      SwapRedAndBlue(pixels, pixels, size_t{image_.width} * count, image_.channels);
    }
    if (!run_length_) {
      file_.Write({pixels, image_.row_bytes() * count});
      return;
    }
    for (size_t y = 0; y < count; ++y) {
      WritePackets(pixels + y * image_.row_bytes());
    }
  }

  void Finish() override { file_.Write(metadata_.Trailer(file_.size())); }

 private:
  // Packets stay within the row, as version 2 of the format requires.
  void WritePackets(const uint8_t* row) {
    const size_t size = image_.pixel_bytes();
    const auto equals_next = [&](size_t x) {
      return x + 1 < image_.width && std::memcmp(row + x * size, row + (x + 1) * size, size) == 0;
    };
    packets_.clear();
    for (size_t x = 0; x < image_.width;) {
      const bool repeats = equals_next(x);
      size_t length = 1;
      while (length < kTgaMaxPacketPixels && x + length < image_.width &&
             (repeats ? equals_next(x + length - 1) : !equals_next(x + length))) {
        ++length;
      }
      packets_.push_back(static_cast<uint8_t>((repeats ? kTgaRepeatPacket : 0) | (length - 1)));
      packets_.insert(packets_.end(), row + x * size, row + (x + (repeats ? 1 : length)) * size);
      x += length;
    }
    file_.Write(packets_);
  }

  OutputFile& file_;
  Image image_;
  bool run_length_;
  TgaMetadataWriter metadata_;
  std::vector<uint8_t> packets_;
};

}  // namespace

std::unique_ptr<ImageWriter> CreateTga(OutputFile& file, const Image& image,
                                       const Metadata& metadata, bool run_length, Notes& notes) {
  return std::make_unique<TgaWriter>(file, image, metadata, run_length, notes);
}

}  // namespace bellevue::tools
