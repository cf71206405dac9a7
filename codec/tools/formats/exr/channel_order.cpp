#include "formats/exr/channel_order.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>

namespace bellevue::tools {
namespace {

using Order = std::array<std::string_view, 16>;
// Z is depth, which follows alpha, unless the layer has an X.
constexpr Order kColorOrder = {"r",     "red", "g",  "green", "b", "blue",  "y",     "a",
                               "alpha", "ar",  "ag", "ab",    "z", "depth", "zback", "w"};
constexpr Order kVectorOrder = {"r", "red", "g", "green", "b",  "blue", "x",  "y",
                                "z", "w",   "a", "alpha", "ar", "ag",   "ab", "depth"};

// The layer, with its dot, and the rest in lower case.
std::pair<std::string, std::string> SplitAtLayer(const std::string& name) {
  const size_t start = name.rfind('.') + 1;
  std::string rest = name.substr(start);
  for (char& letter : rest) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return {name.substr(0, start), rest};
}

}  // namespace

void SortByLayer(std::vector<Channel>& channels) {
  std::set<std::string> vector_layers;
  for (const Channel& channel : channels) {
    if (const auto [layer, rest] = SplitAtLayer(channel.name); rest == "x") {
      vector_layers.insert(layer);
    }
  }
  const auto place = [&vector_layers](const Channel& channel) {
    const auto [layer, rest] = SplitAtLayer(channel.name);
    const Order& order = vector_layers.contains(layer) ? kVectorOrder : kColorOrder;
    return std::make_tuple(layer, std::ranges::find(order, rest) - order.begin(), channel.name);
  };
  std::ranges::sort(channels, {}, place);
}

}  // namespace bellevue::tools
