// The library's decoder and encoder as image streams.
#ifndef BELLEVUE_TOOLS_FORMATS_BELLEVUE_FILE_H_
#define BELLEVUE_TOOLS_FORMATS_BELLEVUE_FILE_H_

#include <utility>

#include "formats/image_stream.h"
#include "io/input_file.h"

namespace bellevue::tools {

class BellevueReader final : public ImageReader {
 public:
  BellevueReader(InputFile& file, const Context& context);

  [[nodiscard]] const Settings& settings() const { return decoder_.settings(); }

  // Call it once, before picking channels. The view's place is recorded in the windows if the file
  // has any, or if it is to be `placed`.
  void SetView(const View& wanted, bool weigh_by_alpha, bool placed);

  bool TryToPick(const Picks& picks) override;
  [[nodiscard]] uint32_t batch_rows() const override { return decoder_.batch_rows(); }
  void ReadRows(uint8_t* pixels, uint32_t count) override {
    decoder_.ReadRows(std::exchange(next_row_, next_row_ + count), count, pixels);
  }

  [[nodiscard]] bool has_original() const;
  void RequireOriginal() const;
  // Gives the bytes of the TGA that it was made from. It needs the whole view.
  void RebuildOriginal(const ByteSink& output);

  // Checks every stored byte.
  void Verify() { decoder_.Verify(); }

 private:
  Decoder decoder_;
  std::vector<bellevue_selected> selected_;  // Empty for all.
  uint32_t next_row_ = 0;
};

class BellevueWriter final : public ImageWriter {
 public:
  BellevueWriter(const ByteSink& sink, const Frame& frame, const Metadata& metadata,
                 const Settings& settings, const Context& context);

  [[nodiscard]] uint32_t batch_rows() const override { return encoder_.batch_rows(); }
  void WriteRows(uint8_t* pixels, uint32_t count) override { encoder_.WriteRows(pixels, count); }
  void Finish() override { encoder_.Finish(); }

 private:
  Encoder encoder_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_BELLEVUE_FILE_H_
