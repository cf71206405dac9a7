// What the module's input and output share.
#ifndef BELLEVUE_TOOLS_EXR_MODULE_MODULE_H_
#define BELLEVUE_TOOLS_EXR_MODULE_MODULE_H_

#include <ImfFrameBuffer.h>
#include <ImfIO.h>

#include <memory>
#include <utility>
#include <vector>

#include "formats/exr/library.h"

namespace bellevue::tools {

class InputStream final : public Imf::IStream {
 public:
  explicit InputStream(ExrLibrary::Read source) : IStream("input"), read_(std::move(source)) {}

  bool read(char* data, int size) override {
    read_(std::exchange(at_, at_ + size), data, static_cast<size_t>(size));
    return true;
  }
  uint64_t tellg() override { return at_; }
  void seekg(uint64_t at) override { at_ = at; }

 private:
  ExrLibrary::Read read_;
  uint64_t at_ = 0;
};

Imf::PixelType PixelTypeOf(const Channel& channel);
// Of packed rows, the first of which starts at `corner`.
Imf::FrameBuffer SlicesOf(const Frame& frame, const uint8_t* pixels, const Imath::V2i& corner);
// Starts as many of the `wanted` threads as the memory for their blocks of rows allows.
int StartThreads(size_t wanted, const Frame& frame);

std::unique_ptr<ExrInput> OpenInput(ExrLibrary::Read read, size_t threads);
std::unique_ptr<ExrOutput> CreateOutput(ExrLibrary::Write write, const ExrLayout& layout,
                                        const std::vector<ExrAttribute>& attributes,
                                        size_t threads);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_EXR_MODULE_MODULE_H_
