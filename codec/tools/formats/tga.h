// Ordinary TGA files.
#ifndef BELLEVUE_TOOLS_FORMATS_TGA_H_
#define BELLEVUE_TOOLS_FORMATS_TGA_H_

#include <memory>

#include "formats/image_stream.h"
#include "io/input_file.h"
#include "io/output_file.h"

namespace bellevue::tools {

constexpr size_t kTgaHeaderBytes = 18;

// Offsets in the header.
enum TgaHeaderField : uint8_t {
  kTgaIdLength = 0,
  kTgaHasPalette = 1,
  kTgaImageType = 2,
  kTgaPaletteFirst = 3,
  kTgaPaletteLength = 5,
  kTgaPaletteBits = 7,
  kTgaWidth = 12,
  kTgaHeight = 14,
  kTgaPixelBits = 16,
  kTgaDescriptor = 17,
};

// Image types; run-length coding adds kTgaRunLength.
constexpr uint8_t kTgaIndexed = 1;
constexpr uint8_t kTgaTrueColor = 2;
constexpr uint8_t kTgaGrey = 3;
constexpr uint8_t kTgaRunLength = 8;

// Bits of the descriptor.
constexpr uint8_t kTgaAlphaBitCount = 0x0F;
constexpr uint8_t kTgaRightToLeft = 0x10;
constexpr uint8_t kTgaTopToBottom = 0x20;
constexpr uint8_t kTgaInterleaved = 0xC0;

// A packet's first byte is its pixel count less one, plus this if it repeats one pixel.
constexpr uint8_t kTgaRepeatPacket = 0x80;
constexpr uint32_t kTgaMaxPacketPixels = 128;
inline uint32_t TgaPacketPixels(uint8_t header) { return (header & (kTgaRepeatPacket - 1)) + 1; }
inline bool TgaPacketRepeats(uint8_t header) { return (header & kTgaRepeatPacket) != 0; }

// TGA has no signature: this tells whether a header names a known image type.
bool LooksLikeTga(Bytes head);

// Turns `count` RGB or RGBA pixels into TGA's order, or back. `in` may be `out`.
void SwapRedAndBlue(const uint8_t* in, uint8_t* out, size_t count, uint32_t channels);

std::unique_ptr<ImageReader> OpenTga(InputFile& file, const ReadOptions& options, Notes& notes);
// Takes 8-bit images.
std::unique_ptr<ImageWriter> CreateTga(OutputFile& file, const Image& image,
                                       const Metadata& metadata, bool run_length, Notes& notes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_TGA_H_
