#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "formats/png.h"
#include "formats/png_scan.h"
#include "formats/png_session.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

constexpr uint64_t kMaxDeflateRatio = 1032;
constexpr uint64_t kAttachmentFrameBytes = 64;  // More than its name and lengths take.

enum class Samples : uint8_t { kColors, kIndices };

// The stored rows in their order: in an interlaced file, those of each pass in turn.
class RowStream {
 public:
  RowStream(InputFile& file, Samples samples)
      : session_(PngSession::Direction::kRead, [this, &file](uint8_t* data, size_t size) {
          file.Read(offset_, data, size);
          offset_ += size;
        }) {
    session_.Run([this, samples](png_structp png, png_infop info) {
      png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
      png_set_chunk_malloc_max(png, 0);
      png_read_info(png, info);
      stored_row_bytes_ = png_get_rowbytes(png, info);
      interlaced_ = png_get_interlace_type(png, info) != PNG_INTERLACE_NONE;
      ReadPalette(png, info);
      (samples == Samples::kColors ? png_set_expand : png_set_packing)(png);
      if (std::endian::native == std::endian::little) {
        png_set_swap(png);
      }
      png_read_update_info(png, info);
      image_ = Image(png_get_image_width(png, info), png_get_image_height(png, info),
                     png_get_channels(png, info), png_get_bit_depth(png, info));
    });
  }

  [[nodiscard]] const Image& image() const { return image_; }
  // It has no entries unless the pixels are indices.
  [[nodiscard]] const PngPalette& palette() const { return palette_; }
  [[nodiscard]] bool interlaced() const { return interlaced_; }
  [[nodiscard]] size_t stored_row_bytes() const { return stored_row_bytes_; }

  // `row` has room for a full row, or is null to skip one.
  void Read(uint8_t* row) {
    session_.Run([row](png_structp png, png_infop) { png_read_row(png, row, nullptr); });
  }
  void CheckEnd() {
    session_.Run([](png_structp png, png_infop) { png_read_end(png, nullptr); });
  }

 private:
  void ReadPalette(png_structp png, png_infop info) {
    if (png_get_color_type(png, info) != PNG_COLOR_TYPE_PALETTE) {
      return;
    }
    png_colorp colors = nullptr;
    png_bytep alphas = nullptr;
    int color_count = 0;
    int alpha_count = 0;
    png_get_PLTE(png, info, &colors, &color_count);
    png_get_tRNS(png, info, &alphas, &alpha_count, nullptr);
    palette_.depth = png_get_bit_depth(png, info);
    palette_.alpha_count = alpha_count;
    for (int i = 0; i < color_count; ++i) {
      palette_.entries.push_back({colors[i].red, colors[i].green, colors[i].blue,
                                  i < alpha_count ? alphas[i] : png_byte{UINT8_MAX}});
    }
  }

  uint64_t offset_ = 0;
  PngSession session_;
  Image image_;
  PngPalette palette_;
  bool interlaced_ = false;
  size_t stored_row_bytes_ = 0;
};

// The first column and row of a pass of Adam7 interlacing, and the steps between them.
struct Pass {
  uint32_t x, y, step_x, step_y;

  [[nodiscard]] uint32_t Rows(const Image& image) const {
    return x < image.width ? (image.height + step_y - 1 - y) / step_y : 0;
  }
};
constexpr std::array<Pass, 7> kPasses = {{{0, 0, 8, 8},
                                          {4, 0, 8, 8},
                                          {0, 4, 4, 8},
                                          {2, 0, 4, 4},
                                          {0, 2, 2, 4},
                                          {1, 0, 2, 2},
                                          {0, 1, 1, 2}}};

class PngReader final : public ImageReader {
 public:
  PngReader(InputFile& file, Samples samples) : file_(file), samples_(samples) {
    streams_[0] = std::make_unique<RowStream>(file, samples);
  }

  PngReader(InputFile& file, PngScan scan, bool keep_palette, Notes& notes)
      : PngReader(file, Samples::kColors) {
    const RowStream& stream = *streams_[0];
    if (uint64_t{layout().height} * stream.stored_row_bytes() >
        scan.pixel_data_bytes * kMaxDeflateRatio) {
      throw Failure("the PNG is truncated: it has too little data for an image of its size");
    }
    if (keep_palette && !stream.palette().entries.empty()) {
      AttachPalette(
          stream.palette(), [this](const auto& visit) { VisitIndices(visit); },
          scan.metadata_room - std::min(scan.metadata_room, kAttachmentFrameBytes), scan.metadata,
          notes);
    }
    Describe(layout(), std::move(scan.metadata));
  }

  void ReadRows(uint8_t* pixels, uint32_t count) override {
    for (; count > 0; --count, ++next_row_, pixels += layout().row_bytes()) {
      if (streams_[0]->interlaced()) {
        GatherRow(pixels);
      } else {
        streams_[0]->Read(pixels);
      }
    }
    if (next_row_ == layout().height) {
      (*std::find_if(streams_.rbegin(), streams_.rend(), [](const auto& stream) {
        return stream != nullptr;
      }))->CheckEnd();
    }
  }

 private:
  [[nodiscard]] const Image& layout() const { return streams_[0]->image(); }

  void VisitIndices(const std::function<bool(Bytes row)>& visit) {
    PngReader indices(file_, Samples::kIndices);
    std::vector<uint8_t> row(layout().width);
    do {
      CheckForStop();
      indices.ReadRows(row.data(), 1);
    } while (visit(row) && indices.next_row_ < layout().height);
  }

  // Each pass has a stream of its own. That inflates the data twice over, but needs no memory for
  // the whole image.
  RowStream& StreamOf(size_t pass) {
    auto& stream = streams_.at(pass);
    if (!stream) {
      stream = std::make_unique<RowStream>(file_, samples_);
      for (size_t earlier = 0; earlier < pass; ++earlier) {
        for (uint32_t rows = kPasses.at(earlier).Rows(layout()); rows > 0; --rows) {
          stream->Read(nullptr);
        }
      }
    }
    return *stream;
  }

  void GatherRow(uint8_t* row) {
    const size_t pixel_bytes = layout().pixel_bytes();
    pass_row_.resize(layout().row_bytes());
    for (size_t index = 0; index < kPasses.size(); ++index) {
      const Pass& pass = kPasses.at(index);
      if (next_row_ % pass.step_y != pass.y || pass.Rows(layout()) == 0) {
        continue;
      }
      StreamOf(index).Read(pass_row_.data());
      const uint8_t* in = pass_row_.data();
      for (size_t x = pass.x; x < layout().width; x += pass.step_x, in += pixel_bytes) {
        std::memcpy(row + x * pixel_bytes, in, pixel_bytes);
      }
    }
  }

  InputFile& file_;
  Samples samples_;
  std::array<std::unique_ptr<RowStream>, kPasses.size()> streams_;
  std::vector<uint8_t> pass_row_;
  uint32_t next_row_ = 0;
};

}  // namespace

std::unique_ptr<ImageReader> OpenPng(InputFile& file, const ReadOptions& options, Notes& notes) {
  return std::make_unique<PngReader>(file, ScanPng(file, options, notes),
                                     options.keep_palette && !options.strip_metadata, notes);
}

}  // namespace bellevue::tools
