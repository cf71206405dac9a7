#include "formats/tga_metadata.h"

#include <bellevue/colour.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <string_view>

#include "formats/date_time.h"
#include "formats/lost_metadata.h"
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
                                                   {BELLEVUE_TEXT_JOB_NAME, 379, 40, 1},
                                                   {BELLEVUE_TEXT_SOFTWARE, 426, 40, 1}}};

// The fields of 16-bit numbers.
constexpr size_t kDateOffset = 367;     // Month, day, year, hour, minute and second.
constexpr size_t kJobTimeOffset = 420;  // Hours, minutes and seconds.
constexpr size_t kVersionOffset = 467;  // In hundredths, and then a letter.
constexpr size_t kAspectOffset = 474;   // A numerator and a denominator.
constexpr size_t kGammaOffset = 478;    // Likewise.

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

bool IsLetter(uint8_t code) { return (code | 0x20) >= 'a' && (code | 0x20) <= 'z'; }

std::string FormatVersion(uint32_t hundredths, uint8_t letter) {
  return std::to_string(hundredths / 100) + "." + ZeroPadded(hundredths % 100, 2) +
         std::string(IsLetter(letter) ? 1 : 0, static_cast<char>(letter));
}

void ReadNumberFields(Bytes extension, Metadata& metadata) {
  const auto word = [extension](size_t field, size_t index) {
    return LoadLittle16(&extension[field + 2 * index]);
  };
  const DateTime date = {word(kDateOffset, 2), word(kDateOffset, 0), word(kDateOffset, 1),
                         word(kDateOffset, 3), word(kDateOffset, 4), word(kDateOffset, 5)};
  if (date != DateTime{}) {
    SetText(metadata, BELLEVUE_TEXT_DATE_TIME, FormatDateTime(date));
  }
  if ((word(kJobTimeOffset, 0) | word(kJobTimeOffset, 1) | word(kJobTimeOffset, 2)) != 0) {
    SetText(metadata, BELLEVUE_TEXT_JOB_TIME,
            std::to_string(word(kJobTimeOffset, 0)) + ":" + ZeroPadded(word(kJobTimeOffset, 1), 2) +
                ":" + ZeroPadded(word(kJobTimeOffset, 2), 2));
  }
  if (word(kVersionOffset, 0) != 0) {
    SetText(metadata, BELLEVUE_TEXT_SOFTWARE_VERSION,
            FormatVersion(word(kVersionOffset, 0), extension[kVersionOffset + 2]));
  }
  const uint32_t width = word(kAspectOffset, 0);
  const uint32_t height = word(kAspectOffset, 1);
  if (width != 0 && height != 0 && width != height) {
    SetText(metadata, BELLEVUE_TEXT_PIXEL_ASPECT,
            FormatNumber(static_cast<double>(width) / height));
  }
  SetColorFromTga(word(kGammaOffset, 0), word(kGammaOffset, 1), metadata);
}

// Returns whether the field can hold `text`, such as "1.20b", exactly.
bool WriteVersion(const std::string& text, uint8_t* field) {
  const bool has_letter = !text.empty() && IsLetter(text.back());
  const uint8_t letter = has_letter ? text.back() : ' ';
  const double number = ParseNumber(text.substr(0, text.size() - (has_letter ? 1 : 0))).value_or(0);
  const auto hundredths = static_cast<uint32_t>(std::lround(std::clamp(number, 0.0, 655.35) * 100));
  if (FormatVersion(hundredths, letter) != text) {
    return false;
  }
  StoreLittle16(field, hundredths);
  field[2] = letter;
  return true;
}

// Adds the keys of the texts that it stores.
void WriteNumberFields(const Metadata& metadata, uint8_t* extension,
                       std::vector<std::string>& stored_keys) {
  const auto store = [&](const char* key, size_t offset, const auto& words) {
    for (size_t i = 0; i < words.size(); ++i) {
      StoreLittle16(extension + offset + 2 * i, words.at(i));
    }
    stored_keys.emplace_back(key);
  };
  if (auto date = FindTime<6>(metadata, BELLEVUE_TEXT_DATE_TIME)) {
    std::rotate(date->begin(), date->begin() + 1, date->begin() + 3);
    store(BELLEVUE_TEXT_DATE_TIME, kDateOffset, *date);
  }
  if (const auto time = FindTime<3>(metadata, BELLEVUE_TEXT_JOB_TIME)) {
    store(BELLEVUE_TEXT_JOB_TIME, kJobTimeOffset, *time);
  }
  if (const std::string* version = metadata.FindText(BELLEVUE_TEXT_SOFTWARE_VERSION);
      version != nullptr && WriteVersion(*version, extension + kVersionOffset)) {
    stored_keys.emplace_back(BELLEVUE_TEXT_SOFTWARE_VERSION);
  }
  WriteRatio(FindPositive(metadata, BELLEVUE_TEXT_PIXEL_ASPECT), extension + kAspectOffset);
  const double gamma =
      GammaOf(metadata) > 0 ? GammaOf(metadata) : FindPositive(metadata, BELLEVUE_TEXT_GAMMA);
  WriteRatio(gamma > 0 ? gamma : GammaOfName(AssumedColorSpace(metadata)),
             extension + kGammaOffset);
  stored_keys.insert(stored_keys.end(), {BELLEVUE_TEXT_PIXEL_ASPECT, BELLEVUE_TEXT_GAMMA});
}

// The key of the text that goes into a field: its own, or the one that other formats use.
const char* KeyFor(const TextField& field, const Metadata& metadata) {
  constexpr std::array<std::pair<std::string_view, const char*>, 3> kOtherKeys = {
      {{BELLEVUE_TEXT_DESCRIPTION, "Comment"},
       {BELLEVUE_TEXT_JOB_NAME, BELLEVUE_TEXT_TITLE},
       {BELLEVUE_TEXT_JOB_NAME, "DocumentName"}}};
  for (const auto& [own, other] : kOtherKeys) {
    if (own == field.key && metadata.FindText(field.key) == nullptr &&
        metadata.FindText(other) != nullptr) {
      return other;
    }
  }
  return field.key;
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
  ReadNumberFields(extension, result.metadata);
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
    const char* key = KeyFor(field, metadata);
    stored_keys.emplace_back(key);
    if (!WriteTextField(EncodedText(metadata, key), field, extension_.data())) {
      note_cut(key);
    }
  }
  WriteNumberFields(metadata, extension_.data(), stored_keys);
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
