#include "writer.h"

#include <algorithm>
#include <stdexcept>
#include <tuple>

#include "attributes.h"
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
    throw std::runtime_error("deep and volume images are not supported");
  }
  if (spec.width < 1 || spec.height < 1) {
    throw std::runtime_error("an image must be at least 1x1, not " + std::to_string(spec.width) +
                             "x" + std::to_string(spec.height));
  }
  if (spec.nchannels < 1 || spec.nchannels > 4) {
    throw std::runtime_error("an image has 1 to 4 channels, not " + std::to_string(spec.nchannels));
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
         feature == "random_access";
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
    rows_ = RowQueue(image_);
    state_ = State::kWriting;
  });
}

void Writer::Configure(const ImageSpec& spec) {
  CheckShape(spec);
  settings_ = RequestedSettings(spec);
  image_ = Image(spec.width, spec.height, spec.nchannels);
  ChooseSampleType(spec.format, settings_.value_or(Settings()).profile, image_);

  m_spec = spec;
  m_spec.depth = 1;
  m_spec.set_format(SampleType(image_));
  m_spec.attribute("oiio:BitsPerSample", static_cast<int>(image_.bits));  // It scales the dither.

  // Pixels are stored as they come, and the file records what kind of alpha that is.
  image_.premultiplied = EndsInAlpha(spec) && spec.get_int_attribute(kUnassociatedAlpha) == 0;
  metadata_ = MetadataOf(m_spec);
  limits_ = RequestedLimits(m_spec);
}

void Writer::CreateEncoder() {
  Context context = ThreadedContext(threads());
  context.limits = limits_;
  encoder_threads_ = context.threads;
  const auto write = [this](const void* data, size_t size) { sink_->Write(data, size); };
  encoder_.emplace(image_, write, settings_.value_or(Settings()), metadata_, context);
}

bool Writer::close() {
  if (state_ == State::kWriting) {
    state_ = State::kFailed;
    failure_ = "the file was closed with only " + std::to_string(rows_.rows_encoded()) + " of " +
               std::to_string(image_.height) + " rows complete";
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

void Writer::WriteArea(OIIO::ROI area, TypeDesc format, const void* data, stride_t xstride,
                       stride_t ystride) {
  if (!m_spec.roi().contains(area.xbegin, area.ybegin, m_spec.z) || area.width() < 1 ||
      area.height() < 0) {
    throw std::runtime_error("pixel " + std::to_string(area.xbegin) + ", " +
                             std::to_string(area.ybegin) + " is outside the image");
  }
  if (format == OIIO::TypeUnknown) {
    format = m_spec.format;
  }
  stride_t zstride = AutoStride;
  ImageSpec::auto_stride(xstride, ystride, zstride, format, m_spec.nchannels, area.width(), 1);
  // Edge tiles reach past the image.
  const int width = std::min(area.xend, m_spec.x + m_spec.width) - area.xbegin;
  const int height = std::min(area.yend, m_spec.y + m_spec.height) - area.ybegin;
  const int left = area.xbegin - m_spec.x;
  const int top = area.ybegin - m_spec.y;

  const auto pixel_bytes = static_cast<stride_t>(image_.pixel_bytes());
  if (format == m_spec.format && xstride == pixel_bytes &&
      std::max(ystride, -ystride) >= width * pixel_bytes) {
    Add(MakeRectangle(left, top, width, height), data, ystride);
    return;
  }
  const auto dither = static_cast<unsigned>(m_spec.get_int_attribute("oiio:dither"));
  for (int y = 0; y < height; y += kConversionRows) {
    const int rows = std::min(kConversionRows, height - y);
    const void* converted = to_native_rectangle(
        0, width, 0, rows, 0, 1, format, static_cast<const char*>(data) + y * ystride, xstride,
        ystride, AutoStride, scratch_, dither, area.xbegin, area.ybegin + y);
    Add(MakeRectangle(left, top + y, width, rows), converted, width * pixel_bytes);
  }
}

void Writer::Add(const Rectangle& area, const void* pixels, ptrdiff_t stride) {
  // Applications may call threads() after open().
  if (rows_.untouched() && encoder_threads_ != ThreadedContext(threads()).threads) {
    CreateEncoder();
  }
  rows_.Add(area, static_cast<const uint8_t*>(pixels), stride, *encoder_);
  if (rows_.rows_encoded() == image_.height) {
    encoder_->Finish();
    Complete();
  }
}

void Writer::Complete() {
  sink_->Close();
  state_ = State::kComplete;
}

bool Writer::copy_image(OIIO::ImageInput* input) {
  const Reader* reader = FindReader(input);
  if (reader == nullptr || !rows_.untouched()) {
    return ImageOutput::copy_image(input);
  }
  const OIIO::ImageInput::lock_guard guard(*reader);
  const ImageSpec& theirs = reader->spec();
  if (reader->current_miplevel() != 0 || theirs.width != m_spec.width ||
      theirs.height != m_spec.height || theirs.nchannels != m_spec.nchannels ||
      theirs.format != m_spec.format || EndsInAlpha(theirs) != EndsInAlpha(m_spec)) {
    return ImageOutput::copy_image(input);
  }
  return Advance([&] { CopyFrom(*reader); });
}

// Takes the pixels as stored, since premultiplying them on the way would lose colour. If nothing is
// to change, the very bytes are copied, so that a lossy file does not grow.
void Writer::CopyFrom(const Reader& reader) {
  Decoder decoder = reader.OpenDecoder();
  ImageSpec original = reader.spec();
  if (metadata_.orientation == 1 && original.find_attribute("Orientation") == nullptr) {
    original.attribute("Orientation", 1);  // iconvert spells out the default.
  }
  const bool unchanged = !settings_ && metadata_ == MetadataOf(original);
  image_.premultiplied = decoder.image().premultiplied;
  CreateEncoder();

  const uint32_t batch = std::min(decoder.batch_rows(), image_.height);
  std::vector<uint8_t> pixels(batch * image_.row_bytes());
  for (uint32_t y = 0; y < image_.height; y += batch) {
    const uint32_t rows = std::min(batch, image_.height - y);
    decoder.ReadRows(y, rows, pixels.data());  // Also finds damage that must not be copied.
    if (!unchanged) {
      Add({0, y, image_.width, rows}, pixels.data(), static_cast<ptrdiff_t>(image_.row_bytes()));
    }
  }
  if (unchanged) {
    CopyBytes(reader.source(), *sink_);
    Complete();
  }
}

}  // namespace bellevue::oiio
