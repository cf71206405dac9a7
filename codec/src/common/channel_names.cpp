#include "common/channel_names.h"

#include <algorithm>
#include <array>
#include <set>

namespace bellevue::core {
namespace {

// Passes that renderers write as R, G and B although they hold none. These count anywhere in a
// layer's name.
constexpr std::array<std::string_view, 22> kDataStems = {
    "crypto",     "normal",      "depth",    "vector",   "motion",  "velocit",
    "position",   "disparity",   "forward",  "backward", "tangent", "mask",
    "matte",      "index",       "distance", "displace", "bump",    "objectid",
    "materialid", "samplecount", "texcoord", "flow"};

// These count only as whole words.
constexpr std::array<std::string_view, 30> kDataWords = {
    "n",    "ng",     "nn",  "ns",    "nw", "nworld", "nrm",  "p",    "po",      "pw",
    "pref", "pworld", "pos", "point", "wp", "wpp",    "z",    "id",   "ids",     "mv",
    "vel",  "uv",     "uvs", "uvw",   "st", "stmap",  "mist", "data", "dpdtime", "dpcameradtime"};

// Not those of <cctype>, which follow the host's locale.
bool IsUpper(char c) { return c >= 'A' && c <= 'Z'; }
bool IsLower(char c) { return c >= 'a' && c <= 'z'; }
bool IsDigit(char c) { return c >= '0' && c <= '9'; }

std::string LowerCase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    c = IsUpper(c) ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return lower;
}

// A word is a run of letters, and a capital after a small letter starts another.
bool HasDataWord(std::string_view layer) {
  size_t start = 0;
  for (size_t i = 0; i <= layer.size(); ++i) {
    const bool letter = i < layer.size() && (IsUpper(layer[i]) || IsLower(layer[i]));
    if (!letter || (i > 0 && IsUpper(layer[i]) && IsLower(layer[i - 1]))) {
      if (std::ranges::count(kDataWords, LowerCase(layer.substr(start, i - start))) != 0) {
        return true;
      }
      start = letter ? i : i + 1;
    }
  }
  return false;
}

bool IsDataLayer(std::string_view layer) {
  // Cryptomatte's layers have any name, and then two digits.
  const bool numbered = layer.size() > 2 && layer[layer.size() - 2] == '0' && IsDigit(layer.back());
  const std::string lower = LowerCase(layer);
  return numbered || HasDataWord(layer) ||
         std::ranges::any_of(kDataStems, [&](std::string_view stem) {
           return lower.find(stem) != std::string::npos;
         });
}

std::string Component(std::string_view channel) {
  return LowerCase(channel.substr(channel.rfind('.') + 1));
}

}  // namespace

std::string_view LayerName(std::string_view channel) {
  const size_t dot = channel.rfind('.');
  return channel.substr(0, dot == std::string_view::npos ? 0 : dot);
}

std::vector<ChannelRole> RolesByName(std::span<const std::string_view> names) {
  constexpr std::array<std::string_view, 7> kColours = {"r", "g", "b", "red", "green", "blue", "y"};
  // Beside an X, a Y is a coordinate and no luminance.
  std::set<std::string_view> vectors;
  for (const std::string_view name : names) {
    if (Component(name) == "x") {
      vectors.insert(LayerName(name));
    }
  }
  std::vector<ChannelRole> roles;
  for (const std::string_view name : names) {
    const std::string component = Component(name);
    const std::string_view layer = LayerName(name);
    ChannelRole& role = roles.emplace_back(ChannelRole::kData);
    if (IsDataLayer(layer) || (component == "y" && vectors.contains(layer))) {
      continue;
    }
    if (component == "a" || component == "alpha") {
      role = ChannelRole::kAlpha;
    } else if (std::ranges::count(kColours, component) != 0) {
      role = ChannelRole::kColour;
    }
  }
  return roles;
}

std::string NameProblem(std::span<const Channel> channels) {
  std::set<std::string_view> seen;
  for (const Channel& channel : channels) {
    if (channel.name.empty() || channel.name.size() > BELLEVUE_MAX_CHANNEL_NAME) {
      return "the name of channel " + std::to_string(seen.size()) + " must have 1 to " +
             std::to_string(BELLEVUE_MAX_CHANNEL_NAME) + " bytes";
    }
    if (!seen.insert(channel.name).second) {
      return "two channels are named \"" + channel.name + "\"";
    }
  }
  return {};
}

}  // namespace bellevue::core
