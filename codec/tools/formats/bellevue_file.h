// The library's decoder and encoder as image streams.
#ifndef BELLEVUE_TOOLS_FORMATS_BELLEVUE_FILE_H_
#define BELLEVUE_TOOLS_FORMATS_BELLEVUE_FILE_H_

#include <utility>

#include "formats/image_stream.h"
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

 private:
  Decoder decoder_;
  uint32_t next_row_ = 0;
};

class BellevueWriter final : public ImageWriter {
 public:
  BellevueWriter(Encoder::Write write, const ImageReader& source, const Settings& settings,
                 const Context& context)
      : encoder_(source.image(), std::move(write), settings, source.metadata(), context) {}

  [[nodiscard]] uint32_t batch_rows() const override { return encoder_.batch_rows(); }
  void WriteRows(uint8_t* pixels, uint32_t count) override { encoder_.WriteRows(pixels, count); }
  void Finish() override { encoder_.Finish(); }

 private:
  Encoder encoder_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_BELLEVUE_FILE_H_
