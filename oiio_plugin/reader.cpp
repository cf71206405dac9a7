#include "reader.h"

#include <OpenImageIO/imagebuf.h>
#include <bellevue/pixels.hpp>

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <vector>

#include "attributes.h"
#include "channels.h"
#include "colour.h"
#include "geometry_texts.h"
#include "options.h"
#include "stored.h"
#include "threads.h"

namespace bellevue::oiio {
namespace {

using OIIO::ImageSpec;

constexpr int kTileSide = 256;
// A thumbnail may be copied into an ordinary TGA, which has one byte for each side.
constexpr int kMaxThumbnailSide = 255;
constexpr ChannelRange kAllChannels{0, BELLEVUE_MAX_CHANNELS};

}  // namespace

int Reader::supports(OIIO::string_view feature) const {
  return feature == "ioproxy" || feature == "exif" || feature == "iptc" || feature == "thumbnail" ||
         feature == "arbitrary_metadata" || (feature == "mipmap" && mipmap_);
}

bool OwnInput::valid_file(const std::string& name) const {
  return IsBellevue(PeekHead(name, nullptr));
}

#if OIIO_VERSION >= 20500
bool OwnInput::valid_file(IOProxy* proxy) const {
  return proxy != nullptr && IsBellevue(PeekHead("", proxy));
}
#endif

bool OwnInput::open(const std::string& name, ImageSpec& spec) {
  return open(name, spec, ImageSpec());
}

bool Reader::open(const std::string& name, ImageSpec& spec, const ImageSpec& config) {
  const lock_guard guard(*this);
  ioproxy_retrieve_from_config(config);
  IOProxy* proxy = ioproxy();
  close();
  const bool opened = Attempt(*this, [&] {
    const std::vector<uint8_t> head = source_.emplace(name, proxy).Head();
    try {
      Load(config);
    } catch (const std::exception& failure) {
      // Failing here would hide the reason behind another reader's, or let the TGA reader show an
      // uncompressed file's subbands. One unreadable pixel stands in for the image instead.
      const bool hidden = TryingAllReaders(config) && !IsFirstChoiceFor(name);
      if (!IsBellevue(head) || !(hidden || HasOrdinaryTgaType(head))) {
        throw;
      }
      pyramid_.reset();
      failure_ = failure.what();
      m_spec = ImageSpec(1, 1, 3, OIIO::TypeDesc::UINT8);
      m_spec.attribute("bellevue:stored:error", failure_);
      ReportFailure(*this, failure_);  // oiiotool looks for it without reading.
    }
  });
  if (!opened) {
    close();
    return false;
  }
  spec = m_spec;
  return true;
}

void Reader::Load(const ImageSpec& config) {
  limits_ = RequestedLimits(config);
  decoder_threads_ = DecoderContext().threads;
  weigh_by_alpha_ = config.get_int_attribute("bellevue:weigh_by_alpha") != 0;
  const Decoder& decoder =
      pyramid_.emplace(source_->OpenDecoder(DecoderContext()), weigh_by_alpha_).decoder();
  const Frame& frame = pyramid_->frame();
  CheckHostLimits(frame);

  const Metadata metadata = decoder.metadata();
  multiplies_as_tga_ = MultipliesAsTga(metadata);
  m_spec = SpecFor(frame, metadata);
  DescribeSettings(decoder.settings(), m_spec);
  HideStoredFromOtherWriters(m_spec);
  if (const int alpha = m_spec.alpha_channel;
      alpha >= 0 && frame.channels[alpha].role == BELLEVUE_ROLE_ALPHA && !frame.premultiplied) {
    if (config.get_int_attribute(kUnassociatedAlpha) != 0) {
      m_spec.attribute(kUnassociatedAlpha, 1);
    } else {
      premultiplier_.emplace(frame, AlphaExponentIn(m_spec), multiplies_as_tga_);
    }
  }
  mipmap_ = config.get_int_attribute("bellevue:mipmap") != 0;
  if (mipmap_) {
    m_spec.tile_width = m_spec.tile_height = kTileSide;
    m_spec.tile_depth = 1;
    // Without these, the levels could not be copied to an OpenEXR texture.
    m_spec.attribute("textureformat", "Plain Texture");
    m_spec.attribute("openexr:roundingmode", 1);  // Up.
  }
  // Only on request, as ImageBuf decodes the thumbnail of every image that has these attributes.
  if (config.get_int_attribute("bellevue:thumbnail") != 0) {
    Decoder other = OpenDecoder();
    const Picture thumbnail = ShowThumbnail(other);
    m_spec.attribute("thumbnail_width", static_cast<int>(thumbnail.width));
    m_spec.attribute("thumbnail_height", static_cast<int>(thumbnail.height));
    m_spec.attribute("thumbnail_nchannels", static_cast<int>(thumbnail.channel_count));
  }
}

bool Reader::close() {
  const lock_guard guard(*this);
  pyramid_.reset();
  source_.reset();
  ioproxy_clear();
  failure_ = "no file is open";
  level_ = 0;
  mipmap_ = false;
  premultiplier_.reset();
  return true;
}

Context Reader::DecoderContext() const {
  Context context = ThreadedContext(threads());
  context.limits = limits_;
  context.frames = 1;
  return context;
}

const Source& Reader::source() const {
  if (!pyramid_) {
    throw std::runtime_error(failure_);
  }
  return *source_;
}

Decoder Reader::OpenDecoder() const { return source().OpenDecoder(DecoderContext()); }

int Reader::current_miplevel() const {
  const lock_guard guard(*this);
  return level_;
}

bool Reader::seek_subimage(int subimage, int level) {
  const lock_guard guard(*this);
  const int level_count = mipmap_ && pyramid_ ? pyramid_->level_count() : 1;
  if (subimage != 0 || level < 0 || level >= level_count) {
    return false;
  }
  if (level != level_) {
    level_ = level;
    ApplyWindows(pyramid_->LevelWindows(level), m_spec);
  }
  return true;
}

void Reader::PrepareToRead(int subimage, int level) {
  if (!pyramid_) {
    throw std::runtime_error(failure_);
  }
  if (!seek_subimage(subimage, level)) {
    throw std::runtime_error("there is no subimage " + std::to_string(subimage) +
                             " with MIP level " + std::to_string(level));
  }
  // Applications usually call threads() after open().
  if (const int wanted = DecoderContext().threads; wanted != decoder_threads_) {
    pyramid_.emplace(OpenDecoder(), weigh_by_alpha_);
    decoder_threads_ = wanted;
  }
}

ChannelRange Reader::CheckedChannels(ChannelRange channels) const {
  if (channels.begin < 0 || channels.begin >= m_spec.nchannels) {
    throw std::runtime_error("there is no channel " + std::to_string(channels.begin));
  }
  return {channels.begin, std::clamp(channels.end, channels.begin + 1, m_spec.nchannels)};
}

// The base class would decode into a buffer of its own and copy from there.
bool Reader::read_scanlines(int subimage, int level, int ybegin, int yend, int z, int chbegin,
                            int chend, OIIO::TypeDesc format, void* data, OIIO::stride_t xstride,
                            OIIO::stride_t ystride) {
  const ImageSpec size = spec_dimensions(subimage, level);
  if (size.undefined() || chbegin < 0 || chbegin >= size.nchannels) {
    return ReadRows(subimage, level, ybegin, yend, {chbegin, chend}, data, 0);  // It says why not.
  }
  chend = std::clamp(chend, chbegin + 1, size.nchannels);
  const auto pixel_bytes = static_cast<OIIO::stride_t>(size.pixel_bytes(chbegin, chend, true));
  const OIIO::stride_t row_bytes = pixel_bytes * size.width;
  const OIIO::stride_t stride = ystride == OIIO::AutoStride ? row_bytes : ystride;
  bool as_stored = (stride >= row_bytes || stride <= -row_bytes) &&
                   (xstride == OIIO::AutoStride || xstride == pixel_bytes);
  for (int c = chbegin; c < chend && format != OIIO::TypeUnknown; ++c) {
    as_stored = as_stored && size.channelformat(c) == format;
  }
  if (as_stored) {
    return ReadRows(subimage, level, ybegin, yend, {chbegin, chend}, data, stride);
  }
  return ImageInput::read_scanlines(subimage, level, ybegin, yend, z, chbegin, chend, format, data,
                                    xstride, ystride);
}

bool Reader::read_native_scanline(int subimage, int level, int y, int /*z*/, void* data) {
  return ReadRows(subimage, level, y, y + 1, kAllChannels, data, 0);
}

bool Reader::read_native_scanlines(int subimage, int level, int ybegin, int yend, int /*z*/,
                                   void* data) {
  return ReadRows(subimage, level, ybegin, yend, kAllChannels, data, 0);
}

bool Reader::read_native_scanlines(int subimage, int level, int ybegin, int yend, int /*z*/,
                                   int chbegin, int chend, void* data) {
  return ReadRows(subimage, level, ybegin, yend, {chbegin, chend}, data, 0);
}

// A stride of 0 means tightly packed.
bool Reader::ReadRows(int subimage, int level, int ybegin, int yend, ChannelRange channels,
                      void* data, ptrdiff_t stride) {
  const lock_guard guard(*this);
  return Attempt(*this, [&] {
    PrepareToRead(subimage, level);
    const int bottom = m_spec.y + m_spec.height;
    if (ybegin < m_spec.y || ybegin >= bottom || yend < ybegin) {
      throw std::runtime_error("scanline " + std::to_string(ybegin) + " is outside the image");
    }
    channels = CheckedChannels(channels);
    const size_t row_bytes = m_spec.pixel_bytes(channels.begin, channels.end, true) * m_spec.width;
    ReadArea(level,
             MakeRectangle(0, ybegin - m_spec.y, m_spec.width, std::min(yend, bottom) - ybegin),
             channels, static_cast<uint8_t*>(data),
             stride != 0 ? stride : static_cast<ptrdiff_t>(row_bytes));
  });
}

// The base class would read every channel, unless the tiles are whole and of the stored types.
bool Reader::read_tiles(int subimage, int level, int xbegin, int xend, int ybegin, int yend,
                        int zbegin, int zend, int chbegin, int chend, OIIO::TypeDesc format,
                        void* data, OIIO::stride_t xstride, OIIO::stride_t ystride,
                        OIIO::stride_t zstride) {
  ImageSpec size = spec_dimensions(subimage, level);
  chend = std::min(chend, size.nchannels);
  if (chbegin < 0 || chend <= chbegin || chend - chbegin == size.nchannels || xend <= xbegin ||
      yend <= ybegin || !size.valid_tile_range(xbegin, xend, ybegin, yend, zbegin, zend)) {
    return ImageInput::read_tiles(subimage, level, xbegin, xend, ybegin, yend, zbegin, zend,
                                  chbegin, chend, format, data, xstride, ystride, zstride);
  }
  const int width = xend - xbegin;
  const int height = yend - ybegin;
  const size_t pixel_bytes = size.pixel_bytes(chbegin, chend, true);
  std::vector<uint8_t> stored(pixel_bytes * width * height);
  if (!read_native_tiles(subimage, level, xbegin, xend, ybegin, yend, zbegin, zend, chbegin, chend,
                         stored.data())) {
    return false;
  }
  const bool native = format == OIIO::TypeUnknown;
  if (xstride == OIIO::AutoStride) {
    xstride = static_cast<OIIO::stride_t>(native ? pixel_bytes : format.size() * (chend - chbegin));
  }
  const uint8_t* from = stored.data();
  auto* to = static_cast<uint8_t*>(data);
  for (int c = chbegin; c < chend; ++c) {
    const OIIO::TypeDesc type = size.channelformat(c);
    const OIIO::TypeDesc wanted = native ? type : format;
    OIIO::convert_image(1, width, height, 1, from, type, static_cast<OIIO::stride_t>(pixel_bytes),
                        static_cast<OIIO::stride_t>(pixel_bytes * width), OIIO::AutoStride, to,
                        wanted, xstride, ystride == OIIO::AutoStride ? xstride * width : ystride,
                        OIIO::AutoStride);
    from += type.size();
    to += wanted.size();
  }
  return true;
}

bool Reader::read_native_tile(int subimage, int level, int x, int y, int z, void* data) {
  return read_native_tiles(subimage, level, x, x + kTileSide, y, y + kTileSide, z, z + 1,
                           kAllChannels.begin, kAllChannels.end, data);
}

bool Reader::read_native_tiles(int subimage, int level, int xbegin, int xend, int ybegin, int yend,
                               int /*zbegin*/, int /*zend*/, int chbegin, int chend, void* data) {
  const lock_guard guard(*this);
  return Attempt(*this, [&] {
    PrepareToRead(subimage, level);
    if (!mipmap_ || !m_spec.roi().contains(xbegin, ybegin) || xend <= xbegin || yend <= ybegin) {
      throw std::runtime_error("there is no tile at " + std::to_string(xbegin) + ", " +
                               std::to_string(ybegin));
    }
    const ChannelRange channels = CheckedChannels({chbegin, chend});
    const size_t stride = m_spec.pixel_bytes(channels.begin, channels.end, true) * (xend - xbegin);
    const int left = xbegin - m_spec.x;
    const int top = ybegin - m_spec.y;
    std::memset(data, 0, stride * (yend - ybegin));  // Edge tiles reach past the image.
    ReadArea(level,
             MakeRectangle(left, top, std::min(xend - xbegin, m_spec.width - left),
                           std::min(yend - ybegin, m_spec.height - top)),
             channels, static_cast<uint8_t*>(data), static_cast<ptrdiff_t>(stride));
  });
}

Picture Reader::ShowThumbnail(Decoder& decoder) const {
  Look look;
  look.layout = BELLEVUE_LAYOUT_OWN;
  look.type = BELLEVUE_TYPE_OWN;
  look.alpha = BELLEVUE_ALPHA_AS_STORED;
  look.curve = BELLEVUE_CURVE_AS_STORED;
  look.fit_side = kMaxThumbnailSide;
  look.fit = BELLEVUE_FIT_WITHIN;
  look.weigh_by_alpha = weigh_by_alpha_ ? 1 : 0;
  return decoder.Show(look);
}

bool Reader::get_thumbnail(OIIO::ImageBuf& thumbnail, int subimage) {
  const lock_guard guard(*this);
  return Attempt(*this, [&] {
    PrepareToRead(subimage, level_);
    Decoder decoder = OpenDecoder();
    const Picture picture = ShowThumbnail(decoder);
    const Frame shown =
        ColorFrame(picture.width, picture.height, picture.channel_count, picture.type);
    ImageSpec spec = BareSpec(shown, {});
    for (const char* name : {"oiio:ColorSpace", "Orientation", kUnassociatedAlpha}) {
      if (const OIIO::ParamValue* attribute = m_spec.find_attribute(name)) {
        spec.extra_attribs.push_back(*attribute);
      }
    }
    OIIO::ImageBuf decoded(spec);
    auto* pixels = static_cast<uint8_t*>(decoded.localpixels());
    decoder.ReadRows(0, shown.height, pixels);
    if (premultiplier_ && spec.alpha_channel >= 0) {
      Premultiplier(shown, AlphaExponentIn(m_spec), multiplies_as_tga_)
          .Apply({0, spec.nchannels}, {0, 0, shown.width, shown.height}, pixels,
                 decoded.scanline_stride(), 1);
    }
    thumbnail.swap(decoded);
  });
}

void Reader::ReadArea(int level, const Rectangle& area, ChannelRange channels, uint8_t* pixels,
                      ptrdiff_t stride) {
  if (!premultiplier_) {
    pyramid_->Read(level, area, channels, pixels, stride);
    return;
  }
  const ChannelRange needed = premultiplier_->Needed(channels);
  std::vector<uint8_t> wider;
  // A batch at a time, while its pixels are still in the cache.
  for (uint32_t done = 0; done < area.height;) {
    Rectangle strip = area;
    strip.y += done;
    const uint32_t batch = pyramid_->decoder().batch_rows();
    strip.height = std::min(area.height - done, batch - strip.y % batch);
    uint8_t* rows = pixels + done * stride;
    if (needed == channels) {
      pyramid_->Read(level, strip, channels, rows, stride);
      premultiplier_->Apply(channels, strip, rows, stride, decoder_threads_);
    } else {
      const Frame part{strip.width, strip.height, PartOf(pyramid_->frame(), needed).channels};
      const auto row_bytes = static_cast<ptrdiff_t>(part.row_bytes());
      wider.resize(part.size_bytes());
      pyramid_->Read(level, strip, needed, wider.data(), row_bytes);
      premultiplier_->Apply(needed, strip, wider.data(), row_bytes, decoder_threads_);
      const ChannelRange kept{channels.begin - needed.begin, channels.end - needed.begin};
      Converter(part, {}, {SelectionOf(part, kept)})
          .Run(wider.data(), rows, strip.width, strip.height, row_bytes, stride);
    }
    done += strip.height;
  }
}

}  // namespace bellevue::oiio
