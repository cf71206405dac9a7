// The values of flags. Each parser throws UsageError, with what it expected.
#ifndef BELLEVUE_TOOLS_ARGUMENTS_VALUES_H_
#define BELLEVUE_TOOLS_ARGUMENTS_VALUES_H_

#include <cstdint>
#include <string>
#include <vector>

namespace bellevue::tools {

uint64_t ParseWhole(const std::string& text, uint64_t minimum, uint64_t maximum);
double ParsePositive(const std::string& text);
// A number with an optional unit: k, M and G count in 1000s, and Ki, Mi and Gi in 1024s.
uint64_t ParseAmount(const std::string& text);
// The index of `text`, in any case.
size_t ParseChoice(const std::string& text, const std::vector<std::string>& choices);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_ARGUMENTS_VALUES_H_
