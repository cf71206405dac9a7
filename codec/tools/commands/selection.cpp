#include "commands/selection.h"

#include <algorithm>
#include <string_view>

#include "io/text.h"
#include "mount/names.h"
#include "wildcards.h"

namespace bellevue::tools {
namespace {

using support::FitsPattern;

using PathNames = std::vector<std::string>;

PathNames NamesIn(const Path& path) {
  PathNames names;
  for (const auto& name : path) {
    if (!name.empty() && name != ".") {
      names.push_back(Lowercase(Utf8Of(name)));
    }
  }
  return names;
}

std::vector<std::string_view> CharactersOf(std::string_view text) {
  std::vector<std::string_view> characters;
  while (!text.empty()) {
    size_t size = 1;
    while (size < text.size() && (static_cast<uint8_t>(text[size]) & 0xC0) == 0x80) {
      ++size;
    }
    characters.push_back(text.substr(0, size));
    text.remove_prefix(size);
  }
  return characters;
}

bool NameFits(const std::string& name, const std::string& pattern) {
  return FitsPattern(
      CharactersOf(name), CharactersOf(pattern), std::string_view("*"),
      [](std::string_view own, std::string_view wanted) { return wanted == "?" || own == wanted; });
}

// The pattern may fit anywhere in `inner`, so one that names a folder takes all that is in it. The
// folders above count only for a pattern that spells out the start or the end of the path.
bool PathFits(const Path& path, const Path& inner, const std::string& pattern) {
  const std::string any = "**";
  const PathNames wanted = NamesIn(pattern);
  const auto fits = [&](const Path& candidate, bool open_start, bool open_end) {
    PathNames whole = wanted;
    whole.insert(whole.begin(), open_start ? 1 : 0, any);
    whole.insert(whole.end(), open_end ? 1 : 0, any);
    PathNames names = NamesIn(candidate);
    if (FitsPattern(names, whole, any, NameFits)) {
      return true;
    }
    if (!names.empty()) {
      names.back() = AliasOf(names.back()).value_or(names.back());
    }
    return FitsPattern(names, whole, any, NameFits);
  };
  return fits(inner, true, true) ||
         (wanted.size() > 1 && (fits(path, false, true) || fits(path, true, false)));
}

}  // namespace

bool Selection::Takes(const Path& path, const Path& inner) const {
  const auto fits = [&](const std::string& pattern) { return PathFits(path, inner, pattern); };
  return (included.empty() || std::ranges::any_of(included, fits)) &&
         std::ranges::none_of(excluded, fits);
}

}  // namespace bellevue::tools
