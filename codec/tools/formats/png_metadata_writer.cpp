#include <zlib.h>

#include <bellevue/colour.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <new>
#include <span>

#include "formats/date_time.h"
#include "formats/png_metadata.h"
#include "io/endian.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

using namespace std::string_literals;

constexpr size_t kMaxKeyBytes = 79;

std::string ExifWithOrientation(uint32_t orientation) {
  return "MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0"s + static_cast<char>(orientation) +
         std::string(6, '\0');
}

std::string Deflate(const std::vector<uint8_t>& data) {
  uLongf size = compressBound(data.size());
  std::string compressed(size, '\0');
  if (compress(reinterpret_cast<Bytef*>(compressed.data()), &size, data.data(), data.size()) !=
      Z_OK) {
    throw std::bad_alloc();
  }
  compressed.resize(size);
  return compressed;
}

// Each of these adds chunks, and erases the texts that they stand for.

void AddProfile(const Image& image, const Metadata& metadata, std::vector<PngChunk>& chunks,
                Notes& notes) {
  const std::string model = IccColorModel(metadata.icc);
  if (!model.empty() && model != (image.channels < 3 ? "GRAY" : "RGB")) {
    notes.Add("its ICC profile is left out, since it is for " + model + " pixels and these are " +
              (image.channels < 3 ? "grey" : "RGB"));
  } else if (!metadata.icc.empty()) {
    chunks.push_back({"iCCP", "ICC profile\0\0"s + Deflate(metadata.icc)});
    return;
  }
  if (NamesSrgb(metadata.color_space)) {
    chunks.push_back({"sRGB", "\0"s});
  }
}

// PNG has no negative numbers here, which wide gamuts such as ACES need. False for those.
bool AddPrimaries(std::span<const double> points, std::vector<PngChunk>& chunks) {
  if (points.empty() || std::ranges::min(points) < 0) {
    return false;
  }
  chunks.push_back({"cHRM", ""});
  for (const double coordinate : points) {
    chunks.back().data += PngNumber(coordinate * kPngFixedPointOne);
  }
  return true;
}

void AddColor(Metadata& metadata, std::vector<PngChunk>& chunks) {
  const std::string& name = metadata.color_space;
  const Colorimetry color = ColorimetryOf(metadata, /*floating=*/false);
  const double stated = FindPositive(metadata, BELLEVUE_TEXT_GAMMA);
  if (const double gamma = GammaOf(metadata) > 0 ? GammaOf(metadata) : stated; gamma > 0) {
    chunks.push_back({"gAMA", PngNumber(kPngFixedPointOne / gamma)});
    EraseText(metadata, BELLEVUE_TEXT_GAMMA);
  }
  const std::vector<double> points = FindNumbers(metadata, BELLEVUE_TEXT_CHROMATICITIES, 8);
  if (AddPrimaries(points, chunks)) {
    EraseText(metadata, BELLEVUE_TEXT_CHROMATICITIES);
  }
  const std::vector<int> cicp = CicpOf(metadata);
  if (!cicp.empty()) {
    chunks.push_back({"cICP", std::string(cicp.begin(), cicp.end())});
    EraseText(metadata, BELLEVUE_TEXT_CICP);
  }
  const std::string* from_oiio = metadata.FindText(BELLEVUE_TEXT_OIIO_COLOR_SPACE);
  const bool implied = name.empty() || Lowercase(name) == "linear" || name == NameOfCicp(cicp) ||
                       (name.starts_with("Gamma") && GammaOfName(name) > 0) ||
                       (NamesSrgb(name) && metadata.icc.empty()) ||
                       (from_oiio != nullptr && *from_oiio == name);
  if (implied) {
    return;
  }
  // Readers take gAMA alone for Rec.709's primaries. OpenImageIO's own text outranks it there.
  const bool other_primaries = color.chromaticities != kRec709Chromaticities;
  if (other_primaries && color.known && points.empty() && metadata.icc.empty()) {
    AddPrimaries(color.chromaticities, chunks);
  }
  const bool misread = other_primaries || !color.known;
  if (misread) {
    EraseText(metadata, BELLEVUE_TEXT_OIIO_COLOR_SPACE);
  }
  metadata.texts.emplace(metadata.texts.begin(),
                         misread ? BELLEVUE_TEXT_OIIO_COLOR_SPACE : kPngColorSpaceKey, name);
}

void AddResolution(Metadata& metadata, std::vector<PngChunk>& chunks) {
  const double per_metre = FindPositive(metadata, BELLEVUE_TEXT_PIXELS_PER_METRE);
  const double density =
      per_metre > 0 ? per_metre : FindPositive(metadata, BELLEVUE_TEXT_PIXELS_PER_UNIT);
  const double aspect = FindPositive(metadata, BELLEVUE_TEXT_PIXEL_ASPECT);
  if (density == 0 && aspect == 0) {
    return;
  }
  const double across = density > 0 ? density : kPngFixedPointOne;
  const char in_metres = per_metre > 0 ? 1 : 0;
  chunks.push_back(
      {"pHYs", PngNumber(across) + PngNumber(across * (aspect > 0 ? aspect : 1)) + in_metres});
  for (const char* key : {BELLEVUE_TEXT_PIXELS_PER_METRE, BELLEVUE_TEXT_PIXELS_PER_UNIT,
                          BELLEVUE_TEXT_PIXEL_ASPECT}) {
    EraseText(metadata, key);
  }
}

