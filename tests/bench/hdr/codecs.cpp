#include "codecs.h"

#include <ImfFrameBuffer.h>
#include <ImfIO.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "formats/exr/channel_order.h"

namespace bellevue::bench {
namespace {

class MemoryInput : public Imf::IStream {
 public:
  explicit MemoryInput(const Bytes& file) : Imf::IStream("memory"), file_(file) {}

  bool read(char* data, int size) override {
    if (at_ + size > file_.size()) {
      throw std::runtime_error("an OpenEXR file ends early");
    }
    std::memcpy(data, file_.data() + at_, size);
    at_ += size;
    return at_ < file_.size();
  }
  uint64_t tellg() override { return at_; }
  void seekg(uint64_t at) override { at_ = at; }

 private:
  const Bytes& file_;
  uint64_t at_ = 0;
};

class MemoryOutput : public Imf::OStream {
 public:
  explicit MemoryOutput(Bytes& file) : Imf::OStream("memory"), file_(file) { file_.clear(); }

  void write(const char* data, int size) override {
    const size_t over = std::min<size_t>(size, file_.size() - at_);
    std::copy_n(data, over, file_.data() + at_);
    file_.insert(file_.end(), data + over, data + size);
    at_ += size;
  }
  uint64_t tellp() override { return at_; }
  void seekp(uint64_t at) override { at_ = at; }

 private:
  Bytes& file_;
  uint64_t at_ = 0;
};

Imf::PixelType ExrType(const Channel& channel) {
  if (channel.type == BELLEVUE_UINT32) {
    return Imf::UINT;
  }
  return channel.type == BELLEVUE_HALF ? Imf::HALF : Imf::FLOAT;
}

Imf::FrameBuffer Slices(const Picture& picture, const Imath::Box2i& window) {
  const Frame& frame = picture.frame;
  Imf::FrameBuffer slices;
  for (size_t c = 0; c < frame.channels.size(); ++c) {
    slices.insert(frame.channels[c].name,
                  Imf::Slice::Make(ExrType(frame.channels[c]), &picture.pixels[frame.offset(c)],
                                   window, frame.pixel_bytes(), frame.row_bytes()));
  }
  return slices;
}

void ReadPixels(Imf::InputFile& input, Picture& picture) {
  const Imath::Box2i window = input.header().dataWindow();
  input.setFrameBuffer(Slices(picture, window));
  input.readPixels(window.min.y, window.max.y);
}

}  // namespace

Picture Load(const std::filesystem::path& path, bool half_rgb) {
  Imf::InputFile input(path.string().c_str());
  const Imath::V2i size = input.header().dataWindow().size() + Imath::V2i(1, 1);
  Picture picture{path.stem().string(), {}, {}};
  Frame& frame = picture.frame;
  frame = {static_cast<uint32_t>(size.x), static_cast<uint32_t>(size.y), {}, true};
  const Imf::ChannelList& stored = input.header().channels();
  for (auto channel = stored.begin(); channel != stored.end(); ++channel) {
    const Imf::PixelType type = channel.channel().type;
    const uint32_t wide = type == Imf::UINT ? BELLEVUE_UINT32 : BELLEVUE_FLOAT;
    frame.channels.push_back({channel.name(), type == Imf::HALF ? uint32_t{BELLEVUE_HALF} : wide});
  }
  tools::SortByLayer(frame.channels);
  if (half_rgb) {
    frame.channels = {{"R"}, {"G"}, {"B"}};
  }
  picture.pixels.resize(frame.size_bytes());
  ReadPixels(input, picture);
  return picture;
}

Codec OpenExr(Imf::Compression compression, float dwa_level) {
  const auto encode = [=](const Picture& picture, Bytes& file) {
    const Frame& frame = picture.frame;
    Imf::Header header(static_cast<int>(frame.width), static_cast<int>(frame.height));
    header.compression() = compression;
    if (dwa_level > 0) {
      header.dwaCompressionLevel() = dwa_level;
    }
    for (const Channel& channel : frame.channels) {
      header.channels().insert(channel.name, Imf::Channel(ExrType(channel)));
    }
    MemoryOutput stream(file);
    Imf::OutputFile output(stream, header, 0);
    output.setFrameBuffer(Slices(picture, header.dataWindow()));
    output.writePixels(static_cast<int>(frame.height));
  };
  const auto decode = [](const Bytes& file, Picture& picture) {
    MemoryInput stream(file);
    Imf::InputFile input(stream, 0);
    ReadPixels(input, picture);
  };
  return {encode, decode};
}

Codec Bellevue(int quality) {
  Settings settings;
  settings.quality = quality;
  settings.tune = BELLEVUE_TUNE_PSNR;
  Context context;
  context.simd = BELLEVUE_SIMD_AVX2;
  context.frames = 1;
  const auto encode = [=](const Picture& picture, Bytes& file) {
    file.clear();
    const auto append = [&file](const void* data, size_t size) {
      const auto* bytes = static_cast<const uint8_t*>(data);
      file.insert(file.end(), bytes, bytes + size);
    };
    Encoder encoder = Encoder::OfFrame(picture.frame, append, settings, {}, context);
    encoder.WriteRows(picture.pixels.data(), picture.frame.height);
    encoder.Finish();
  };
  const auto decode = [=](const Bytes& file, Picture& picture) {
    Decoder decoder(file.data(), file.size(), context);
    std::vector<bellevue_selected> selected;
    for (const Channel& channel : picture.frame.channels) {
      selected.push_back({static_cast<uint32_t>(selected.size()), channel.type});
    }
    decoder.Select(selected);
    decoder.ReadRows(0, picture.frame.height, picture.pixels.data());
  };
  return {encode, decode};
}

}  // namespace bellevue::bench
