#include "formats/png_metadata.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <new>

#include "io/endian.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

using namespace std::string_literals;

constexpr const char* kXmpKey = "XML:com.adobe.xmp";
constexpr const char* kColorSpaceKey = "ColorSpace";  // For names that have no chunk.
constexpr const char* kCodePointsKey = "CICP";
constexpr std::string_view kJpegExifPrefix("Exif\0\0", 6);
constexpr double kFixedPointOne = 100000;
constexpr size_t kMaxKeyBytes = 79;
constexpr uint32_t kOrientationTag = 0x0112;

[[noreturn]] void FailChunk(std::string_view type) {
  throw Failure("the PNG's " + std::string(type) +
                " chunk is damaged (--strip leaves the metadata out)");
}

// Removes a NUL-terminated field from the start of `data`.
std::string_view TakeField(std::string_view& data) {
  const std::string_view field = data.substr(0, data.find('\0'));
  data.remove_prefix(std::min(field.size() + 1, data.size()));
  return field;
}

// Many programs write UTF-8 where PNG asks for Latin-1.
std::string DecodeText(std::string_view text) {
  text = TakeField(text);
  return IsUtf8(text) ? std::string(text) : Latin1ToUtf8(text);
}

uint32_t ExifOrientation(const std::vector<uint8_t>& exif) {
  constexpr size_t kEntryBytes = 12;
  if (exif.size() < 8) {
    return 0;
  }
  const auto load16 = exif[0] == 'M' ? LoadBig16 : LoadLittle16;
  size_t at = (exif[0] == 'M' ? LoadBig32 : LoadLittle32)(&exif[4]);
  uint32_t entries = at + 2 <= exif.size() ? load16(&exif[at]) : 0;
  for (at += 2; entries > 0 && at + kEntryBytes <= exif.size(); --entries, at += kEntryBytes) {
    if (load16(&exif[at]) == kOrientationTag) {
      const uint32_t orientation = load16(&exif[at + 8]);
      return orientation <= 8 ? orientation : 0;
    }
  }
  return 0;
}

std::string ExifWithOrientation(uint32_t orientation) {
  return "MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0"s + static_cast<char>(orientation) +
         std::string(6, '\0');
}

std::string Big32(double value) {
  std::array<uint8_t, 4> bytes{};
  StoreBig32(bytes.data(), static_cast<uint32_t>(std::clamp(std::round(value), 0.0, 0x7FFFFFFFp0)));
  return std::string(AsText(bytes));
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

// The numbers under `key` if there are exactly `count`.
std::vector<double> NumberList(const Metadata& metadata, const char* key, size_t count) {
  const std::string* text = metadata.FindText(key);
  std::vector<double> numbers;
  for (const std::string& word : Split(text != nullptr ? *text : "", ' ')) {
    const auto number = ParseNumber(word);
    if (!number) {
      return {};
    }
    numbers.push_back(*number);
  }
  return numbers.size() == count ? numbers : std::vector<double>();
}

// Under the names that OpenImageIO gives it too.
bool IsLinear(const std::string& color_space) {
  const std::string name = Lowercase(color_space);
  return name == "linear" || name == "scene_linear" || name.starts_with("lin_");
}

// Adds the chunks that stand for a text, and returns the keys of those texts.
std::vector<std::string> AddNumberChunks(const Metadata& metadata, std::vector<PngChunk>& chunks) {
  std::vector<std::string> keys;
  const double gamma = IsLinear(metadata.color_space) ? 1 : NumberText(metadata, kGammaKey);
  if (gamma > 0) {
    chunks.push_back({"gAMA", Big32(kFixedPointOne / gamma)});
    keys.emplace_back(kGammaKey);
  }
  if (const auto points = NumberList(metadata, kChromaticitiesKey, 8); !points.empty()) {
    chunks.push_back({"cHRM", ""});
    for (const double coordinate : points) {
      chunks.back().data += Big32(coordinate * kFixedPointOne);
    }
    keys.emplace_back(kChromaticitiesKey);
  }
  if (const auto codes = NumberList(metadata, kCodePointsKey, 4); !codes.empty()) {
    chunks.push_back({"cICP", ""});
    for (const double code : codes) {
      chunks.back().data += Big32(code).back();
    }
    keys.emplace_back(kCodePointsKey);
  }
  const double density = NumberText(metadata, kPixelsPerMetreKey);
  const double aspect = NumberText(metadata, BELLEVUE_TEXT_PIXEL_ASPECT);
  if (density > 0 || aspect > 0) {
    const double across = density > 0 ? density : kFixedPointOne;
    const char in_metres = density > 0 ? 1 : 0;
    chunks.push_back(
        {"pHYs", Big32(across) + Big32(across * (aspect > 0 ? aspect : 1)) + in_metres});
    keys.insert(keys.end(), {kPixelsPerMetreKey, BELLEVUE_TEXT_PIXEL_ASPECT});
  }
  return keys;
}

void AddTextChunk(const std::string& key, std::string_view text, std::vector<PngChunk>& chunks,
                  Notes& notes) {
  const std::string keyword = Utf8ToLatin1(key).value_or("");
  const auto is_printable = [](uint8_t byte) { return (byte & 0x7F) >= 0x20 && byte != 0x7F; };
  if (keyword.empty() || keyword.size() > kMaxKeyBytes ||
      !std::ranges::all_of(AsBytes(keyword), is_printable)) {
    notes.push_back("the text \"" + key + "\" is left out, since PNG does not allow that key");
    return;
  }
  const bool ascii = std::ranges::all_of(AsBytes(text), [](uint8_t byte) { return byte < 0x80; });
  if (ascii && key != kXmpKey) {
    chunks.push_back({"tEXt", keyword + '\0' + std::string(text)});
  } else {
    // Not compressed, and with no language and no translated key.
    chunks.push_back({"iTXt", keyword + std::string(5, '\0') + std::string(text)});
  }
}

}  // namespace

