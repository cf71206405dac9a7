// Patterns of names: those of channels and those of files.
#ifndef BELLEVUE_SUPPORT_WILDCARDS_H_
#define BELLEVUE_SUPPORT_WILDCARDS_H_

#include <cstddef>

namespace bellevue::support {

// Whether `items` fit `pattern`, in which `star` stands for any number of them.
template <class Items, class Item, class Fits>
bool FitsPattern(const Items& items, const Items& pattern, const Item& star, Fits fits) {
  size_t next = 0;
  size_t after_star = 0;
  size_t retry = 0;
  for (size_t item = 0; item < items.size();) {
    if (next < pattern.size() && pattern[next] == star) {
      after_star = ++next;
      retry = item;
    } else if (next < pattern.size() && fits(items[item], pattern[next])) {
      ++item;
      ++next;
    } else if (after_star != 0) {
      next = after_star;
      item = ++retry;
    } else {
      return false;
    }
  }
  while (next < pattern.size() && pattern[next] == star) {
    ++next;
  }
  return next == pattern.size();
}

// In the pattern, * stands for any run of characters and ? for one.
template <class Text>
bool MatchesPattern(const Text& name, const Text& pattern) {
  return FitsPattern(name, pattern, typename Text::value_type{'*'},
                     [](auto own, auto wanted) { return wanted == '?' || own == wanted; });
}

}  // namespace bellevue::support

#endif  // BELLEVUE_SUPPORT_WILDCARDS_H_
