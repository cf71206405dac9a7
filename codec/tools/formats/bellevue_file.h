// The library's decoder and encoder as image streams.
#ifndef BELLEVUE_TOOLS_FORMATS_BELLEVUE_FILE_H_
#define BELLEVUE_TOOLS_FORMATS_BELLEVUE_FILE_H_

#include <utility>

#include "formats/image_stream.h"
#include "formats/tga_record/record.h"
#include "io/failure.h"
#include "io/input_file.h"

namespace bellevue::tools {

inline Header ReadHeader(InputFile& file) {
  const Bytes head = file.View(0, BELLEVUE_PROBE_SIZE);
  return Probe(head.data(), head.size());
}

class BellevueReader final : public ImageReader {
 public:
  BellevueReader(InputFile& file, const Context& context)
      : decoder_(
            [&file](uint64_t offset, void* data, size_t size) { file.Read(offset, data, size); },
            file.Size(), context) {
    Describe(decoder_.image(), decoder_.metadata());
  }

  // Call before reading.
  void SetView(const View& wanted) {
    const View& view = decoder_.SetView(wanted);
    Image part = decoder_.image();
    part.width = view.width;
    part.height = view.height;
    Describe(part, metadata());
  }

  [[nodiscard]] uint32_t batch_rows() const override { return decoder_.batch_rows(); }
  void ReadRows(uint8_t* pixels, uint32_t count) override {
    decoder_.ReadRows(std::exchange(next_row_, next_row_ + count), count, pixels);
  }

  [[nodiscard]] bool has_original() const {
    return metadata().FindAttachment(kTgaRecordName) != nullptr;
  }
  void RequireOriginal() const {
    if (!has_original()) {
      throw Failure(
          "it holds no original TGA, which only a lossless `bellevue encode` of a TGA stores; "
          "decode it without --original");
    }
  }
  // Gives the bytes of the TGA that it was made from. It needs the whole view.
  void RebuildOriginal(const ByteSink& output) {
    RequireOriginal();
    const auto read_row = [this](uint32_t row, uint8_t* pixels) {
      decoder_.ReadRows(row, 1, pixels);
    };
    RebuildTga(*metadata().FindAttachment(kTgaRecordName), image(), read_row, output);
  }

 private:
  Decoder decoder_;
  uint32_t next_row_ = 0;
};

class BellevueWriter final : public ImageWriter {
 public:
  BellevueWriter(const ByteSink& sink, const ImageReader& source, const Settings& settings,
                 const Context& context)
      : encoder_(
            source.image(),
            [sink](const void* data, size_t size) {
              sink({static_cast<const uint8_t*>(data), size});
            },
            settings, source.metadata(), context) {}

  [[nodiscard]] uint32_t batch_rows() const override { return encoder_.batch_rows(); }
  void WriteRows(uint8_t* pixels, uint32_t count) override { encoder_.WriteRows(pixels, count); }
  void Finish() override { encoder_.Finish(); }

 private:
  Encoder encoder_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_BELLEVUE_FILE_H_