bool PngMetadataReader::Wants(std::string_view type) {
  constexpr std::array<std::string_view, 10> kTypes = {"iCCP", "tEXt", "zTXt", "iTXt", "eXIf",
                                                       "sRGB", "gAMA", "cHRM", "cICP", "pHYs"};
  return std::ranges::count(kTypes, type) != 0;
}

void PngMetadataReader::Reserve(uint64_t size) {
  used_bytes_ += size;
  if (used_bytes_ > max_bytes_) {
    throw Failure("its metadata is past the limit of " + Count(max_bytes_, "byte") +
                  " (--max-metadata raises it, --strip leaves the metadata out)");
  }
}

// Measures first, so that a bomb is refused without being stored.
std::string PngMetadataReader::Inflate(std::string_view type, std::string_view compressed) {
  z_stream stream{};
  if (inflateInit(&stream) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, &inflateEnd);
  stream.next_in = AsBytes(compressed).data();
  stream.avail_in = static_cast<uInt>(compressed.size());
  used_bytes_ -= compressed.size();
  std::vector<uint8_t> scratch(size_t{16} << 10);
  for (int status = Z_OK; status != Z_STREAM_END;) {
    stream.next_out = scratch.data();
    stream.avail_out = static_cast<uInt>(scratch.size());
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      FailChunk(type);
    }
    Reserve(scratch.size() - stream.avail_out);
  }
  uLongf size = stream.total_out;
  std::string data(size, '\0');
  if (uncompress(reinterpret_cast<Bytef*>(data.data()), &size, AsBytes(compressed).data(),
                 compressed.size()) != Z_OK) {
    FailChunk(type);
  }
  return data;
}

void PngMetadataReader::Add(std::string_view type, std::string_view data) {
  if (type == "eXIf") {
    data.remove_prefix(data.starts_with(kJpegExifPrefix) ? kJpegExifPrefix.size() : 0);
    metadata_.exif.assign(data.begin(), data.end());
    metadata_.orientation = ExifOrientation(metadata_.exif);
  } else if (type == "sRGB") {
    srgb_ = true;
  } else if (type == "iCCP" || type.ends_with("Xt")) {
    AddKeyed(type, data);
  } else {
    AddNumbers(type, data);
  }
}

