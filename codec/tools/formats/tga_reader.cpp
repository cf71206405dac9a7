#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <optional>
#include <string>

#include "formats/tga.h"
#include "formats/tga_metadata.h"
#include "formats/tga_rows.h"
#include "io/endian.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

using TgaHeader = std::array<uint8_t, kTgaHeaderBytes>;
using Rgba = std::array<uint8_t, 4>;

uint32_t BytesFor(uint32_t bits) { return (bits + 7) / 8; }
bool IsColorDepth(uint32_t bits) { return bits == 15 || bits == 16 || bits == 24 || bits == 32; }

Rgba UnpackColor(const uint8_t* stored, uint32_t bits) {
  if (bits >= 24) {
    return {stored[2], stored[1], stored[0], bits == 32 ? stored[3] : uint8_t{255}};
  }
  const uint32_t packed = LoadLittle16(stored);
  const auto widen = [packed](int shift) {
    return static_cast<uint8_t>((((packed >> shift) & 31) * 255 + 15) / 31);
  };
  return {widen(10), widen(5), widen(0), static_cast<uint8_t>((packed >> 15) * 255)};
}

class TgaReader final : public ImageReader {
 public:
  TgaReader(InputFile& file, const ReadOptions& options, Notes& notes) {
    if (file.View(0, kTgaHeaderBytes).size() < kTgaHeaderBytes) {
      throw Failure("the TGA is truncated: it ends inside its header");
    }
    file.Read(0, header_.data(), header_.size());
    width_ = LoadLittle16(&header_[kTgaWidth]);
    height_ = LoadLittle16(&header_[kTgaHeight]);
    CheckSize(width_, height_, options.context.limits);
    ChooseKind();

    const uint64_t palette_offset = kTgaHeaderBytes + header_[kTgaIdLength];
    const uint32_t entries =
        header_[kTgaHasPalette] != 0 ? LoadLittle16(&header_[kTgaPaletteLength]) : 0;
    const size_t entry_bytes = BytesFor(header_[kTgaPaletteBits]);
    rows_.emplace(file, TgaRows::Layout{palette_offset + entries * entry_bytes, width_, height_,
                                        BytesFor(header_[kTgaPixelBits]),
                                        (header_[kTgaImageType] & kTgaRunLength) != 0});
    if (kind_ == kTgaIndexed) {
      const Bytes stored = file.View(palette_offset, entries * entry_bytes);
      for (size_t i = 0; i < entries; ++i) {
        palette_.push_back(UnpackColor(&stored[i * entry_bytes], color_bits_));
      }
    }

    Notes metadata_notes;
    TgaMetadata extra = ReadTgaMetadata(file, rows_->end(), metadata_notes);
    if (!options.strip_metadata) {
      notes.Append(metadata_notes);
    }
    const bool alpha = UsesAlpha(options.alpha, extra.alpha, notes);
    Image image(width_, height_, color_channels() + (alpha ? 1 : 0));
    image.premultiplied = alpha && extra.alpha == TgaAlpha::kPremultiplied ? 1 : 0;
    Describe(image, std::move(extra.metadata));
  }

  void ReadRows(uint8_t* pixels, uint32_t count) override {
    const bool top_first = (header_[kTgaDescriptor] & kTgaTopToBottom) != 0;
    const size_t channels = image().channels;
    for (; count > 0; --count, ++next_row_, pixels += image().row_bytes()) {
      UnpackRow(top_first ? next_row_ : height_ - 1 - next_row_, image().channels, pixels);
      if ((header_[kTgaDescriptor] & kTgaRightToLeft) != 0) {
        for (size_t left = 0, right = width_ - 1; left < right; ++left, --right) {
          std::swap_ranges(pixels + left * channels, pixels + (left + 1) * channels,
                           pixels + right * channels);
        }
      }
    }
  }

 private:
  [[nodiscard]] uint32_t color_channels() const { return kind_ == kTgaGrey ? 1 : 3; }

  void ChooseKind() {
    if (!LooksLikeTga(header_)) {
      throw Failure("TGA image type " + std::to_string(header_[kTgaImageType]) + " is unknown");
    }
    if ((header_[kTgaDescriptor] & kTgaInterleaved) != 0) {
      throw Failure("the TGA has interleaved rows, an obsolete layout that is not supported");
    }
    const uint32_t bits = header_[kTgaPixelBits];
    kind_ = header_[kTgaImageType] & ~kTgaRunLength;
    if (kind_ == kTgaTrueColor && bits == 8) {
      kind_ = kTgaGrey;  // Some programs label every image without a palette as true colour.
    }
    if (kind_ == kTgaTrueColor ? !IsColorDepth(bits) : (bits != 8 && bits != 16)) {
      throw Failure("a TGA of image type " + std::to_string(header_[kTgaImageType]) + " with " +
                    std::to_string(bits) + "-bit pixels is not supported");
    }
    color_bits_ = kind_ == kTgaIndexed ? header_[kTgaPaletteBits] : bits;
    if (kind_ == kTgaIndexed && header_[kTgaHasPalette] == 0) {
      throw Failure("the TGA is damaged: it has palette indices but no palette");
    }
    if (kind_ == kTgaIndexed && !IsColorDepth(color_bits_)) {
      throw Failure("a TGA palette with " + std::to_string(color_bits_) +
                    "-bit entries is not supported");
    }
  }

