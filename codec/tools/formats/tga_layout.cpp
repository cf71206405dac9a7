#include "formats/tga_layout.h"

#include <string>

#include "formats/tga.h"
#include "io/endian.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

uint32_t BytesFor(uint32_t bits) { return (bits + 7) / 8; }
bool IsColorDepth(uint32_t bits) { return bits == 15 || bits == 16 || bits == 24 || bits == 32; }

}  // namespace

Rgba UnpackTgaColor(const uint8_t* stored, uint32_t bits) {
  if (bits >= 24) {
    return {stored[2], stored[1], stored[0], bits == 32 ? stored[3] : uint8_t{255}};
  }
  const uint32_t packed = LoadLittle16(stored);
  const auto widen = [packed](int shift) {
    return static_cast<uint8_t>((((packed >> shift) & 31) * 255 + 15) / 31);
  };
  return {widen(10), widen(5), widen(0), static_cast<uint8_t>((packed >> 15) * 255)};
}

TgaLayout::TgaLayout(Bytes header) {
  if (header.size() < kTgaHeaderBytes) {
    throw Failure("the TGA is truncated: it ends inside its header");
  }
  ChooseKind(header);
  width = LoadLittle16(&header[kTgaWidth]);
  height = LoadLittle16(&header[kTgaHeight]);
  pixel_bytes = BytesFor(header[kTgaPixelBits]);
  first_index = LoadLittle16(&header[kTgaPaletteFirst]);
  const size_t entries = header[kTgaHasPalette] != 0 ? LoadLittle16(&header[kTgaPaletteLength]) : 0;
  palette_offset = kTgaHeaderBytes + header[kTgaIdLength];
  pixels_offset = palette_offset + entries * BytesFor(header[kTgaPaletteBits]);
  run_length = (header[kTgaImageType] & kTgaRunLength) != 0;
  top_first = (header[kTgaDescriptor] & kTgaTopToBottom) != 0;
  right_first = (header[kTgaDescriptor] & kTgaRightToLeft) != 0;
  declares_alpha = (header[kTgaDescriptor] & kTgaAlphaBitCount) != 0;
}

void TgaLayout::ChooseKind(Bytes header) {
  if (!LooksLikeTga(header)) {
    throw Failure("TGA image type " + std::to_string(header[kTgaImageType]) + " is unknown");
  }
  if ((header[kTgaDescriptor] & kTgaInterleaved) != 0) {
    throw Failure("the TGA has interleaved rows, an obsolete layout that is not supported");
  }
  const uint32_t bits = header[kTgaPixelBits];
  kind = header[kTgaImageType] & ~kTgaRunLength;
  if (kind == kTgaTrueColor && bits == 8) {
    kind = kTgaGrey;  // Some programs label every image without a palette as true colour.
  }
  if (kind == kTgaTrueColor ? !IsColorDepth(bits) : (bits != 8 && bits != 16)) {
    throw Failure("a TGA of image type " + std::to_string(header[kTgaImageType]) + " with " +
                  std::to_string(bits) + "-bit pixels is not supported");
  }
  color_bits = kind == kTgaIndexed ? header[kTgaPaletteBits] : bits;
  if (kind == kTgaIndexed && header[kTgaHasPalette] == 0) {
    throw Failure("the TGA is damaged: it has palette indices but no palette");
  }
  if (kind == kTgaIndexed && !IsColorDepth(color_bits)) {
    throw Failure("a TGA palette with " + std::to_string(color_bits) +
                  "-bit entries is not supported");
  }
}

void TgaLayout::ReadPalette(Bytes stored) {
  for (size_t at = 0; kind == kTgaIndexed && at < stored.size(); at += BytesFor(color_bits)) {
    palette.push_back(UnpackTgaColor(&stored[at], color_bits));
  }
}

uint32_t TgaLayout::color_channels() const { return kind == kTgaGrey ? 1 : 3; }

void TgaLayout::FailIndex(uint32_t index) {
  throw Failure("the TGA is damaged: colour " + std::to_string(index) + " is not in its palette");
}

}  // namespace bellevue::tools