void PngMetadataReader::AddKeyed(std::string_view type, std::string_view data) {
  const std::string key = DecodeText(TakeField(data));
  const size_t flag_bytes = type == "tEXt" ? 0 : type == "iTXt" ? 2 : 1;
  if (data.size() < flag_bytes) {
    FailChunk(type);
  }
  const bool compressed = flag_bytes == 1 || (flag_bytes == 2 && data.front() != 0);
  data.remove_prefix(flag_bytes);
  if (type == "iTXt") {
    TakeField(data);  // The language.
    TakeField(data);  // The translated key.
  }
  const std::string value = compressed ? Inflate(type, data) : std::string(data);
  if (type == "iCCP") {
    metadata_.icc.assign(value.begin(), value.end());
  } else if (key == kXmpKey) {
    metadata_.xmp.assign(value.begin(), value.end());
  } else if (key == kColorSpaceKey) {
    metadata_.color_space = DecodeText(value);
  } else {
    metadata_.texts.emplace_back(key.empty() ? "Comment" : key, DecodeText(value));
  }
}

// A chunk of the wrong size is ignored, as viewers do.
void PngMetadataReader::AddNumbers(std::string_view type, std::string_view data) {
  const auto word = [data](size_t index) {
    return static_cast<double>(LoadBig32(&AsBytes(data)[4 * index]));
  };
  auto& texts = metadata_.texts;
  std::vector<std::string> numbers;
  if (type == "gAMA" && data.size() == 4 && word(0) > 0) {
    texts.emplace_back(kGammaKey, FormatNumber(kFixedPointOne / word(0)));
  } else if (type == "cHRM" && data.size() == 32) {
    for (size_t i = 0; i < 8; ++i) {
      numbers.push_back(FormatNumber(word(i) / kFixedPointOne));
    }
    texts.emplace_back(kChromaticitiesKey, Join(numbers, " "));
  } else if (type == "cICP" && data.size() == 4) {
    for (const uint8_t code : AsBytes(data)) {
      numbers.push_back(std::to_string(code));
    }
    texts.emplace_back(kCodePointsKey, Join(numbers, " "));
  } else if (type == "pHYs" && data.size() == 9 && word(0) > 0 && word(1) > 0) {
    if (data.back() == 1) {
      texts.emplace_back(kPixelsPerMetreKey, FormatFixed(word(0), 0));
    }
    if (word(0) != word(1)) {
      texts.emplace_back(BELLEVUE_TEXT_PIXEL_ASPECT, FormatNumber(word(1) / word(0)));
    }
  }
}

Metadata PngMetadataReader::Finish() {
  const bool linear = !srgb_ && NumberText(metadata_, kGammaKey) == 1;
  // The name implies these.
  std::erase_if(metadata_.texts, [&](const auto& text) {
    return ((srgb_ || linear) && text.first == kGammaKey) ||
           (srgb_ && text.first == kChromaticitiesKey);
  });
  if (metadata_.color_space.empty() && (srgb_ || linear)) {
    metadata_.color_space = srgb_ ? "sRGB" : "Linear";
  }
  return std::move(metadata_);
}

std::vector<PngChunk> MakePngChunks(const Metadata& metadata, Notes& notes) {
  std::vector<PngChunk> chunks;
  const bool srgb = Lowercase(metadata.color_space) == "srgb" && metadata.icc.empty();
  if (srgb) {
    chunks.push_back({"sRGB", "\0"s});
  } else if (!metadata.icc.empty()) {
    chunks.push_back({"iCCP", "ICC profile\0\0"s + Deflate(metadata.icc)});
  }
  const std::vector<std::string> done = AddNumberChunks(metadata, chunks);
  if (!metadata.exif.empty()) {
    chunks.push_back({"eXIf", std::string(AsText(metadata.exif))});
    if (metadata.orientation > 1 && metadata.orientation != ExifOrientation(metadata.exif)) {
      notes.emplace_back("the orientation is left out, since it is not the one in the Exif data");
    }
  } else if (metadata.orientation > 1) {
    chunks.push_back({"eXIf", ExifWithOrientation(metadata.orientation)});
  }
  if (!metadata.xmp.empty()) {
    AddTextChunk(kXmpKey, AsText(metadata.xmp), chunks, notes);
  }
  if (!srgb && !metadata.color_space.empty() && metadata.color_space != "Linear") {
    AddTextChunk(kColorSpaceKey, metadata.color_space, chunks, notes);
  }
  for (const auto& [key, text] : metadata.texts) {
    if (std::ranges::count(done, key) == 0) {
      AddTextChunk(key, text, chunks, notes);
    }
  }
  return chunks;
}

}  // namespace bellevue::tools
