// Typed attributes as numbers and as text.
#ifndef BELLEVUE_TOOLS_FORMATS_ATTRIBUTE_VALUES_H_
#define BELLEVUE_TOOLS_FORMATS_ATTRIBUTE_VALUES_H_

#include <bellevue/attributes.hpp>

#include <string>
#include <vector>

namespace bellevue::tools {

// Empty for strings and opaque bytes.
std::vector<double> NumbersOf(const Attribute& attribute);
// With the fewest digits that give the double back, or the float if it is `single`.
std::string FormatExactly(double number, bool single);

// Such as "float[8]" or "int32x2 rational".
std::string TypeText(const Attribute& attribute);
// Each number or string. Empty for opaque bytes.
std::vector<std::string> ValueTexts(const Attribute& attribute);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_ATTRIBUTE_VALUES_H_
