#include "formats/tga_metadata.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <string_view>

#include "formats/tga.h"
#include "io/endian.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

constexpr std::string_view kSignature("TRUEVISION-XFILE.\0", 18);
constexpr size_t kFooterOffsetsBytes = 8;
constexpr size_t kFooterSearchBytes = 4096;  // File transfers and archives pad the end.
constexpr size_t kMaxIdBytes = 255;
constexpr size_t kExtensionBytes = 495;
constexpr size_t kAlphaOffset = 494;
constexpr const char* kLatin1 = "ISO-8859-1";

// Lines of fixed length in the extension area, each followed by a NUL.
struct TextField {
  const char* key;
  size_t offset;
  size_t line_bytes;
  size_t lines;
};
constexpr std::array<TextField, 4> kTextFields = {{{BELLEVUE_TEXT_AUTHOR, 2, 40, 1},
                                                   {BELLEVUE_TEXT_DESCRIPTION, 43, 80, 4},
                                                   {"JobName", 379, 40, 1},
                                                   {"Software", 426, 40, 1}}};

// A 16-bit numerator and denominator.
struct RatioField {
  const char* key;
  size_t offset;
};
constexpr std::array<RatioField, 2> kRatioFields = {
    {{BELLEVUE_TEXT_PIXEL_ASPECT, 474}, {kGammaKey, 478}}};

std::string UpToNul(std::string_view text) { return std::string(text.substr(0, text.find('\0'))); }

std::string TrimEnd(std::string text, char padding) {
  text.erase(text.find_last_not_of(padding) + 1);
  return text;
}

// As much of the extension area as there is.
std::vector<uint8_t> ReadExtension(InputFile& file, uint64_t pixels_end, Notes& notes) {
  std::vector<uint8_t> extension;
  const uint64_t size = file.Size();
  const uint64_t tail_offset = size - std::min<uint64_t>(size - pixels_end, kFooterSearchBytes);
  const Bytes tail = file.View(tail_offset, kFooterSearchBytes);
  const size_t signature = AsText(tail).rfind(kSignature.substr(0, kSignature.size() - 1));
  if (signature == std::string_view::npos || signature < kFooterOffsetsBytes) {
    return extension;
  }
  const uint64_t footer = tail_offset + signature - kFooterOffsetsBytes;
  const uint64_t area = LoadLittle32(&tail[signature - kFooterOffsetsBytes]);
  const uint64_t developer_area = LoadLittle32(&tail[signature - 4]);
  const auto is_inside = [&](uint64_t at) { return at >= pixels_end && at + 2 <= footer; };

  if (is_inside(developer_area) && LoadLittle16(file.View(developer_area, 2).data()) != 0) {
    notes.Add(
        "its developer area, which is private to another program, is kept only in the record of "
        "the original TGA");
  }
  if (is_inside(area)) {
    // Some programs declare one byte too few, whether or not they write the last one.
    size_t declared = LoadLittle16(file.View(area, 2).data());
    declared += declared == kExtensionBytes - 1 ? 1 : 0;
    const uint64_t end = developer_area > area ? std::min(developer_area, footer) : footer;
    extension.resize(std::min<uint64_t>({declared, kExtensionBytes, end - area}));
    file.Read(area, extension.data(), extension.size());
  }
  return extension;
}

std::string ReadTextField(Bytes extension, const TextField& field) {
  std::vector<std::string> lines;
  for (size_t line = 0; line < field.lines; ++line) {
    const size_t offset = field.offset + line * (field.line_bytes + 1);
    lines.push_back(TrimEnd(UpToNul(AsText(extension.subspan(offset, field.line_bytes + 1))), ' '));
  }
  return TrimEnd(Join(lines, "\n"), '\n');
}

// Returns whether all of `text` fitted.
bool WriteTextField(std::string_view text, const TextField& field, uint8_t* extension) {
  for (size_t line = 0; line < field.lines; ++line) {
    const std::string_view part = Utf8Prefix(text.substr(0, text.find('\n')), field.line_bytes);
    std::ranges::copy(part, extension + field.offset + line * (field.line_bytes + 1));
    text.remove_prefix(part.size());
    text.remove_prefix(text.starts_with('\n') ? 1 : 0);
  }
  return text.empty();
}

// The simplest fraction that gives `value` to six digits, or the nearest that 16 bits allow.
void WriteRatio(double value, uint8_t* field) {
  constexpr uint32_t kMax = std::numeric_limits<uint16_t>::max();
  double best_error = value;
  for (uint32_t denominator = 1;
       denominator <= kMax && value * denominator <= kMax && best_error > value * 1e-5;
       ++denominator) {
    const double numerator = std::round(value * denominator);
    const double error = std::abs(numerator / denominator - value);
    if (error < best_error) {
      best_error = error;
      StoreLittle16(field, static_cast<uint32_t>(numerator));
      StoreLittle16(field + 2, denominator);
    }
  }
}

