#include "arguments/values.h"

#include <algorithm>
#include <cmath>

#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {

uint64_t ParseWhole(const std::string& text, uint64_t minimum, uint64_t maximum) {
  const double value = ParseNumber(text).value_or(-1);
  if (value != std::floor(value) || value < static_cast<double>(minimum) ||
      value > static_cast<double>(maximum)) {
    throw UsageError("a whole number from " + std::to_string(minimum) + " to " +
                     std::to_string(maximum));
  }
  return static_cast<uint64_t>(value);
}

double ParsePositive(const std::string& text) {
  const double value = ParseNumber(text).value_or(0);
  if (value <= 0) {
    throw UsageError("a number above 0");
  }
  return value;
}

uint64_t ParseAmount(const std::string& text) {
  constexpr double kLargest = 0x1p62;
  std::string number = Lowercase(text);
  const auto remove = [&number](char suffix) {
    const bool found = number.ends_with(suffix);
    number.resize(number.size() - (found ? 1 : 0));
    return found;
  };
  remove('b');
  const bool binary = remove('i');
  const int power = remove('k') ? 1 : remove('m') ? 2 : remove('g') ? 3 : 0;
  remove(' ');
  const double value = ParseNumber(number).value_or(0) * std::pow(binary ? 1024 : 1000, power);
  if (value < 1 || value > kLargest || (power == 0 && (binary || value != std::floor(value)))) {
    throw UsageError("an amount such as 50000, 50k, 1.5M or 64MiB");
  }
  return std::llround(value);
}

size_t ParseChoice(const std::string& text, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, Lowercase(text));
  if (found == choices.end()) {
    throw UsageError("one of " + Join(choices, ", "));
  }
  return found - choices.begin();
}

}  // namespace bellevue::tools
