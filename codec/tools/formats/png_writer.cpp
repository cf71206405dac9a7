#include <bit>

#include "formats/png.h"
#include "formats/png_metadata.h"
#include "formats/png_session.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

// Several times as fast as zlib's default, for files a few per cent larger.
constexpr int kDeflateLevel = 3;

void WriteChunks(png_structp png, const std::vector<PngChunk>& chunks) {
  for (const PngChunk& chunk : chunks) {
    png_write_chunk(png, AsBytes(chunk.type).data(), AsBytes(chunk.data).data(), chunk.data.size());
  }
}

class PngWriter final : public ImageWriter {
 public:
  PngWriter(OutputFile& file, const Image& image, PngChunks chunks)
      : row_bytes_(image.row_bytes()),
        last_chunks_(std::move(chunks.after_pixels)),
        session_(PngSession::Direction::kWrite, [&file](const uint8_t* data, size_t size) {
          file.Write({data, size});
        }) {
    session_.Run([&](png_structp png, png_infop info) {
      const int color_type = (image.channels >= 3 ? PNG_COLOR_MASK_COLOR : 0) |
                             (image.has_alpha() ? PNG_COLOR_MASK_ALPHA : 0);
      png_set_IHDR(png, info, image.width, image.height, static_cast<int>(image.bits), color_type,
                   PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
      png_set_compression_level(png, kDeflateLevel);
      png_write_info(png, info);
      WriteChunks(png, chunks.before_pixels);
      if (std::endian::native == std::endian::little) {
        png_set_swap(png);
      }
    });
  }

  void WriteRows(uint8_t* pixels, uint32_t count) override {
    session_.Run([&](png_structp png, png_infop) {
      for (size_t y = 0; y < count; ++y) {
        png_write_row(png, pixels + y * row_bytes_);
      }
    });
  }

  void Finish() override {
    session_.Run([this](png_structp png, png_infop) {
      WriteChunks(png, last_chunks_);
      png_write_end(png, nullptr);
    });
  }

 private:
  size_t row_bytes_;
  std::vector<PngChunk> last_chunks_;
  PngSession session_;
};

}  // namespace

std::unique_ptr<ImageWriter> CreatePng(OutputFile& file, const Image& image,
                                       const Metadata& metadata, Notes& notes) {
  return std::make_unique<PngWriter>(file, image, MakePngChunks(image, metadata, notes));
}

}  // namespace bellevue::tools