  // Headers say little about alpha that can be trusted, so the pixels decide.
  bool UsesAlpha(AlphaPolicy policy, TgaAlpha declared, Notes& notes) {
    if ((color_bits_ != 16 && color_bits_ != 32) || policy != AlphaPolicy::kAuto) {
      return (color_bits_ == 16 || color_bits_ == 32) && policy == AlphaPolicy::kKeep;
    }
    const bool one_bit = color_bits_ == 16 && kind_ != kTgaGrey;
    const bool counted = (header_[kTgaDescriptor] & kTgaAlphaBitCount) != 0;
    // Programs disagree on what the spare bit of 16-bit colour means, or leave noise in it.
    if (one_bit && declared == TgaAlpha::kUndeclared) {
      if (!counted || !HasAlphaOtherThan(255)) {
        return false;
      }
      if (HasAlphaOtherThan(0)) {
        notes.Add(
            "the attribute bit of its 16-bit colours varies but is not declared to be alpha, so "
            "the image is taken as opaque (--alpha keep makes it alpha)");
        return false;
      }
    }
    if (HasAlphaOtherThan(0)) {
      return true;
    }
    notes.Add("its alpha is 0 everywhere, so the image is taken as opaque (--alpha keep keeps it)");
    return false;
  }

  bool HasAlphaOtherThan(uint8_t value) {
    const uint32_t channels = color_channels() + 1;
    std::vector<uint8_t> row(size_t{width_} * channels);
    for (uint32_t y = 0; y < height_; ++y) {
      UnpackRow(y, channels, row.data());
      for (size_t at = channels - 1; at < row.size(); at += channels) {
        if (row[at] != value) {
          return true;
        }
      }
    }
    return false;
  }

  [[nodiscard]] const Rgba& PaletteColor(uint32_t index) const {
    const uint32_t entry = index - LoadLittle16(&header_[kTgaPaletteFirst]);
    if (entry >= palette_.size()) {
      throw Failure("the TGA is damaged: colour " + std::to_string(index) +
                    " is not in its palette");
    }
    return palette_[entry];
  }

  void UnpackRow(uint32_t index, uint32_t channels, uint8_t* out) {
    const uint8_t* in = rows_->Get(index);
    const uint32_t bits = header_[kTgaPixelBits];
    if (kind_ != kTgaIndexed && bits == 8 * channels) {
      if (kind_ == kTgaGrey) {
        std::memcpy(out, in, size_t{width_} * channels);
      } else {
        SwapRedAndBlue(in, out, width_, channels);
      }
      return;
    }
    for (uint32_t x = 0; x < width_; ++x, in += BytesFor(bits), out += channels) {
      if (kind_ == kTgaGrey) {
        *out = *in;
        continue;
      }
      const Rgba color = kind_ == kTgaIndexed ? PaletteColor(bits == 8 ? *in : LoadLittle16(in))
                                              : UnpackColor(in, bits);
      std::memcpy(out, color.data(), 3);
      out[channels - 1] = color[channels - 1];
    }
  }

  TgaHeader header_{};
  uint32_t width_ = 0;
  uint32_t height_ = 0;
  uint32_t kind_ = 0;
  uint32_t color_bits_ = 0;  // Of a pixel, or of a palette entry.
  std::vector<Rgba> palette_;
  std::optional<TgaRows> rows_;
  uint32_t next_row_ = 0;
};

}  // namespace

bool LooksLikeTga(Bytes head) {
  if (head.size() <= kTgaImageType || head[kTgaHasPalette] > 1) {
    return false;
  }
  const uint32_t kind = head[kTgaImageType] & ~kTgaRunLength;
  return kind == kTgaIndexed || kind == kTgaTrueColor || kind == kTgaGrey;
}

void SwapRedAndBlue(const uint8_t* in, uint8_t* out, size_t count, uint32_t channels) {
  if (channels == 4) {
    for (size_t at = 0; at < 4 * count; at += 4) {
      const uint32_t pixel = LoadLittle32(in + at);
      StoreLittle32(out + at, (pixel & 0xFF00FF00) | (std::rotl(pixel, 16) & 0x00FF00FF));
    }
    return;
  }
  // Two pixels at a time in a 64-bit word, which is loaded before the store that overlaps it.
  constexpr uint64_t kFirstSamples = 0xFF0000FF;
  size_t at = 0;
  if (std::endian::native == std::endian::little && count >= 3) {
    uint64_t next = 0;
    std::memcpy(&next, in, sizeof(next));
    for (; at + 6 + sizeof(next) <= 3 * count; at += 6) {
      const uint64_t change = (next ^ (next >> 16)) & kFirstSamples;
      const uint64_t swapped = next ^ change ^ (change << 16);
      std::memcpy(&next, in + at + 6, sizeof(next));
      std::memcpy(out + at, &swapped, sizeof(swapped));
    }
  }
  for (; at < 3 * count; at += 3) {
    const uint8_t first = in[at];
    out[at] = in[at + 2];
    out[at + 1] = in[at + 1];
    out[at + 2] = first;
  }
}

std::unique_ptr<ImageReader> OpenTga(InputFile& file, const ReadOptions& options, Notes& notes) {
  return std::make_unique<TgaReader>(file, options, notes);
}

}  // namespace bellevue::tools