// The text under `key`, in the encoding that it had if it came from a TGA.
std::string EncodedText(const Metadata& metadata, const char* key) {
  const std::string* text = metadata.FindText(key);
  const std::string* encoding = metadata.FindText(kTgaEncodingKey);
  if (text == nullptr) {
    return {};
  }
  return encoding != nullptr && *encoding == kLatin1 ? Utf8ToLatin1(*text).value_or(*text) : *text;
}

}  // namespace

TgaMetadata ReadTgaMetadata(InputFile& file, uint64_t pixels_end, Notes& notes) {
  TgaMetadata result;
  auto& texts = result.metadata.texts;
  const size_t id_length = file.View(kTgaIdLength, 1).front();
  const std::string id_field(AsText(file.View(kTgaHeaderBytes, id_length)));
  const std::string id = UpToNul(id_field);
  if (id_field.find_first_not_of(std::string_view("\0 ", 2), id.size()) != std::string::npos) {
    notes.Add(
        "its ID field holds binary data, which is kept past the first NUL only in the record of "
        "the original TGA");
  }
  texts.emplace_back(BELLEVUE_TEXT_IMAGE_ID, id);

  std::vector<uint8_t> extension = ReadExtension(file, pixels_end, notes);
  result.has_extension = extension.size() > kAlphaOffset;
  extension.resize(kExtensionBytes);
  for (const TextField& field : kTextFields) {
    texts.emplace_back(field.key, ReadTextField(extension, field));
  }
  std::erase_if(texts, [](const auto& text) { return text.second.empty(); });
  // TGA names no encoding. Latin-1 maps every byte, so any code page comes back unchanged.
  if (!std::ranges::all_of(texts, [](const auto& text) { return IsUtf8(text.second); })) {
    for (auto& text : texts) {
      text.second = Latin1ToUtf8(text.second);
    }
    texts.emplace_back(kTgaEncodingKey, kLatin1);
  }
  for (const RatioField& field : kRatioFields) {
    const uint32_t numerator = LoadLittle16(&extension[field.offset]);
    const uint32_t denominator = LoadLittle16(&extension[field.offset + 2]);
    // 1/1 means square pixels, or no gamma correction.
    if (numerator != 0 && denominator != 0 && numerator != denominator) {
      texts.emplace_back(field.key, FormatNumber(static_cast<double>(numerator) / denominator));
    }
  }
  for (const TgaAlpha alpha : {TgaAlpha::kStraight, TgaAlpha::kPremultiplied}) {
    if (extension[kAlphaOffset] == static_cast<uint8_t>(alpha)) {
      result.alpha = alpha;
    }
  }
  return result;
}

TgaMetadataWriter::TgaMetadataWriter(const Image& image, const Metadata& metadata, Notes& notes)
    : extension_(kExtensionBytes) {
  const auto note_cut = [&notes](const std::string& key) {
    notes.Add("the text \"" + key + "\" is cut to the length that TGA allows");
  };
  std::vector<std::string> stored_keys = {BELLEVUE_TEXT_IMAGE_ID};
  const std::string id = EncodedText(metadata, BELLEVUE_TEXT_IMAGE_ID);
  id_ = Utf8Prefix(id, kMaxIdBytes);
  if (id_ != id) {
    note_cut(BELLEVUE_TEXT_IMAGE_ID);
  }
  for (const TextField& field : kTextFields) {
    // PNG files often have their description under "Comment".
    const bool use_comment = field.lines > 1 && metadata.FindText(field.key) == nullptr;
    const char* key = use_comment ? "Comment" : field.key;
    stored_keys.emplace_back(key);
    if (!WriteTextField(EncodedText(metadata, key), field, extension_.data())) {
      note_cut(key);
    }
  }
  for (const RatioField& field : kRatioFields) {
    stored_keys.emplace_back(field.key);
    WriteRatio(NumberText(metadata, field.key), &extension_[field.offset]);
  }
  if (image.has_alpha()) {
    extension_[kAlphaOffset] = static_cast<uint8_t>(
        image.premultiplied != 0 ? TgaAlpha::kPremultiplied : TgaAlpha::kStraight);
  }
  if (std::ranges::all_of(extension_, [](uint8_t byte) { return byte == 0; })) {
    extension_.clear();
  } else {
    StoreLittle16(extension_.data(), kExtensionBytes);
  }
  NoteLostMetadata(metadata, "TGA", stored_keys, notes);
}

std::vector<uint8_t> TgaMetadataWriter::Trailer(uint64_t offset) const {
  std::vector<uint8_t> trailer = extension_;
  trailer.resize(extension_.size() + kFooterOffsetsBytes);
  if (!extension_.empty()) {
    if (offset > std::numeric_limits<uint32_t>::max()) {
      throw Failure("a TGA of more than 4 GB cannot declare alpha or metadata; write PNG or PAM");
    }
    StoreLittle32(&trailer[extension_.size()], static_cast<uint32_t>(offset));
  }
  std::ranges::copy(kSignature, std::back_inserter(trailer));
  return trailer;
}

}  // namespace bellevue::tools
