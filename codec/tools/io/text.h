// Text from files and users: its encodings, and how it is shown safely.
#ifndef BELLEVUE_TOOLS_IO_TEXT_H_
#define BELLEVUE_TOOLS_IO_TEXT_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bellevue::tools {

inline std::string_view AsText(std::span<const uint8_t> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}
inline std::span<const uint8_t> AsBytes(std::string_view text) {
  return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}

bool IsUtf8(std::string_view text);
std::string Latin1ToUtf8(std::string_view text);
// Nothing if a character is not in Latin-1.
std::optional<std::string> Utf8ToLatin1(std::string_view text);
// The longest start of `text` that fits `size` bytes and splits no UTF-8 character.
std::string_view Utf8Prefix(std::string_view text, size_t size);

// Spells out control characters, direction overrides and bytes that are not UTF-8.
std::string EscapeForTerminal(std::string_view text);
// A JSON string, with its quotes. Bytes that are not UTF-8 become U+FFFD.
std::string QuoteForJson(std::string_view text);

std::string Lowercase(std::string text);
std::string Join(const std::vector<std::string>& parts, std::string_view separator);
std::vector<std::string> Split(std::string_view text, char separator);

// Nothing unless all of `text` is a finite number.
std::optional<double> ParseNumber(std::string_view text);
std::string FormatFixed(double value, int decimals);
// Up to six significant digits.
std::string FormatNumber(double value);
// Such as "512 bytes" or "1.2 MB".
std::string FormatBytes(uint64_t bytes);
// Such as "1 file" or "2 files".
std::string Count(uint64_t number, const std::string& noun);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_IO_TEXT_H_
