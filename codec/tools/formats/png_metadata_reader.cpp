#include <zlib.h>

#include <bellevue/colour.hpp>

#include <algorithm>
#include <array>
#include <memory>
#include <new>

#include "formats/date_time.h"
#include "formats/png_metadata.h"
#include "io/endian.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

constexpr std::string_view kJpegExifPrefix("Exif\0\0", 6);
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

}  // namespace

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

bool PngMetadataReader::Interprets(std::string_view type) {
  constexpr std::array<std::string_view, 8> kTypes = {"iCCP", "tEXt", "zTXt", "iTXt",
                                                      "eXIf", "pHYs", "oFFs", "tIME"};
  return std::ranges::count(kTypes, type) != 0 || PngColorChunkSize(type) != 0;
}

bool PngMetadataReader::Admit(std::string_view type, uint64_t size) {
  if (type == "iDOT") {
    return false;  // Apple's index into the compressed pixels.
  }
  if (!Interprets(type) && !PngChunkKeeper::CanKeep(type)) {
    left_out_.emplace(type, "PNG does not allow it to be copied to a file that is coded anew");
    return false;
  }
  if (!Interprets(type) && used_bytes_ + size > max_bytes_) {
    left_out_.emplace(type, "it is past the limit on metadata (--max-metadata raises it)");
    return false;
  }
  Reserve(size);
  return true;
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
  } else if (type == "iCCP" || type == "tEXt" || type == "zTXt" || type == "iTXt") {
    AddKeyed(type, data);
  } else if (!(Interprets(type) ? AddNumbers(type, data) : keeper_.Keep(type, data))) {
    left_out_.emplace(type, "it is malformed");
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
  } else if (key == kPngXmpKey) {
    metadata_.xmp.assign(value.begin(), value.end());
  } else if (key == kPngColorSpaceKey) {
    metadata_.color_space = DecodeText(value);
  } else if (!IsLeakedAttribute(key)) {
    metadata_.texts.emplace_back(key.empty() ? "Comment" : key, DecodeText(value));
  }
}

bool PngMetadataReader::AddNumbers(std::string_view type, std::string_view data) {
  const auto bytes = AsBytes(data);
  if (data.size() == PngColorChunkSize(type) && !data.empty()) {
    color_chunks_.emplace(type, data);
    return type != "sRGB" || bytes[0] == 0 || keeper_.Keep(type, data);
  }
  if (type == "tIME" && data.size() == 7) {
    const DateTime time = {
        LoadBig16(bytes.data()), bytes[2], bytes[3], bytes[4], bytes[5], bytes[6]};
    metadata_.texts.emplace_back(BELLEVUE_TEXT_DATE_TIME, FormatDateTime(time));
    return true;
  }
  if (data.size() != 9) {
    return false;
  }
  const double x = static_cast<int32_t>(LoadBig32(bytes.data()));
  const double y = static_cast<int32_t>(LoadBig32(&bytes[4]));
  const uint8_t unit = bytes[8];
  if (type == "oFFs") {
    if (unit != 0) {
      return keeper_.Keep(type, data);  // In micrometres, which no host has a use for.
    }
    // OpenImageIO gives every PNG an offset of 0.
    if (x != 0 || y != 0) {
      has_offset_ = true;
      SetText(metadata_, BELLEVUE_TEXT_ORIGIN, FormatNumbers({x, y}));
    }
    return true;
  }
  if (type == "pHYs" && x > 0 && y > 0) {
    SetText(metadata_, unit == 1 ? BELLEVUE_TEXT_PIXELS_PER_METRE : BELLEVUE_TEXT_PIXELS_PER_UNIT,
            FormatNumbers({x}));
    if (x != y) {
      SetText(metadata_, BELLEVUE_TEXT_PIXEL_ASPECT, FormatNumbers({y / x}));
    }
  }
  return type == "pHYs";  // Some programs write zeros for "unknown".
}

Metadata PngMetadataReader::Finish(uint32_t width, uint32_t height) {
  // A name in a text says more than the chunks can. OpenImageIO 2 writes one of its own.
  const std::string* from_oiio = metadata_.FindText(BELLEVUE_TEXT_OIIO_COLOR_SPACE);
  const std::string name =
      metadata_.color_space.empty() && from_oiio != nullptr ? *from_oiio : metadata_.color_space;
  SetColorFromPng(color_chunks_, metadata_);
  if (!name.empty()) {
    metadata_.color_space = name;
  }
  if (has_offset_ && metadata_.FindText(BELLEVUE_TEXT_DISPLAY_WINDOW) == nullptr) {
    SetText(metadata_, BELLEVUE_TEXT_DISPLAY_WINDOW,
            "0 0 " + std::to_string(width) + " " + std::to_string(height));
  }
  keeper_.AttachTo(metadata_);
  for (const auto& [type, reason] : left_out_) {
    notes_.Add(std::string("its ").append(type).append(" chunk is left out, since ") + reason);
  }
  return std::move(metadata_);
}

}  // namespace bellevue::tools