void AddOffset(const Image& image, Metadata& metadata, std::vector<PngChunk>& chunks) {
  const auto origin = FindIntegers(metadata, BELLEVUE_TEXT_ORIGIN, 2, -INT32_MAX, INT32_MAX);
  if (origin.empty()) {
    return;
  }
  std::array<uint8_t, 9> data{};
  StoreBig32(data.data(), static_cast<uint32_t>(origin[0]));
  StoreBig32(&data[4], static_cast<uint32_t>(origin[1]));
  chunks.push_back({"oFFs", std::string(AsText(data))});
  EraseText(metadata, BELLEVUE_TEXT_ORIGIN);
  const std::vector<double> implied = {0, 0, 1.0 * image.width, 1.0 * image.height};
  if (FindNumbers(metadata, BELLEVUE_TEXT_DISPLAY_WINDOW, 4) == implied) {
    EraseText(metadata, BELLEVUE_TEXT_DISPLAY_WINDOW);
  }
}

void AddTime(Metadata& metadata, std::vector<PngChunk>& chunks) {
  constexpr DateTime kLeast = {0, 1, 1, 0, 0, 0};
  constexpr DateTime kMost = {UINT16_MAX, 12, 31, 23, 59, 60};
  const auto time = FindTime<6>(metadata, BELLEVUE_TEXT_DATE_TIME);
  if (!time || !std::ranges::equal(*time, kLeast, std::greater_equal()) ||
      !std::ranges::equal(*time, kMost, std::less_equal())) {
    return;
  }
  chunks.push_back({"tIME", std::string(1, static_cast<char>(time->front() >> 8))});
  for (const uint32_t field : *time) {
    chunks.back().data += static_cast<char>(field);
  }
  // Only the first: a file may have had both the chunk and a text of that name.
  metadata.texts.erase(std::ranges::find_if(
      metadata.texts, [](const auto& text) { return text.first == BELLEVUE_TEXT_DATE_TIME; }));
}

void AddExif(const Metadata& metadata, std::vector<PngChunk>& chunks, Notes& notes) {
  if (!metadata.exif.empty()) {
    chunks.push_back({"eXIf", std::string(AsText(metadata.exif))});
    if (metadata.orientation > 1 && metadata.orientation != ExifOrientation(metadata.exif)) {
      notes.Add("the orientation is left out, since it is not the one in the Exif data");
    }
  } else if (metadata.orientation > 1) {
    chunks.push_back({"eXIf", ExifWithOrientation(metadata.orientation)});
  }
}

void AddTextChunk(const std::string& key, std::string_view text, std::vector<PngChunk>& chunks,
                  Notes& notes) {
  const std::string keyword = Utf8ToLatin1(key).value_or("");
  const auto is_printable = [](uint8_t byte) { return (byte & 0x7F) >= 0x20 && byte != 0x7F; };
  if (keyword.empty() || keyword.size() > kMaxKeyBytes ||
      !std::ranges::all_of(AsBytes(keyword), is_printable)) {
    notes.Add("the text \"" + key + "\" is left out, since PNG does not allow that key");
    return;
  }
  const bool ascii = std::ranges::all_of(AsBytes(text), [](uint8_t byte) { return byte < 0x80; });
  if (ascii && key != kPngXmpKey) {
    chunks.push_back({"tEXt", keyword + '\0' + std::string(text)});
  } else {
    // Not compressed, and with no language and no translated key.
    chunks.push_back({"iTXt", keyword + std::string(5, '\0') + std::string(text)});
  }
}

}  // namespace

std::string PngNumber(double value) {
  std::array<uint8_t, 4> bytes{};
  StoreBig32(bytes.data(), static_cast<uint32_t>(std::clamp(std::round(value), 0.0, 0x7FFFFFFFp0)));
  return std::string(AsText(bytes));
}

PngChunks MakePngChunks(const Image& image, const Metadata& metadata, const PngPalette* palette,
                        Notes& notes) {
  PngChunks all;
  std::vector<PngChunk>& chunks = all.before_pixels;
  Metadata rest = metadata;
  AddProfile(image, rest, chunks, notes);
  AddColor(rest, chunks);
  AddResolution(rest, chunks);
  AddOffset(image, rest, chunks);
  AddTime(rest, chunks);
  AddExif(rest, chunks, notes);
  RestorePngChunks(image, metadata, palette, all, notes);
  if (!metadata.xmp.empty()) {
    AddTextChunk(kPngXmpKey, AsText(metadata.xmp), chunks, notes);
  }
  for (const auto& [key, text] : rest.texts) {
    // PNG's alpha is straight.
    if (!IsLeakedAttribute(key) && key != BELLEVUE_TEXT_ALPHA_EXPONENT) {
      AddTextChunk(key, text, chunks, notes);
    }
  }
  return all;
}

}  // namespace bellevue::tools
