#include <algorithm>

#include "formats/exr/attributes.h"
#include "formats/exr/exr.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

constexpr const char* kCannotSpoolOutput = "cannot keep the output in TMPDIR";

// OpenEXR goes back to fill in its table of offsets. So the file for a pipe is made aside.
class ExrWriter final : public ImageWriter {
 public:
  ExrWriter(OutputFile& file, ExrHeader header, size_t threads, Notes& notes) : file_(file) {
    const ExrLibrary& library = LoadExrLibrary();
    if (!file.can_seek()) {
      spool_ = Attempt(kCannotSpoolOutput, File::CreateScratch);
    }
    output_ = library.Create([this](uint64_t offset, Bytes bytes) { WriteAt(offset, bytes); },
                             header.layout, header.attributes, threads);
    std::ranges::copy(output_->refused(), std::back_inserter(header.lost));
    if (!header.lost.empty()) {
      notes.Add("OpenEXR has no place for this metadata: " + Join(header.lost, ", "));
    }
  }

  [[nodiscard]] uint32_t batch_rows() const override { return output_->batch_rows(); }
  void WriteRows(uint8_t* pixels, uint32_t count) override { output_->WriteRows(pixels, count); }

  void Finish() override {
    output_->Finish();
    if (spool_.is_open()) {
      InputFile whole(std::move(spool_));
      whole.Send(0, whole.Size(), [this](Bytes bytes) { file_.Write(bytes); });
    }
  }

 private:
  void WriteAt(uint64_t offset, Bytes bytes) {
    if (spool_.is_open()) {
      Attempt(kCannotSpoolOutput, [&] { spool_.WriteAt(offset, bytes); });
    } else {
      file_.WriteAt(offset, bytes);
    }
  }

  OutputFile& file_;
  File spool_;
  std::unique_ptr<ExrOutput> output_;
};

}  // namespace

std::unique_ptr<ImageWriter> CreateExr(OutputFile& file, const Frame& frame,
                                       const Metadata& metadata, size_t threads, Notes& notes) {
  return std::make_unique<ExrWriter>(file, ExrHeaderOf(frame, metadata), threads, notes);
}

}  // namespace bellevue::tools
