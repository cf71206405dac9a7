#include "common/channel_names.h"

#include <algorithm>
#include <array>
#include <set>

namespace bellevue::core {
namespace {

// Passes that renderers write as R, G and B although they hold none. These count anywhere in a
// layer's name.
constexpr std::array<std::string_view, 4> kIdStems = {"crypto", "index", "objectid", "materialid"};
constexpr std::array<std::string_view, 18> kDataStems = {
    "normal",    "depth",    "vector",   "motion",      "velocit",  "position",
    "disparity", "forward",  "backward", "tangent",     "mask",     "matte",
    "distance",  "displace", "bump",     "samplecount", "texcoord", "flow"};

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
std::vector<std::string> WordsOf(std::string_view name) {
  std::vector<std::string> words;
  size_t start = 0;
  for (size_t i = 0; i <= name.size(); ++i) {
    const bool letter = i < name.size() && (IsUpper(name[i]) || IsLower(name[i]));
    if (!letter || (i > 0 && IsUpper(name[i]) && IsLower(name[i - 1]))) {
      words.push_back(LowerCase(name.substr(start, i - start)));
      start = letter ? i : i + 1;
    }
  }
  return words;
}

bool HasStem(std::string_view name, std::span<const std::string_view> stems) {
  const std::string lower = LowerCase(name);
  return std::ranges::any_of(
      stems, [&lower](std::string_view stem) { return lower.find(stem) != std::string::npos; });
}

bool IsDataLayer(std::string_view layer) {
  return HasStem(layer, kIdStems) || HasStem(layer, kDataStems) ||
         std::ranges::any_of(WordsOf(layer), [](const std::string& word) {
           return std::ranges::count(kDataWords, word) != 0;
         });
}

// Cryptomatte's layers are of four floats each, and are numbered from 00.
std::vector<bool> FindCryptomatte(std::span<const Channel> channels) {
  const auto floats_in = [&channels](std::string_view layer) {
    return std::ranges::count_if(channels, [&layer](const Channel& channel) {
      return channel.type == SampleType::kFloat && LayerName(channel.name) == layer;
    });
  };
  std::vector<bool> found;
  for (const Channel& channel : channels) {
    const std::string_view layer = LayerName(channel.name);
    const std::string_view stem = layer.substr(0, layer.size() - 2);
    found.push_back(channel.type == SampleType::kFloat && IsNumberedLayer(layer, stem) &&
                    floats_in(std::string(stem) + "00") == 4);
  }
  return found;
}

}  // namespace

std::string_view LayerName(std::string_view channel) {
  const size_t dot = channel.rfind('.');
  return channel.substr(0, dot == std::string_view::npos ? 0 : dot);
}

std::string ComponentName(std::string_view channel) {
  return LowerCase(channel.substr(channel.rfind('.') + 1));
}

bool IsNumberedLayer(std::string_view layer, std::string_view stem) {
  return layer.size() == stem.size() + 2 && layer.starts_with(stem) &&
         IsDigit(layer[stem.size()]) && IsDigit(layer.back());
}

std::vector<ChannelRole> RolesByName(std::span<const Channel> channels) {
  constexpr std::array<std::string_view, 7> kColours = {"r", "g", "b", "red", "green", "blue", "y"};
  // Beside an X, a Y is a coordinate and no luminance.
  std::set<std::string_view> vectors;
  for (const Channel& channel : channels) {
    if (ComponentName(channel.name) == "x") {
      vectors.insert(LayerName(channel.name));
    }
  }
  const std::vector<bool> cryptomatte = FindCryptomatte(channels);
  std::vector<ChannelRole> roles(channels.size(), ChannelRole::kData);
  for (size_t c = 0; c < channels.size(); ++c) {
    const std::string component = ComponentName(channels[c].name);
    const std::string_view layer = LayerName(channels[c].name);
    if (channels[c].type == SampleType::kUint32 || cryptomatte[c] || IsDataLayer(layer) ||
        (component == "y" && vectors.contains(layer))) {
      continue;
    }
    if (component == "a" || component == "alpha") {
      roles[c] = ChannelRole::kAlpha;
    } else if (std::ranges::count(kColours, component) != 0) {
      roles[c] = ChannelRole::kColour;
    }
  }
  return roles;
}

std::vector<bool> FindIds(std::span<const Channel> channels) {
  const std::vector<ChannelRole> roles = RolesByName(channels);
  std::vector<bool> ids = FindCryptomatte(channels);
  for (size_t c = 0; c < channels.size(); ++c) {
    const Channel& channel = channels[c];
    // As in "primid" and "matIDs".
    const auto ends_in_id = [](const std::string& word) {
      return word.ends_with("id") || word.ends_with("ids");
    };
    const bool named =
        roles[c] == ChannelRole::kData &&
        (HasStem(channel.name, kIdStems) || std::ranges::any_of(WordsOf(channel.name), ends_in_id));
    ids[c] = channel.type == SampleType::kUint32 || named ||
             (ids[c] && channel.role == ChannelRole::kData);
  }
  return ids;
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
