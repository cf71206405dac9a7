#include "conformance/features.h"

#include <initializer_list>
#include <string>
#include <vector>

namespace bellevue::test {
namespace {

using Words = std::vector<std::string>;

Words Numbers(int first, int last) {
  Words numbers;
  for (int number = first; number <= last; ++number) {
    numbers.push_back(std::to_string(number));
  }
  return numbers;
}

// Every way to join one word from each list.
Words Combine(std::initializer_list<Words> lists) {
  Words names = {""};
  for (const Words& list : lists) {
    Words longer;
    for (const std::string& name : names) {
      for (const std::string& word : list) {
        longer.push_back(name + word);
      }
    }
    names = longer;
  }
  return names;
}

}  // namespace

plain::Features AllFeatures() {
  const Words depths = {"narrow ", "wide "};
  const Words tools = {"lossy", "coarse-only", "wavelet", "differences", "zstandard"};
  const Words kinds = {"viewable ", "compressed "};
  const std::vector<Words> groups = {
      // The container.
      {"premultiplied", "unknown optional block", "block after padding"},
      Combine({{"block type "}, Numbers(2, 7)}),
      Combine({{"classic ", "modern "}, Numbers(1, 4), {"x8"}}),
      Combine({{"modern "}, Numbers(1, 4), {"x16"}}),
      Combine({{"classic ", "modern "}, {"one column", "one row", "odd width", "odd height"}}),

      // The classic profile.
      {"1 level", "16 levels", "quantizer 0", "quantizer 255", "runs left out"},
      Combine({kinds, {"runs"}}),
      Combine({kinds,
               {"with ", "without "},
               {"block_filter", "amplitude_separation", "zero_runs", "subsample_chroma",
                "interleaved", "rgb"}}),

      // Tiles and layers.
      {"smallest tile", "widest tile", "tallest tile"},
      Combine({depths, {"lossy", "lossless"}, {" tiles both ways"}}),
      Combine({depths, {"several layers", "lossless tile without a coarse-only layer"}}),
      Combine({depths, tools, {" decorrelated", " independent"}}),
      Combine({tools, {" of "}, Numbers(1, 4)}),

      // Coefficient planes.
      Combine({depths, {"all states", "some states", "empty plane", "gap", "value beside a band"}}),
      Combine({depths, {"", "escape in a "}, {"short span", "long span"}}),
      Combine({depths, {"shape "}, Numbers(0, 3)}),
      Combine({{"distribution "}, Numbers(0, 3), {"/"}, Numbers(0, 39)}),
      Combine({{"low bits "}, Numbers(0, 15)}),
      {"wide shift"},

      // Lossless tools.
      Combine({depths, {"across", "not across", "above weight", "previous weight"}}),
      Combine({depths, {"filter "}, Numbers(0, 4)}),
      Combine({depths, {"colours, "}, depths, {"indices"}}),
      Combine({depths, {"zstandard indices", "difference indices", "decorrelated palette"}}),

      // The lossy tool.
      Combine({depths, {"even block scales", "varied block scales", "coefficient that wraps"}}),
      Combine({{"block scale "}, Numbers(0, 15)}),
  };
  plain::Features features;
  for (const Words& group : groups) {
    features.insert(group.begin(), group.end());
  }
  return features;
}

}  // namespace bellevue::test
