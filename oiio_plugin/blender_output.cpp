#include <bellevue/attributes.hpp>
#include <bellevue/pixels.hpp>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <stdexcept>
#include <utility>
#include <vector>

#include "blender.h"
#include "channels.h"
#include "host.h"
#include "streams.h"
#include "threads.h"

namespace bellevue::oiio {
namespace {

using Pixels = std::vector<uint8_t>;

// Between grey, grey and alpha, RGB and RGBA of 8 bits, adding channels only.
Pixels Widened(const Frame& frame, const Pixels& pixels, bool colour, bool alpha) {
  const auto count = static_cast<uint32_t>(frame.channels.size());
  Conversion conversion;
  for (uint32_t c = 0; c < (colour ? 3 : 1); ++c) {
    conversion.channels.push_back({count >= 3 ? c : 0, BELLEVUE_UINT8});
  }
  if (alpha) {
    conversion.channels.push_back(
        {count % 2 == 0 ? count - 1 : BELLEVUE_CHANNEL_OPAQUE, BELLEVUE_UINT8});
  }
  Pixels widened(pixels.size() / count * conversion.channels.size());
  Converter(frame, {}, conversion).Run(pixels.data(), widened.data(), frame.width, frame.height);
  return widened;
}

bool IsOpaque(const Pixels& rgba) {
  for (size_t at = 3; at < rgba.size(); at += 4) {
    if (rgba[at] != UINT8_MAX) {
      return false;
    }
  }
  return true;
}

// Blender gives back every value of an 8-bit picture with straight alpha, and none of its
// metadata. Deeper ones pass through linear, premultiplied floats.
class BlenderOverwrite final : public OIIO::ImageOutput {
 public:
  using ImageOutput::open;
  using ImageOutput::write_scanline;

  [[nodiscard]] const char* format_name() const override { return kFormatName; }
  [[nodiscard]] int supports(OIIO::string_view feature) const override {
    return feature == "alpha";
  }

  bool open(const std::string& name, const OIIO::ImageSpec& spec, OpenMode /*mode*/) override {
    name_ = name;
    m_spec = spec;
    rows_ = 0;
    return Try([this] { ReadOld(); });
  }

  bool write_scanline(int y, int /*z*/, OIIO::TypeDesc format, const void* data,
                      OIIO::stride_t xstride) override {
    return Try([&] {
      Require(y == rows_++ && y < m_spec.height && !old_.empty(), "the rows came out of order");
      const auto* row =
          static_cast<const uint8_t*>(to_native_scanline(format, data, xstride, scratch_));
      new_.insert(new_.end(), row, row + m_spec.scanline_bytes());
    });
  }

  bool close() override {
    const bool done = old_.empty() || Try([this] { Replace(); });
    old_ = new_ = {};
    return done;
  }

 private:
  template <class Work>
  bool Try(const Work& work) {
    const bool done = Attempt(*this, work);
    if (!done) {
      std::fprintf(stderr, "%s. \"%s\" is left as it is: save under another name.\n",
                   geterror(false).c_str(), name_.c_str());
      errno = EPERM;  // Blender shows it.
    }
    return done;
  }

  static void Require(bool holds, const char* otherwise) {
    if (!holds) {
      throw std::runtime_error(otherwise);
    }
  }

  void ReadOld() {
    const Source source(name_, nullptr);
    Context context = ThreadedContext(threads());
    context.frames = 1;
    Decoder decoder = source.OpenDecoder(context);
    frame_ = decoder.named_frame();
    metadata_ = decoder.metadata();
    Require(IsColorImage(frame_) && frame_.channels[0].type == BELLEVUE_UINT8,
            "Blender would lose channels or precision");
    Require(!frame_.premultiplied, "Blender would lose premultiplied colour");
    Require(m_spec.width == static_cast<int>(frame_.width) &&
                m_spec.height == static_cast<int>(frame_.height),
            "Blender would write an image of another size");
    Require(m_spec.format == OIIO::TypeUInt8 && m_spec.nchannels >= 1 && m_spec.nchannels <= 4 &&
                m_spec.get_int_attribute(kUnassociatedAlpha) != 0,
            "Blender would write another kind of sample");
    Require(m_spec.nchannels >= 3 || frame_.channels.size() < 3, "Blender would lose the colour");
    old_ = Widened(frame_, decoder.ReadView(), /*colour=*/true, /*alpha=*/true);
  }

  void Replace() {
    Require(rows_ == m_spec.height, "the image is incomplete");
    const Frame given = ColorFrame(frame_.width, frame_.height, m_spec.nchannels, BELLEVUE_UINT8);
    const Pixels rgba = Widened(given, new_, /*colour=*/true, /*alpha=*/true);
    if (rgba == old_) {
      return;
    }
    Require(IsOpaque(old_) || !IsOpaque(rgba), "Blender would lose the alpha");
    const bool colour = given.channels.size() >= 3;
    Require(metadata_.icc.empty() || colour == (frame_.channels.size() >= 3),
            "its ICC profile is for grey, and Blender would write colour");
    const bool alpha = frame_.channels.size() % 2 == 0 || !IsOpaque(rgba);
    ForgetPixelDescriptions(metadata_);
    std::erase_if(metadata_.attachments, [](const Attachment& attachment) {
      return attachment.name == BELLEVUE_ATTACHMENT_TGA_RECORD ||
             attachment.name == BELLEVUE_ATTACHMENT_PNG_PIXEL_CHUNKS;
    });
    const Pixels file = Encode(
        Image(frame_.width, frame_.height, (colour ? 3 : 1) + (alpha ? 1 : 0)),
        Widened(given, new_, colour, alpha).data(), {}, metadata_, ThreadedContext(threads()));
    Sink sink(name_, nullptr);
    sink.Write(file.data(), file.size());
    sink.Close();
  }

  std::string name_;
  Frame frame_;
  Metadata metadata_;
  Pixels old_;  // As RGBA. Empty if no file is open.
  Pixels new_;
  int rows_ = 0;
  Pixels scratch_;
};

}  // namespace

std::unique_ptr<OIIO::ImageOutput> CreateBlenderOverwrite() {
  return std::make_unique<BlenderOverwrite>();
}

void KeepBlenderFloats(OIIO::ImageSpec& spec) {
  if (spec.get_string_attribute("dpx:Transfer") == "Linear") {
    spec.set_format(OIIO::TypeFloat);
    spec.erase_attribute("dpx:.*");
    spec.attribute("oiio:ColorSpace", "Linear");
  }
}

}  // namespace bellevue::oiio
