// Patterns of names: those of channels in the library, and of files on Windows.
#ifndef BELLEVUE_SUPPORT_WILDCARDS_H_
#define BELLEVUE_SUPPORT_WILDCARDS_H_

#include <cstddef>

namespace bellevue::support {

// In the pattern, * stands for any run of characters and ? for one.
template <class Text>
bool MatchesPattern(const Text& name, const Text& pattern) {
  size_t after_star = Text::npos;
  size_t star_end = 0;
  size_t at = 0;
  for (size_t i = 0; i < name.size();) {
    if (at < pattern.size() && pattern[at] == '*') {
      after_star = ++at;
      star_end = i;
    } else if (at < pattern.size() && (pattern[at] == '?' || pattern[at] == name[i])) {
      ++at;
      ++i;
    } else if (after_star != Text::npos) {
      at = after_star;
      i = ++star_end;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*', at) == Text::npos;
}

}  // namespace bellevue::support

#endif  // BELLEVUE_SUPPORT_WILDCARDS_H_
