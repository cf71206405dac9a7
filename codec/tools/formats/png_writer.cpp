#include <algorithm>
#include <array>
#include <bit>

#include "formats/png.h"
#include "formats/png_metadata.h"
#include "formats/png_session.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

// Several times as fast as zlib's default, for files a few per cent larger.
constexpr int kDeflateLevel = 3;

void WriteChunks(png_structp png, std::span<const PngChunk> chunks) {
  for (const PngChunk& chunk : chunks) {
    png_write_chunk(png, AsBytes(chunk.type).data(), AsBytes(chunk.data).data(), chunk.data.size());
  }
}

void SetPalette(png_structp png, png_infop info, const PngPalette& palette) {
  std::array<png_color, PNG_MAX_PALETTE_LENGTH> colors{};
  std::array<png_byte, PNG_MAX_PALETTE_LENGTH> alphas{};
  for (size_t i = 0; i < palette.entries.size(); ++i) {
    const auto [red, green, blue, alpha] = palette.entries[i];
    colors[i] = {red, green, blue};
    alphas[i] = alpha;
  }
  png_set_PLTE(png, info, colors.data(), static_cast<int>(palette.entries.size()));
  if (palette.alpha_count > 0) {
    png_set_tRNS(png, info, alphas.data(), static_cast<int>(palette.alpha_count), nullptr);
  }
}

class PngWriter final : public ImageWriter {
 public:
  PngWriter(OutputFile& file, const Image& image, PaletteIndexer* indexer, bool uncompressed,
            PngChunks chunks)
      : image_(image),
        indexer_(indexer),
        last_chunks_(std::move(chunks.after_pixels)),
        session_(PngSession::Direction::kWrite, [&file](const uint8_t* data, size_t size) {
          file.Write({data, size});
        }) {
    std::vector<PngChunk>& first = chunks.before_pixels;
    const auto after_palette =
        std::stable_partition(first.begin(), first.end(), [indexer](const PngChunk& chunk) {
          return indexer == nullptr || (chunk.type != "bKGD" && chunk.type != "hIST");
        });
    const int depth = indexer != nullptr ? indexer->palette().depth : static_cast<int>(image.bits);
    const int color_type = indexer != nullptr ? PNG_COLOR_TYPE_PALETTE
                                              : (HasColor(image) ? PNG_COLOR_MASK_COLOR : 0) |
                                                    (image.has_alpha() ? PNG_COLOR_MASK_ALPHA : 0);
    session_.Run([&](png_structp png, png_infop info) {
      png_set_IHDR(png, info, image.width, image.height, depth, color_type, PNG_INTERLACE_NONE,
                   PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
      if (indexer != nullptr) {
        SetPalette(png, info, indexer->palette());
      }
      png_set_compression_level(png, uncompressed ? 0 : kDeflateLevel);
      if (uncompressed) {
        png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
      }
      png_write_info_before_PLTE(png, info);
      WriteChunks(png, {first.begin(), after_palette});
      png_write_info(png, info);
      WriteChunks(png, {after_palette, first.end()});
      png_set_packing(png);
      if (std::endian::native == std::endian::little) {
        png_set_swap(png);
      }
    });
  }

  void WriteRows(uint8_t* pixels, uint32_t count) override {
    if (indexer_ != nullptr) {
      indexer_->ToIndices(pixels, size_t{image_.width} * count);
    }
    const size_t row_bytes = indexer_ != nullptr ? image_.width : image_.row_bytes();
    session_.Run([&](png_structp png, png_infop) {
      for (size_t y = 0; y < count; ++y) {
        png_write_row(png, pixels + y * row_bytes);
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
  Image image_;
  PaletteIndexer* indexer_;
  std::vector<PngChunk> last_chunks_;
  PngSession session_;
};

}  // namespace

std::unique_ptr<ImageWriter> CreatePng(OutputFile& file, const Image& image,
                                       const Metadata& metadata, PaletteIndexer* palette,
                                       bool uncompressed, Notes& notes) {
  const PngPalette* entries = palette != nullptr ? &palette->palette() : nullptr;
  return std::make_unique<PngWriter>(file, image, palette, uncompressed,
                                     MakePngChunks(image, metadata, entries, notes));
}

}  // namespace bellevue::tools
