// Dates as Exif and OpenImageIO write them: "2013:05:31 23:59:00".
#ifndef BELLEVUE_TOOLS_FORMATS_DATE_TIME_H_
#define BELLEVUE_TOOLS_FORMATS_DATE_TIME_H_

#include <bellevue/values.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>

namespace bellevue::tools {

// Year, month, day, hour, minute and second.
using DateTime = std::array<uint32_t, 6>;

inline std::string ZeroPadded(uint32_t number, size_t digits) {
  const std::string text = std::to_string(number);
  return std::string(digits - std::min(digits, text.size()), '0') + text;
}

inline std::string FormatDateTime(const DateTime& time) {
  std::string text = ZeroPadded(time[0], 4);
  for (size_t field = 1; field < time.size(); ++field) {
    text.append(field == 3 ? " " : ":").append(ZeroPadded(time.at(field), 2));
  }
  return text;
}

// Nothing unless the text under `key` is `kCount` 16-bit numbers between colons and spaces.
template <size_t kCount>
std::optional<std::array<uint32_t, kCount>> FindTime(const Metadata& metadata, const char* key) {
  const std::string* found = metadata.FindText(key);
  std::string text = found != nullptr ? *found : "";
  std::ranges::replace(text, ':', ' ');
  const std::vector<double> numbers = ParseNumbers(text, kCount);
  if (numbers.empty() || text.find_first_not_of("0123456789 ") != std::string::npos ||
      std::ranges::max(numbers) > UINT16_MAX) {
    return std::nullopt;
  }
  std::array<uint32_t, kCount> fields{};
  std::ranges::transform(numbers, fields.begin(),
                         [](double number) { return static_cast<uint32_t>(number); });
  return fields;
}

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_DATE_TIME_H_
