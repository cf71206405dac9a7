#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfXdr.h>

#include <stdexcept>
#include <string>

#include "exr_module/module.h"

namespace bellevue::tools {
namespace {

Channel ChannelOf(const std::string& name, const Imf::Channel& stored) {
  if (stored.xSampling != 1 || stored.ySampling != 1) {
    throw std::runtime_error("it is a subsampled OpenEXR file (in channel " + name +
                             "), which is not supported");
  }
  if (stored.type == Imf::UINT) {
    return {name, BELLEVUE_UINT32};
  }
  return {name, stored.type == Imf::HALF ? BELLEVUE_HALF : BELLEVUE_FLOAT};
}

class Input final : public ExrInput {
 public:
  // Reads the header alone, so that its size can be refused before buffers are made for it.
  Input(ExrLibrary::Read read, uint64_t length, size_t threads)
      : stream_(std::move(read), length), threads_(threads) {
    BlameFile([this] {
      int version = 0;
      stream_.seekg(4);
      Imf::Xdr::read<Imf::StreamIO>(stream_, version);
      header_.readFrom(stream_, version);
      header_.sanityCheck(header_.hasTileDescription());
    });
  }

  [[nodiscard]] ExrLayout layout() const override {
    const Imath::Box2i& data = header_.dataWindow();
    const Imath::Box2i& display = header_.displayWindow();
    ExrLayout layout;
    layout.frame.width = static_cast<uint32_t>(data.size().x + 1);
    layout.frame.height = static_cast<uint32_t>(data.size().y + 1);
    layout.frame.premultiplied = true;
    layout.windows = {{data.min.x, data.min.y, data.size().x + 1, data.size().y + 1},
                      {display.min.x, display.min.y, display.size().x + 1, display.size().y + 1}};
    for (auto at = header_.channels().begin(); at != header_.channels().end(); ++at) {
      layout.frame.channels.push_back(ChannelOf(at.name(), at.channel()));
      if (at.channel().pLinear) {
        layout.linear_channels.emplace_back(at.name());
      }
    }
    return layout;
  }

  [[nodiscard]] bool has_levels() const override {
    return header_.hasTileDescription() && header_.tileDescription().mode != Imf::ONE_LEVEL;
  }

  void ReadRows(const Frame& frame, uint32_t first, uint32_t count, uint8_t* pixels) override {
    BlameFile([&] {
      if (!file_) {
        stream_.seekg(0);
        file_ = std::make_unique<Imf::InputFile>(stream_, StartThreads(threads_, frame));
        stream_.ForgiveEarlyEnd();
      }
      if (file_->header().dataWindow() != header_.dataWindow()) {
        throw std::runtime_error("the file changed while it was being read");
      }
      const Imath::V2i corner = header_.dataWindow().min + Imath::V2i(0, static_cast<int>(first));
      file_->setFrameBuffer(SlicesOf(frame, pixels, corner));
      file_->readPixels(corner.y, corner.y + static_cast<int>(count) - 1);
    });
  }

 private:
  template <class Work>
  void BlameFile(const Work& work) {
    try {
      work();
    } catch (const Iex::BaseExc& error) {
      stream_.ThrowIfFailed();
      throw std::runtime_error(std::string("OpenEXR cannot read it: ") + error.what());
    }
    stream_.ThrowIfFailed();
  }

  InputStream stream_;
  size_t threads_;
  Imf::Header header_;
  std::unique_ptr<Imf::InputFile> file_;
};

}  // namespace

std::unique_ptr<ExrInput> OpenInput(ExrLibrary::Read read, uint64_t length, size_t threads) {
  return std::make_unique<Input>(std::move(read), length, threads);
}

}  // namespace bellevue::tools
