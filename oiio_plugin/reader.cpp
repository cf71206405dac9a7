#include "reader.h"

#include <OpenImageIO/imagebuf.h>
#include <bellevue/pixels.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <stdexcept>
#include <vector>

#include "attributes.h"
#include "options.h"
#include "stored.h"
#include "threads.h"

namespace bellevue::oiio {
namespace {

using OIIO::ImageSpec;

constexpr int kTileSide = 256;
constexpr uint32_t kPixelsPerTask = 1 << 17;  // Fewer are not worth a thread.
// A thumbnail may be copied into an ordinary TGA, which has one byte for each side.
constexpr int kMaxThumbnailSide = 255;

}  // namespace

int Reader::supports(OIIO::string_view feature) const {
  return feature == "ioproxy" || feature == "exif" || feature == "iptc" || feature == "thumbnail" ||
         (feature == "mipmap" && mipmap_);
}

bool Reader::valid_file(const std::string& name) const {
  return IsBellevue(PeekHead(name, nullptr));
}

#if OIIO_VERSION >= 20500
bool Reader::valid_file(IOProxy* proxy) const {
  return proxy != nullptr && IsBellevue(PeekHead("", proxy));
}
#endif

bool Reader::open(const std::string& name, ImageSpec& spec) {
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
      m_spec = full_size_ = ImageSpec(1, 1, 3, OIIO::TypeDesc::UINT8);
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
  const Decoder& decoder = pyramid_.emplace(source_->OpenDecoder(DecoderContext())).decoder();
  CheckHostLimits(decoder.image());

  m_spec = SpecFor(decoder.image(), decoder.metadata());
  DescribeSettings(decoder.settings(), m_spec);
  HideStoredFromOtherWriters(m_spec);
  gamma_ = m_spec.get_float_attribute("oiio:Gamma", 1);
  if (!std::isfinite(gamma_) || gamma_ <= 0) {
    gamma_ = 1;
  }
  if (EndsInAlpha(m_spec) && decoder.image().premultiplied == 0) {
    premultiply_ = config.get_int_attribute(kUnassociatedAlpha) == 0;
    if (!premultiply_) {
      m_spec.attribute(kUnassociatedAlpha, 1);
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
    const Image thumbnail = pyramid_->LevelImage(ThumbnailLevel());
    m_spec.attribute("thumbnail_width", static_cast<int>(thumbnail.width));
    m_spec.attribute("thumbnail_height", static_cast<int>(thumbnail.height));
    m_spec.attribute("thumbnail_nchannels", m_spec.nchannels);
  }
  full_size_.copy_dimensions(m_spec);
}

bool Reader::close() {
  const lock_guard guard(*this);
  pyramid_.reset();
  source_.reset();
  ioproxy_clear();
  failure_ = "no file is open";
  level_ = 0;
  mipmap_ = false;
  premultiply_ = false;
  return true;
}

Context Reader::DecoderContext() const {
  Context context = ThreadedContext(threads());
  context.limits = limits_;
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
    m_spec.x = full_size_.x >> level;
    m_spec.y = full_size_.y >> level;
    m_spec.width = ReduceSide(full_size_.width, level);
    m_spec.height = ReduceSide(full_size_.height, level);
    m_spec.full_x = full_size_.full_x >> level;
    m_spec.full_y = full_size_.full_y >> level;
    m_spec.full_width = ReduceSide(full_size_.full_width, level);
    m_spec.full_height = ReduceSide(full_size_.full_height, level);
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
    pyramid_.emplace(OpenDecoder());
    decoder_threads_ = wanted;
  }
}

// The base class would decode into a buffer of its own and copy from there.
bool Reader::read_scanlines(int subimage, int level, int ybegin, int yend, int z, int chbegin,
                            int chend, OIIO::TypeDesc format, void* data, OIIO::stride_t xstride,
                            OIIO::stride_t ystride) {
  const ImageSpec size = spec_dimensions(subimage, level);
  const auto row_bytes = static_cast<OIIO::stride_t>(size.scanline_bytes());
  const OIIO::stride_t stride = ystride == OIIO::AutoStride ? row_bytes : ystride;
  const bool as_stored =
      (format == size.format || format == OIIO::TypeUnknown) && chbegin == 0 &&
      chend >= size.nchannels && (stride >= row_bytes || stride <= -row_bytes) &&
      (xstride == OIIO::AutoStride || xstride == static_cast<OIIO::stride_t>(size.pixel_bytes()));
  if (as_stored || size.undefined()) {
    return ReadRows(subimage, level, ybegin, yend, data, stride);
  }
  return ImageInput::read_scanlines(subimage, level, ybegin, yend, z, chbegin, chend, format, data,
                                    xstride, ystride);
}

bool Reader::read_native_scanline(int subimage, int level, int y, int z, void* data) {
  return read_native_scanlines(subimage, level, y, y + 1, z, data);
}

bool Reader::read_native_scanlines(int subimage, int level, int ybegin, int yend, int /*z*/,
                                   void* data) {
  const auto row_bytes = static_cast<ptrdiff_t>(spec_dimensions(subimage, level).scanline_bytes());
  return ReadRows(subimage, level, ybegin, yend, data, row_bytes);
}

bool Reader::ReadRows(int subimage, int level, int ybegin, int yend, void* data, ptrdiff_t stride) {
  const lock_guard guard(*this);
  return Attempt(*this, [&] {
    PrepareToRead(subimage, level);
    const int bottom = m_spec.y + m_spec.height;
    if (ybegin < m_spec.y || ybegin >= bottom || yend < ybegin) {
      throw std::runtime_error("scanline " + std::to_string(ybegin) + " is outside the image");
    }
    ReadArea(level,
             MakeRectangle(0, ybegin - m_spec.y, m_spec.width, std::min(yend, bottom) - ybegin),
             static_cast<uint8_t*>(data), stride);
  });
}

bool Reader::read_native_tile(int subimage, int level, int x, int y, int /*z*/, void* data) {
  const lock_guard guard(*this);
  return Attempt(*this, [&] {
    PrepareToRead(subimage, level);
    if (!mipmap_ || !m_spec.roi().contains(x, y)) {
      throw std::runtime_error("there is no tile at " + std::to_string(x) + ", " +
                               std::to_string(y));
    }
    const int left = x - m_spec.x;
    const int top = y - m_spec.y;
    std::memset(data, 0, m_spec.tile_bytes());  // Edge tiles reach past the image.
    ReadArea(level,
             MakeRectangle(left, top, std::min(kTileSide, m_spec.width - left),
                           std::min(kTileSide, m_spec.height - top)),
             static_cast<uint8_t*>(data), static_cast<ptrdiff_t>(kTileSide * m_spec.pixel_bytes()));
  });
}

int Reader::ThumbnailLevel() const {
  return std::countr_zero(ScaleToFit(pyramid_->decoder().image(), kMaxThumbnailSide,
                                     BELLEVUE_FIT_WITHIN, BELLEVUE_MAX_SIDE));
}

bool Reader::get_thumbnail(OIIO::ImageBuf& thumbnail, int subimage) {
  const lock_guard guard(*this);
  return Attempt(*this, [&] {
    PrepareToRead(subimage, level_);
    const int level = ThumbnailLevel();
    const Image image = pyramid_->LevelImage(level);
    ImageSpec spec(static_cast<int>(image.width), static_cast<int>(image.height), m_spec.nchannels,
                   m_spec.format);
    spec.channelnames = m_spec.channelnames;
    spec.alpha_channel = m_spec.alpha_channel;
    for (const char* name : {"oiio:ColorSpace", "Orientation", kUnassociatedAlpha}) {
      if (const OIIO::ParamValue* attribute = m_spec.find_attribute(name)) {
        spec.extra_attribs.push_back(*attribute);
      }
    }
    OIIO::ImageBuf decoded(spec);
    ReadArea(level, {0, 0, image.width, image.height}, static_cast<uint8_t*>(decoded.localpixels()),
             static_cast<ptrdiff_t>(image.row_bytes()));
    thumbnail.swap(decoded);
  });
}

void Reader::ReadArea(int level, const Rectangle& area, uint8_t* pixels, ptrdiff_t stride) {
  if (!premultiply_) {
    pyramid_->Read(level, area, pixels, stride);
    return;
  }
  // A batch at a time, while its pixels are still in the cache.
  const Decoder& decoder = pyramid_->decoder();
  for (uint32_t done = 0; done < area.height;) {
    Rectangle strip = area;
    strip.y += done;
    const uint32_t batch = decoder.batch_rows();
    strip.height = std::min(area.height - done, batch - strip.y % batch);
    pyramid_->Read(level, strip, pixels + done * stride, stride);
    PremultiplyRows(strip, pixels + done * stride, stride);
    done += strip.height;
  }
}

void Reader::PremultiplyRows(const Rectangle& area, uint8_t* pixels, ptrdiff_t stride) const {
  Image image = pyramid_->decoder().image();
  image.width = area.width;
  const uint32_t task_rows = (kPixelsPerTask - 1) / area.width + 1;
  RunTasks(decoder_threads_, (area.height - 1) / task_rows + 1, [&](uint32_t task) {
    const uint32_t top = task * task_rows;
    // Rounded as by OpenImageIO's TGA reader, so that idiff finds no difference between the two.
    Premultiply(image, pixels + top * stride, std::min(task_rows, area.height - top), stride,
                BELLEVUE_ROUND_DOWN, gamma_);
  });
}

}  // namespace bellevue::oiio
