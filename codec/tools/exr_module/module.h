// What the module's input and output share.
#ifndef BELLEVUE_TOOLS_EXR_MODULE_MODULE_H_
#define BELLEVUE_TOOLS_EXR_MODULE_MODULE_H_

#include <ImfFrameBuffer.h>
#include <ImfIO.h>

#include <exception>
#include <memory>
#include <utility>
#include <vector>

#include "formats/exr/library.h"

namespace bellevue::tools {

// From 3.3 OpenEXR swallows what a stream throws, and fills the rest of a row with zeros. So a
// failure is kept.
class InputStream final : public Imf::IStream {
 public:
  InputStream(ExrLibrary::Read source, uint64_t length)
      : IStream("input"), read_(std::move(source)), length_(length) {}

  bool read(char* data, int size) override;
  uint64_t tellg() override { return at_; }
  void seekg(uint64_t at) override { at_ = at; }

  // OpenEXR asks for more than the header, which is no fault in a short file.
  void ForgiveEarlyEnd() { ended_early_ = false; }
  void ThrowIfFailed() const;

 private:
  ExrLibrary::Read read_;
  uint64_t length_;
  uint64_t at_ = 0;
  bool ended_early_ = false;
  std::exception_ptr failure_;
};

Imf::PixelType PixelTypeOf(const Channel& channel);
// Of packed rows, the first of which starts at `corner`.
Imf::FrameBuffer SlicesOf(const Frame& frame, const uint8_t* pixels, const Imath::V2i& corner);
// Starts as many of the `wanted` threads as the memory for their blocks of rows allows.
int StartThreads(size_t wanted, const Frame& frame);

std::unique_ptr<ExrInput> OpenInput(ExrLibrary::Read read, uint64_t length, size_t threads);
std::unique_ptr<ExrOutput> CreateOutput(ExrLibrary::Write write, const ExrLayout& layout,
                                        const std::vector<ExrAttribute>& attributes,
                                        size_t threads);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_EXR_MODULE_MODULE_H_
