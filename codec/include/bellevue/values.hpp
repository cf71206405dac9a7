// Reading and setting the values under the keys of keys.h, in any locale. For C++17 and later.
#ifndef BELLEVUE_VALUES_HPP_
#define BELLEVUE_VALUES_HPP_

#include <bellevue/keys.h>
#include <bellevue/bellevue.hpp>

#include <algorithm>
#include <cmath>
#include <locale>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace bellevue {

// Empty unless `text` is exactly `count` finite numbers.
inline std::vector<double> ParseNumbers(const std::string& text, size_t count) {
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  std::vector<double> numbers(count);
  for (double& number : numbers) {
    if (!(stream >> number) || !std::isfinite(number)) {
      return {};
    }
  }
  char extra = 0;
  return stream >> extra ? std::vector<double>() : numbers;
}

inline std::string FormatNumbers(const std::vector<double>& numbers, int digits = 10) {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  stream.precision(digits);
  for (size_t i = 0; i < numbers.size(); ++i) {
    stream << (i > 0 ? " " : "") << numbers[i];
  }
  return stream.str();
}

inline std::vector<double> FindNumbers(const Metadata& metadata, const char* key, size_t count) {
  const std::string* text = metadata.FindText(key);
  return text != nullptr ? ParseNumbers(*text, count) : std::vector<double>();
}

// Empty unless the text is `count` whole numbers from `least` to `most`.
inline std::vector<int> FindIntegers(const Metadata& metadata, const char* key, size_t count,
                                     int least, int most) {
  std::vector<int> integers;
  for (const double number : FindNumbers(metadata, key, count)) {
    if (number < least || number > most || number != std::floor(number)) {
      return {};
    }
    integers.push_back(static_cast<int>(number));
  }
  return integers;
}

// The positive number under `key`, or 0.
inline double FindPositive(const Metadata& metadata, const char* key) {
  const std::vector<double> numbers = FindNumbers(metadata, key, 1);
  return numbers.empty() ? 0 : std::max(numbers[0], 0.0);
}

inline void EraseText(Metadata& metadata, std::string_view key) {
  auto& texts = metadata.texts;
  texts.erase(std::remove_if(texts.begin(), texts.end(),
                             [key](const auto& text) { return text.first == key; }),
              texts.end());
}

inline void SetText(Metadata& metadata, const char* key, std::string value) {
  EraseText(metadata, key);
  metadata.texts.emplace_back(key, std::move(value));
}

inline void CopyText(const Metadata& from, const char* key, Metadata& to) {
  if (const std::string* text = from.FindText(key)) {
    SetText(to, key, *text);
  }
}

// The bytes of the first attachment of that name, or none.
inline std::string_view AttachmentText(const Metadata& metadata, std::string_view name) {
  for (const auto& [own_name, bytes] : metadata.attachments) {
    if (own_name == name) {
      return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
    }
  }
  return {};
}

// Does nothing if there are no bytes.
inline void AddAttachment(Metadata& metadata, const char* name, std::string_view bytes) {
  if (!bytes.empty()) {
    metadata.attachments.push_back({name, std::vector<uint8_t>(bytes.begin(), bytes.end())});
  }
}

inline void CopyAttachment(const Metadata& from, const char* name, Metadata& to) {
  AddAttachment(to, name, AttachmentText(from, name));
}

// The name of the last of two or four channels if the file says that it is not alpha, or "".
inline std::string DataChannelName(const Image& image, const Metadata& metadata) {
  const int last = static_cast<int>(image.channels) - 1;
  if (!image.has_alpha() ||
      FindIntegers(metadata, BELLEVUE_TEXT_ALPHA_CHANNEL, 1, -1, last - 1).empty()) {
    return {};
  }
  const std::string* names = metadata.FindText(BELLEVUE_TEXT_CHANNEL_NAMES);
  const std::string name = names != nullptr ? names->substr(names->rfind('\n') + 1) : "";
  return name.empty() ? "unnamed" : name;
}

}  // namespace bellevue

#endif  // BELLEVUE_VALUES_HPP_
