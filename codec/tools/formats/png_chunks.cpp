// docs/metadata.md gives the layout of the two attachments.
#include "formats/png_chunks.h"

#include <bellevue/attributes.hpp>
#include <bellevue/values.hpp>

#include <algorithm>
#include <array>

#include "formats/png_metadata.h"
#include "io/endian.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

constexpr char kLowercaseBit = 0x20;
constexpr size_t kHeaderBytes = 13;
constexpr size_t kSizeBytes = 8;  // The start of IHDR: the width and the height.
constexpr size_t kDepthOffset = 8;
constexpr char kPaletteBit = 1;
constexpr char kColorBit = 2;
constexpr char kAlphaBit = 4;

// PNG marks them unsafe to copy, but they hold for as long as the samples mean the same.
constexpr std::array<std::string_view, 10> kAboutPixels = {"sBIT", "bKGD", "hIST", "sRGB", "sPLT",
                                                           "mDCV", "cLLI", "pCAL", "sCAL", "sTER"};

bool IsSafeToCopy(std::string_view type) { return (type[3] & kLowercaseBit) != 0; }

std::string Big16(uint32_t value) {
  return {static_cast<char>(value >> 8), static_cast<char>(value)};
}

std::string Pack(const PngChunks& chunks) {
  std::string packed;
  const auto append = [&packed](const PngChunk& chunk) {
    packed.append(PngNumber(static_cast<double>(chunk.data.size())))
        .append(chunk.type)
        .append(chunk.data);
  };
  std::ranges::for_each(chunks.before_pixels, append);
  if (!chunks.after_pixels.empty()) {
    append({"IDAT", ""});
    std::ranges::for_each(chunks.after_pixels, append);
  }
  return packed;
}

// Calls visit(chunk, whether it followed the pixels). False if the attachment is malformed.
template <class Visit>
bool ForEachKept(const Metadata& metadata, const char* attachment, const Visit& visit) {
  std::string_view packed = AttachmentText(metadata, attachment);
  bool after_pixels = false;
  while (packed.size() >= 8) {
    const size_t size = LoadBig32(AsBytes(packed).data());
    const std::string type(packed.substr(4, 4));
    if (size > packed.size() - 8 || !IsChunkType(type)) {
      return false;
    }
    after_pixels = after_pixels || type == "IDAT";
    if (type != "IDAT") {
      visit(PngChunk{type, std::string(packed.substr(8, size))}, after_pixels);
    }
    packed.remove_prefix(8 + size);
  }
  return packed.empty();
}

// Fits sBIT to the channels and depth that the image has now. False if that cannot be done.
bool FitSignificantBits(const Image& image, std::string& data) {
  if (data.size() == image.channels + 1 && !image.has_alpha()) {
    data.pop_back();
  }
  for (char& bits : data) {
    bits = static_cast<char>(std::clamp<uint32_t>(static_cast<uint8_t>(bits), 1, image.bits));
  }
  return data.size() == image.channels;
}

bool FitBackground(const Image& image, const PngPalette* palette, std::string& data) {
  if (data.size() != (image.channels < 3 ? 2U : 6U)) {
    return false;
  }
  for (size_t at = 0; at < data.size() && image.bits == 8; at += 2) {
    data.replace(at, 2, Big16((LoadBig16(&AsBytes(data)[at]) + 128) / 257));
  }
  for (size_t index = 0; palette != nullptr && index < palette->entries.size(); ++index) {
    const Rgba& entry = palette->entries[index];
    if (data == Big16(entry[0]) + Big16(entry[1]) + Big16(entry[2])) {
      data = {static_cast<char>(index)};
    }
  }
  return palette == nullptr || data.size() == 1;
}

}  // namespace

bool IsChunkType(std::string_view type) {
  return type.size() == 4 && std::ranges::all_of(type, [](char letter) {
           return (letter | kLowercaseBit) >= 'a' && (letter | kLowercaseBit) <= 'z';
         });
}

bool IsAncillary(std::string_view type) { return (type[0] & kLowercaseBit) != 0; }

bool PngChunkKeeper::CanKeep(std::string_view type) {
  return IsAncillary(type) && (IsSafeToCopy(type) || std::ranges::count(kAboutPixels, type) != 0);
}

void PngChunkKeeper::Observe(std::string_view type, std::string_view data) {
  if (type == "IHDR") {
    header_ = data;
  } else if (type == "PLTE") {
    palette_ = data;
  }
  transparency_ = transparency_ || type == "tRNS";
  after_pixels_ = after_pixels_ || type == "IDAT";
}

bool PngChunkKeeper::Keep(std::string_view type, std::string_view data) {
  PngChunk chunk{std::string(type), std::string(data)};
  if (type == "sBIT" || type == "bKGD") {
    if (header_.size() != kHeaderBytes) {
      return false;
    }
    chunk.data = type == "sBIT" ? SignificantBits(data) : Background(data);
    if (chunk.data.empty()) {
      return false;
    }
  }
  PngChunks& kept = IsSafeToCopy(type) ? safe_to_copy_ : about_pixels_;
  (after_pixels_ ? kept.after_pixels : kept.before_pixels).push_back(std::move(chunk));
  return true;
}

std::string PngChunkKeeper::SignificantBits(std::string_view data) const {
  const char kind = header_[kColorTypeOffset];
  const size_t channels = ((kind & kColorBit) != 0 ? 3 : 1) + ((kind & kAlphaBit) != 0 ? 1 : 0);
  return std::string(data.size() == channels ? data : "");
}

