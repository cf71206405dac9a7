#include "writer.h"

#include <algorithm>
#include <cstdio>
#include <stdexcept>
#include <tuple>

#include "attributes.h"
#include "channels.h"
#include "options.h"
#include "reader.h"
#include "samples.h"
#include "threads.h"

namespace bellevue::oiio {
namespace {

using OIIO::AutoStride;
using OIIO::ImageSpec;
using OIIO::stride_t;
using OIIO::TypeDesc;

// Rows converted to the file's sample type at a time, which bounds the scratch memory.
constexpr int kConversionRows = 32;

void CheckShape(const ImageSpec& spec) {
  if (spec.deep || spec.depth > 1) {
    throw std::runtime_error(std::string(spec.deep ? "deep" : "volume") +
                             " images are not supported");
  }
  if (spec.width < 1 || spec.height < 1) {
    throw std::runtime_error("an image must be at least 1x1, not " + std::to_string(spec.width) +
                             "x" + std::to_string(spec.height));
  }
  if (spec.nchannels < 1 || spec.nchannels > BELLEVUE_MAX_CHANNELS) {
    throw std::runtime_error("an image has 1 to " + std::to_string(BELLEVUE_MAX_CHANNELS) +
                             " channels, not " + std::to_string(spec.nchannels));
  }
}

bool operator==(const Metadata& a, const Metadata& b) {
  const auto same = [](const Attachment& one, const Attachment& other) {
    return one.name == other.name && one.bytes == other.bytes;
  };
  return std::tie(a.icc, a.exif, a.xmp, a.color_space, a.texts, a.orientation) ==
             std::tie(b.icc, b.exif, b.xmp, b.color_space, b.texts, b.orientation) &&
         std::ranges::equal(a.attachments, b.attachments, same);
}

void CopyBytes(const Source& source, Sink& sink) {
  std::vector<uint8_t> piece(size_t{1} << 20);
  for (uint64_t offset = 0; offset < source.size(); offset += piece.size()) {
    const size_t size = std::min<uint64_t>(piece.size(), source.size() - offset);
    source.Read(offset, piece.data(), size);
    sink.Write(piece.data(), size);
  }
}

}  // namespace

int Writer::supports(OIIO::string_view feature) const {
  return feature == "alpha" || feature == "ioproxy" || feature == "exif" || feature == "iptc" ||
         feature == "origin" || feature == "negativeorigin" || feature == "displaywindow" ||
         feature == "random_access" || feature == "nchannels" || feature == "channelformats" ||
         feature == "arbitrary_metadata";
}

bool Writer::open(const std::string& name, const ImageSpec& spec, OpenMode mode) {
  if (mode != Create) {
    ReportFailure(*this, "a file holds one image, without subimages or stored MIP levels");
    return false;
  }
  ioproxy_retrieve_from_config(spec);
  IOProxy* proxy = ioproxy();
  ioproxy_clear();
  state_ = State::kClosed;
  sink_.reset();
  return Attempt(*this, [&] {
    Configure(spec);
    CreateEncoder();
    sink_.emplace(name, proxy);
    ReportLossyLayers(frame_, settings_.value_or(Settings()));
    rows_ = RowQueue(frame_);
    state_ = State::kWriting;
  });
}

void Writer::Configure(const ImageSpec& spec) {
  CheckShape(spec);
  settings_ = RequestedSettings(spec);
  requested_ = spec;
  frame_ = FrameFor(spec, settings_.value_or(Settings()));
  may_round_ =
      IsWiderThanStored(spec.format) || std::ranges::any_of(spec.channelformats, IsWiderThanStored);
  metadata_ = MetadataOf(spec, frame_);
  ReportWidenedIds(spec, frame_);

  m_spec = spec;
  m_spec.depth = 1;
  ApplySampleTypes(frame_, m_spec);
  // It scales the dither.
  m_spec.attribute("oiio:BitsPerSample", static_cast<int>(8 * m_spec.format.size()));
  limits_ = RequestedLimits(m_spec);
}

void Writer::CreateEncoder() {
  Context context = ThreadedContext(threads());
  context.limits = limits_;
  encoder_threads_ = context.threads;
  const auto write = [this](const void* data, size_t size) { sink_->Write(data, size); };
  encoder_ = Encoder::OfFrame(frame_, write, settings_.value_or(Settings()), metadata_, context);
}

bool Writer::close() {
  if (state_ == State::kWriting) {
    state_ = State::kFailed;
    failure_ = "the file was closed with only " + std::to_string(rows_.rows_encoded()) + " of " +
               std::to_string(frame_.height) + " rows complete";
  }
  const bool failed = state_ == State::kFailed;
  if (failed) {
    ReportFailure(*this, failure_);
  }
  encoder_.reset();
  sink_.reset();
  rows_ = RowQueue();
  state_ = State::kClosed;
  return !failed;
}

// Runs a step of writing. After one has failed, the file cannot be completed.
template <class Work>
bool Writer::Advance(const Work& work) {
  return Attempt(*this, [&] {
    if (state_ != State::kWriting) {
      throw std::runtime_error(state_ == State::kFailed     ? failure_
                               : state_ == State::kComplete ? "every pixel is already written"
                                                            : "no file is open");
    }
    try {
      work();
    } catch (const std::exception& failure) {
      state_ = State::kFailed;
      failure_ = failure.what();
      throw;
    }
  });
}

bool Writer::write_scanline(int y, int z, TypeDesc format, const void* data, stride_t xstride) {
  return write_scanlines(y, y + 1, z, format, data, xstride, AutoStride);
}

bool Writer::write_scanlines(int ybegin, int yend, int /*z*/, TypeDesc format, const void* data,
                             stride_t xstride, stride_t ystride) {
  return Advance([&] {
    WriteArea({m_spec.x, m_spec.x + m_spec.width, ybegin, yend}, format, data, xstride, ystride);
  });
}

bool Writer::write_tile(int x, int y, int z, TypeDesc format, const void* data, stride_t xstride,
                        stride_t ystride, stride_t zstride) {
  return write_tiles(x, x + m_spec.tile_width, y, y + m_spec.tile_height, z, z + 1, format, data,
                     xstride, ystride, zstride);
}

bool Writer::write_tiles(int xbegin, int xend, int ybegin, int yend, int /*zbegin*/, int /*zend*/,
                         TypeDesc format, const void* data, stride_t xstride, stride_t ystride,
                         stride_t /*zstride*/) {
  return Advance([&] {
    if (m_spec.tile_width < 1 || m_spec.tile_height < 1) {
      throw std::runtime_error("tiles were written to an image opened without a tile size");
    }
    WriteArea({xbegin, xend, ybegin, yend}, format, data, xstride, ystride);
  });
}

void Writer::WriteArea(OIIO::ROI area, const TypeDesc& format, const void* data, stride_t xstride,
                       stride_t ystride) {
  if (!m_spec.roi().contains(area.xbegin, area.ybegin, m_spec.z) || area.width() < 1 ||
      area.height() < 0) {
    throw std::runtime_error("pixel " + std::to_string(area.xbegin) + ", " +
                             std::to_string(area.ybegin) + " is outside the image");
  }
  const bool mixed = !m_spec.channelformats.empty();
  const bool native = format == OIIO::TypeUnknown || (format == m_spec.format && !mixed);
  const auto pixel_bytes = static_cast<stride_t>(frame_.pixel_bytes());
  if (native && xstride == AutoStride) {
    xstride = pixel_bytes;
  }
  stride_t zstride = AutoStride;
  ImageSpec::auto_stride(xstride, ystride, zstride, format, m_spec.nchannels, area.width(), 1);
  // Edge tiles reach past the image.
  const int width = std::min(area.xend, m_spec.x + m_spec.width) - area.xbegin;
  const int height = std::min(area.yend, m_spec.y + m_spec.height) - area.ybegin;
  const int left = area.xbegin - m_spec.x;
  const int top = area.ybegin - m_spec.y;

  if (native && xstride == pixel_bytes && std::max(ystride, -ystride) >= width * pixel_bytes) {
    Add(MakeRectangle(left, top, width, height), data, ystride);
    return;
  }
  const auto dither = static_cast<unsigned>(m_spec.get_int_attribute("oiio:dither"));
  for (int y = 0; y < height; y += kConversionRows) {
    const int rows = std::min(kConversionRows, height - y);
    const Rectangle strip = MakeRectangle(left, top + y, width, rows);
    const char* given = static_cast<const char*>(data) + y * ystride;
    if (native) {  // OpenImageIO cannot gather pixels of mixed types.
      scratch_.resize(pixel_bytes * width * rows);
      OIIO::copy_image(1, width, rows, 1, given, pixel_bytes, xstride, ystride, AutoStride,
                       scratch_.data(), pixel_bytes, width * pixel_bytes, AutoStride);
      Add(strip, scratch_.data(), width * pixel_bytes);
      continue;
    }
    const void* converted =
        to_native_rectangle(0, width, 0, rows, 0, 1, format, given, xstride, ystride, AutoStride,
                            scratch_, dither, area.xbegin, area.ybegin + y);
    if (may_round_ && IsWiderThanStored(format)) {
      ReportRounding(format, given, xstride, ystride, converted, strip);
    }
    Add(strip, converted, width * pixel_bytes);
  }
}

// OpenImageIO has no warnings, and an error would fail programs that have always written doubles.
void Writer::ReportRounding(const TypeDesc& format, const void* given, stride_t xstride,
                            stride_t ystride, const void* stored, const Rectangle& area) {
  const auto size = static_cast<stride_t>(format.size());
  const auto width = static_cast<int>(area.width);
  const auto height = static_cast<int>(area.height);
  std::vector<uint8_t> before(size * width * height);
  std::vector<uint8_t> after(before.size());
  for (int c = 0; c < m_spec.nchannels && may_round_; ++c) {
    if (!IsWiderThanStored(requested_.channelformat(c))) {
      continue;
    }
    OIIO::copy_image(1, width, height, 1, static_cast<const char*>(given) + c * size, size, xstride,
                     ystride, AutoStride, before.data(), size, size * width, AutoStride);
    OIIO::convert_image(1, width, height, 1, static_cast<const char*>(stored) + frame_.offset(c),
                        TypeDesc::FLOAT, static_cast<stride_t>(frame_.pixel_bytes()), AutoStride,
                        AutoStride, after.data(), format, AutoStride, AutoStride, AutoStride);
    if (before != after) {
      std::fprintf(stderr, "Bellevue: the format has no %s, so samples are rounded to float\n",
                   format.c_str());
      may_round_ = false;
    }
  }
}

void Writer::Add(const Rectangle& area, const void* pixels, ptrdiff_t stride) {
  // Applications may call threads() after open().
  if (rows_.untouched() && encoder_threads_ != ThreadedContext(threads()).threads) {
    CreateEncoder();
  }
  rows_.Add(area, static_cast<const uint8_t*>(pixels), stride, *encoder_);
  if (rows_.rows_encoded() == frame_.height) {
    encoder_->Finish();
    Complete();
  }
}

void Writer::Complete() {
  sink_->Close();
  state_ = State::kComplete;
}

bool Writer::copy_image(OIIO::ImageInput* input) {
  if (input == nullptr) {
    return ImageOutput::copy_image(input);
  }
  const ImageSpec& theirs = input->spec();
  if (theirs.width != m_spec.width || theirs.height != m_spec.height || theirs.depth > 1 ||
      theirs.nchannels != m_spec.nchannels) {
    return ImageOutput::copy_image(input);  // It says what differs.
  }
  if (!theirs.channelformats.empty() && theirs.channelformats != m_spec.channelformats) {
    return CopyConverted(*input);
  }
  const Reader* reader = FindReader(input);
  if (reader == nullptr || !rows_.untouched()) {
    return ImageOutput::copy_image(input);
  }
  const OIIO::ImageInput::lock_guard guard(*reader);
  if (reader->current_miplevel() != 0 || theirs.format != m_spec.format ||
      theirs.channelformats != m_spec.channelformats ||
      EndsInAlpha(theirs) != EndsInAlpha(m_spec) ||
      (theirs.alpha_channel != m_spec.alpha_channel && !EndsInAlpha(theirs))) {
    return ImageOutput::copy_image(input);
  }
  return Advance([&] { CopyFrom(*reader); });
}

// The base class would hand over mixed types as they are, whatever this file's are.
bool Writer::CopyConverted(OIIO::ImageInput& input) {
  const ImageSpec& theirs = input.spec();
  ImageSpec given = m_spec;
  if (given.format == TypeDesc::UINT8 && given.get_int_attribute("oiio:dither") != 0) {
    given.set_format(TypeDesc::FLOAT);  // Only that is dithered.
  }
  std::vector<uint8_t> pixels;
  const bool read = Advance([&] {
    std::vector<uint8_t> source(theirs.image_bytes(true));
    if (!input.read_image(input.current_subimage(), input.current_miplevel(), 0, m_spec.nchannels,
                          TypeDesc::UNKNOWN, source.data())) {
      throw std::runtime_error(input.geterror());
    }
    pixels.resize(given.image_bytes(true));
    const auto from = static_cast<OIIO::stride_t>(theirs.pixel_bytes(true));
    const auto to = static_cast<OIIO::stride_t>(given.pixel_bytes(true));
    // Each by itself, since a channel that keeps its type must not pass through float.
    for (int c = 0; c < m_spec.nchannels; ++c) {
      OIIO::convert_image(1, m_spec.width, m_spec.height, 1,
                          &source[theirs.pixel_bytes(0, c, true)], theirs.channelformat(c), from,
                          from * m_spec.width, OIIO::AutoStride,
                          &pixels[given.pixel_bytes(0, c, true)], given.channelformat(c), to,
                          to * m_spec.width, OIIO::AutoStride);
    }
  });
  return read && write_image(given.channelformats.empty() ? given.format : OIIO::TypeUnknown,
                             pixels.data());
}

// Takes the pixels as stored, since premultiplying them on the way would lose colour. If nothing is
// to change, the very bytes are copied, so that a lossy file does not grow.
void Writer::CopyFrom(const Reader& reader) {
  Decoder decoder = reader.OpenDecoder();
  ImageSpec original = reader.spec();
  if (metadata_.orientation == 1 && original.find_attribute("Orientation") == nullptr) {
    original.attribute("Orientation", 1);  // iconvert spells out the default.
  }
  const Frame as_read = FrameFor(original, Settings());
  const bool unchanged =
      !settings_ && HaveSameChannels(frame_, as_read) && metadata_ == MetadataOf(original, as_read);
  frame_.premultiplied = decoder.frame().premultiplied;
  CreateEncoder();

  const uint32_t batch = std::min(decoder.batch_rows(), frame_.height);
  std::vector<uint8_t> pixels(batch * frame_.row_bytes());
  for (uint32_t y = 0; y < frame_.height; y += batch) {
    const uint32_t rows = std::min(batch, frame_.height - y);
    decoder.ReadRows(y, rows, pixels.data());  // Also finds damage that must not be copied.
    if (!unchanged) {
      Add({0, y, frame_.width, rows}, pixels.data(), static_cast<ptrdiff_t>(frame_.row_bytes()));
    }
  }
  if (unchanged) {
    CopyBytes(reader.source(), *sink_);
    Complete();
  }
}

}  // namespace bellevue::oiio
