#include "formats/attribute_values.h"

#include <bellevue/values.hpp>

#include <array>
#include <cmath>

#include "formats/samples.h"

namespace bellevue::tools {
namespace {

template <class Number>
std::vector<double> As(const Attribute& attribute) {
  const std::vector<Number> numbers = attribute.Numbers<Number>();
  return {numbers.begin(), numbers.end()};
}

template <class Integer>
std::vector<std::string> IntegerTexts(const Attribute& attribute) {
  std::vector<std::string> texts;
  for (const Integer number : attribute.Numbers<Integer>()) {
    texts.push_back(std::to_string(number));
  }
  return texts;
}

}  // namespace

std::vector<double> NumbersOf(const Attribute& attribute) {
  constexpr std::array kByBase = {As<uint8_t>,  As<int8_t>,  As<uint16_t>, As<int16_t>,
                                  As<uint32_t>, As<int32_t>, As<uint64_t>, As<int64_t>,
                                  As<uint16_t>, As<float>,   As<double>};
  if (attribute.base == BELLEVUE_BASE_OPAQUE || attribute.base == BELLEVUE_BASE_STRING) {
    return {};
  }
  std::vector<double> numbers = kByBase.at(attribute.base - BELLEVUE_BASE_UINT8)(attribute);
  if (attribute.base == BELLEVUE_BASE_HALF) {
    for (double& number : numbers) {
      number = ValueOfHalf(static_cast<uint16_t>(number));
    }
  }
  return numbers;
}

std::string FormatExactly(double number, bool single) {
  constexpr int kDoubleDigits = 17;
  for (int digits = single ? 6 : 15; std::isfinite(number) && digits < kDoubleDigits; ++digits) {
    std::string text = FormatNumbers({number}, digits);
    for (const double back : ParseNumbers(text, 1)) {
      if (number == (single ? static_cast<float>(back) : back)) {
        return text;
      }
    }
  }
  return FormatNumbers({number}, kDoubleDigits);
}

std::string TypeText(const Attribute& attribute) {
  constexpr std::array kBases = {"opaque", "",       "uint8", "int8", "uint16", "int16",  "uint32",
                                 "int32",  "uint64", "int64", "half", "float",  "double", "string"};
  constexpr std::array kSemantics = {"",          " colour",  " point",    " vector", " normal",
                                     " timecode", " keycode", " rational", " box"};
  std::string text = kBases.at(attribute.base);
  if (attribute.base == BELLEVUE_BASE_OPAQUE) {
    return text + " " + attribute.type_name;
  }
  text += attribute.aggregate > 1 ? "x" + std::to_string(attribute.aggregate) : "";
  text += attribute.array_length > 0 ? "[" + std::to_string(attribute.array_length) + "]" : "";
  return text + (attribute.semantics < kSemantics.size() ? kSemantics.at(attribute.semantics) : "");
}

std::vector<std::string> ValueTexts(const Attribute& attribute) {
  if (attribute.base == BELLEVUE_BASE_STRING) {
    return attribute.Strings();
  }
  // A double has too few digits for these.
  if (attribute.base == BELLEVUE_BASE_UINT64) {
    return IntegerTexts<uint64_t>(attribute);
  }
  if (attribute.base == BELLEVUE_BASE_INT64) {
    return IntegerTexts<int64_t>(attribute);
  }
  const bool single = attribute.base == BELLEVUE_BASE_HALF || attribute.base == BELLEVUE_BASE_FLOAT;
  std::vector<std::string> texts;
  for (const double number : NumbersOf(attribute)) {
    texts.push_back(FormatExactly(number, single));
  }
  return texts;
}

}  // namespace bellevue::tools