// In 16-bit samples, since palettes and small depths are expanded.
std::string PngChunkKeeper::Background(std::string_view data) const {
  const char kind = header_[kColorTypeOffset];
  std::string samples;
  if ((kind & kPaletteBit) != 0) {
    const size_t entry = data.size() == 1 ? 3 * size_t{AsBytes(data)[0]} : palette_.size();
    for (size_t at = entry; at < entry + 3 && entry + 3 <= palette_.size(); ++at) {
      samples.append(2, palette_[at]);
    }
  } else if (data.size() == ((kind & kColorBit) != 0 ? 6U : 2U)) {
    const uint32_t top = (1U << std::clamp<uint32_t>(AsBytes(header_)[kDepthOffset], 1, 16)) - 1;
    for (size_t at = 0; at < data.size(); at += 2) {
      samples += Big16((LoadBig16(&AsBytes(data)[at]) & top) * (UINT16_MAX / top));
    }
  }
  return samples;
}

void PngChunkKeeper::AttachTo(Metadata& metadata) const {
  AddAttachment(metadata, BELLEVUE_ATTACHMENT_PNG_CHUNKS, Pack(safe_to_copy_));
  if (about_pixels_.before_pixels.empty() && about_pixels_.after_pixels.empty()) {
    return;
  }
  PngChunks chunks = about_pixels_;
  for (PngChunk& chunk : chunks.before_pixels) {
    // tRNS, which comes later in the file, becomes a channel.
    if (chunk.type == "sBIT" && transparency_ && chunk.data.size() % 2 == 1) {
      chunk.data += std::max<char>(header_[kDepthOffset], 8);
    }
    if (chunk.type == "sBIT" && chunk.data.find_first_not_of(chunk.data[0]) == std::string::npos &&
        chunk.data[0] > 0 && chunk.data[0] < std::max<char>(header_[kDepthOffset], 8)) {
      SetAttributes(metadata, {BitDepthAttribute(chunk.data[0])});
    }
  }
  chunks.before_pixels.insert(chunks.before_pixels.begin(),
                              {"IHDR", header_.substr(0, kSizeBytes)});
  AddAttachment(metadata, BELLEVUE_ATTACHMENT_PNG_PIXEL_CHUNKS, Pack(chunks));
}

void RestorePngChunks(const Image& image, const Metadata& metadata, const PngPalette* palette,
                      PngChunks& chunks, Notes& notes) {
  bool same_size = false;
  // With a palette, sBIT is about its entries.
  const Image sampled = palette != nullptr ? Image(image.width, image.height, 3) : image;
  const auto fits = [&](PngChunk& chunk) {
    if (chunk.type == "sBIT") {
      return FitSignificantBits(sampled, chunk.data);
    }
    if (chunk.type == "bKGD") {
      return FitBackground(image, palette, chunk.data);
    }
    if (chunk.type == "hIST") {
      return palette != nullptr && chunk.data.size() == 2 * palette->entries.size();
    }
    if (chunk.type == "sCAL" || chunk.type == "sTER") {
      return same_size;
    }
    // Another writer's attachment must not slip a second profile or new pixels into the file.
    return PngChunkKeeper::CanKeep(chunk.type) &&
           (!PngMetadataReader::Interprets(chunk.type) || chunk.type == "oFFs");
  };
  const auto restore = [&](PngChunk chunk, bool after_pixels) {
    const auto own = std::ranges::find(chunks.before_pixels, chunk.type, &PngChunk::type);
    if (chunk.type == "IHDR") {
      same_size = chunk.data == PngNumber(image.width) + PngNumber(image.height);
    } else if (chunk.type == "sRGB") {  // Kept for its rendering intent alone.
      if (own != chunks.before_pixels.end() && chunk.data.size() == 1) {
        *own = std::move(chunk);
      }
    } else if (fits(chunk) && (chunk.type != "oFFs" || own == chunks.before_pixels.end())) {
      (after_pixels ? chunks.after_pixels : chunks.before_pixels).push_back(std::move(chunk));
    } else {
      notes.Add("its " + chunk.type + " chunk is left out, since it no longer fits the image");
    }
  };
  for (const char* name : {BELLEVUE_ATTACHMENT_PNG_PIXEL_CHUNKS, BELLEVUE_ATTACHMENT_PNG_CHUNKS}) {
    if (!ForEachKept(metadata, name, restore)) {
      notes.Add("some PNG chunks that it holds are malformed, and are left out");
    }
  }
  const auto depth = static_cast<uint32_t>(BitDepthOf(ReadAttributes(metadata)));
  if (depth > 0 && depth < image.bits &&
      std::ranges::count(chunks.before_pixels, "sBIT", &PngChunk::type) == 0) {
    chunks.before_pixels.push_back(
        {"sBIT", std::string(sampled.channels, static_cast<char>(depth))});
  }
}

std::vector<std::string> KeptPngChunkTypes(const Metadata& metadata) {
  std::vector<std::string> types;
  for (const char* name : {BELLEVUE_ATTACHMENT_PNG_PIXEL_CHUNKS, BELLEVUE_ATTACHMENT_PNG_CHUNKS}) {
    ForEachKept(metadata, name, [&types](const PngChunk& chunk, bool /*after_pixels*/) {
      if (IsAncillary(chunk.type) && chunk.type != "sRGB") {
        types.push_back(chunk.type);
      }
    });
  }
  std::ranges::sort(types);
  types.erase(std::unique(types.begin(), types.end()), types.end());
  return types;
}

}  // namespace bellevue::tools
