#include "io/text.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <locale>
#include <sstream>

namespace bellevue::tools {
namespace {

struct Character {
  char32_t code;  // The byte itself if it is not valid.
  std::string_view bytes;
  bool valid;
};

bool IsContinuation(char byte) { return (static_cast<uint8_t>(byte) & 0xC0) == 0x80; }

// Removes the first character from `text`, which is not empty.
Character TakeCharacter(std::string_view& text) {
  constexpr std::array<char32_t, 5> kSmallestOfLength = {0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<uint8_t>(text.front());
  const size_t length = std::countl_one(lead);
  Character character{lead, text.substr(0, 1), length == 0};
  if (length >= 2 && length <= 4 && length <= text.size() &&
      std::ranges::all_of(text.substr(1, length - 1), IsContinuation)) {
    char32_t code = lead & (0x7F >> length);
    for (const char byte : text.substr(1, length - 1)) {
      code = (code << 6) | (byte & 0x3F);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (code >= kSmallestOfLength.at(length) && code <= 0x10FFFF && !surrogate) {
      character = {code, text.substr(0, length), true};
    }
  }
  text.remove_prefix(character.bytes.size());
  return character;
}

// Control characters, and those that break or reorder a line.
bool AffectsDisplay(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || code == 0x061C || code == 0x200E ||
         code == 0x200F || (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

std::string Hexadecimal(char32_t value, int digits) {
  std::string text;
  for (int shift = 4 * (digits - 1); shift >= 0; shift -= 4) {
    text += "0123456789abcdef"[(value >> shift) & 15];
  }
  return text;
}

std::string Digits(double value, std::chars_format format, int precision) {
  std::array<char, 400> text{};
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), value, format, precision).ptr};
}

}  // namespace

bool IsUtf8(std::string_view text) {
  while (!text.empty()) {
    if (!TakeCharacter(text).valid) {
      return false;
    }
  }
  return true;
}

std::string Latin1ToUtf8(std::string_view text) {
  std::string converted;
  for (const uint8_t byte : AsBytes(text)) {
    if (byte < 0x80) {
      converted += static_cast<char>(byte);
    } else {
      converted += static_cast<char>(0xC0 | (byte >> 6));
      converted += static_cast<char>(0x80 | (byte & 0x3F));
    }
  }
  return converted;
}

std::optional<std::string> Utf8ToLatin1(std::string_view text) {
  std::string converted;
  while (!text.empty()) {
    const char32_t code = TakeCharacter(text).code;
    if (code > 0xFF) {
      return std::nullopt;
    }
    converted += static_cast<char>(code);
  }
  return converted;
}

std::string_view Utf8Prefix(std::string_view text, size_t size) {
  std::string_view rest = text;
  size_t length = 0;
  while (!rest.empty()) {
    const size_t longer = length + TakeCharacter(rest).bytes.size();
    if (longer > size) {
      break;
    }
    length = longer;
  }
  return text.substr(0, length);
}

std::string EscapeForTerminal(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const auto [code, bytes, valid] = TakeCharacter(text);
    if (valid && !AffectsDisplay(code)) {
      escaped += bytes;
    } else if (code == '\n') {
      escaped += "\\n";
    } else {
      escaped += bytes.size() == 1 ? "\\x" + Hexadecimal(code, 2) : "\\u" + Hexadecimal(code, 4);
    }
  }
  return escaped;
}

std::string QuoteForJson(std::string_view text) {
  std::string quoted = "\"";
  while (!text.empty()) {
    const auto [code, bytes, valid] = TakeCharacter(text);
    if (!valid || AffectsDisplay(code)) {
      quoted += "\\u" + Hexadecimal(valid ? code : 0xFFFD, 4);
    } else {
      quoted += code == '"' || code == '\\' ? "\\" : "";
      quoted += bytes;
    }
  }
  return quoted + '"';
}

std::string Lowercase(std::string text) {
  for (char& letter : text) {
    if (letter >= 'A' && letter <= 'Z') {
      letter = static_cast<char>(letter - 'A' + 'a');
    }
  }
  return text;
}

std::string Join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string joined;
  for (size_t i = 0; i < parts.size(); ++i) {
    joined.append(i == 0 ? "" : separator).append(parts[i]);
  }
  return joined;
}

std::vector<std::string> Split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

std::optional<double> ParseNumber(std::string_view text) {
  double value = 0;
  // Apple's library has no from_chars for it.
  std::istringstream stream{std::string(text)};
  stream.imbue(std::locale::classic());
  if (text.starts_with('+') || !(stream >> std::noskipws >> value) || !stream.eof() ||
      !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

std::string FormatFixed(double value, int decimals) {
  return Digits(value, std::chars_format::fixed, decimals);
}

std::string FormatNumber(double value) { return Digits(value, std::chars_format::general, 6); }

std::string FormatBytes(uint64_t bytes) {
  if (bytes < 1000) {
    return Count(bytes, "byte");
  }
  constexpr std::array kUnits = {" kB", " MB", " GB", " TB"};
  double value = static_cast<double>(bytes) / 1000;
  size_t unit = 0;
  for (; value >= 999.95 && unit + 1 < kUnits.size(); ++unit) {
    value /= 1000;
  }
  return FormatFixed(value, 1) + kUnits.at(unit);
}

std::string Count(uint64_t number, const std::string& noun) {
  return std::to_string(number) + " " + noun + (number == 1 ? "" : "s");
}

}  // namespace bellevue::tools
