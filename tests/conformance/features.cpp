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

std::vector<Words> AddedByVersion2() {
  const Words depths = {"narrow ", "wide ", "deep "};
  const Words types = {"u8", "u16", "half", "float", "u32"};
  const Words floating = {"half ", "float "};
  return {
      // The container.
      {"frame", "most channels", "longest name", "max_error", "discard_hidden"},
      {"attachment as it is", "packed attachment"},
      Combine({{"role "}, Numbers(1, 3)}),

      // The index.
      {"preview", "repeat", "base that is a repeat", "base of another type", "repeat with a base"},
      Combine(
          {{"repeat of "}, {"a repeat", "a chunk with a base", "another type", "another size"}}),
      Combine({{"repeated "},
               {"lossy", "coarse-only", "wavelet", "differences", "zstandard", "median",
                "exceptions"}}),
      Combine({{"group of ", "median of ", "exceptions of "}, Numbers(1, 4)}),
      Combine({{"half ", "float ", "u32 "}, {"differences", "zstandard", "median"}}),
      Combine({types, {" base"}}),

      // Deep chunks.
      Combine(
          {{"deep "},
           {"all states", "some states", "empty plane", "gap", "value beside a band", "shift"}}),
      Combine({{"deep "}, {"", "escape in a "}, {"short span", "long span"}}),
      Combine({{"low bits "}, Numbers(16, 31)}),
      Combine({{"deep filter "}, Numbers(0, 4)}),
      Combine({{"deep colours, "}, {"narrow", "wide"}, {" indices"}}),
      Combine({{"deep "}, {"zstandard decorrelated", "decorrelated palette"}}),

      // Median chunks.
      Combine({depths,
               {"median decorrelated", "flat plane", "no coded plane", "negative origin",
                "largest median weight"}}),
      Combine({depths, {"no", "4", "5", "6"}, {" median weights"}}),
      Combine({depths, {"context weight "}, Numbers(0, 3)}),
      Combine({depths, {"shape "}, Numbers(0, 5)}),
      Combine({{"distribution "}, Numbers(4, 5), {"/"}, Numbers(0, 39)}),
      Combine({{"narrow ", "wide "}, {"median independent", "median indices", "clamped median"}}),

      // Value maps.
      {"value map and palette", "key past the largest", "number past the table"},
      Combine({types, {" value map"}}),
      Combine({{"map form "}, Numbers(0, 3)}),
      Combine(
          {{"numbers of "}, {"8 in 8", "8 in 16", "8 in 32", "16 in 16", "16 in 32", "32 in 32"}}),

      // Lossy half and float.
      {"exceptions", "no exceptions", "wide black pin", "narrow and wide fine levels",
       "wide unused step table"},
      Combine({{"exceptions by tool "}, Numbers(3, 5)}),
      Combine({floating,
               {"lossy", "coarse-only", "exceptions", "negative code", "code cut at zero",
                "largest code", "narrow fine levels"}}),
  };
}

}  // namespace

reference::Features AllFeatures() {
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

      // Tiles and chunks.
      {"smallest tile", "widest tile", "tallest tile"},
      Combine({depths, {"lossy", "lossless"}, {" tiles both ways"}}),
      Combine({depths, {"several chunks", "lossless tile without a coarse-only chunk"}}),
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
      Combine({depths, {"later step table", "both colour modes"}}),
      {"narrow unused step table"},
      Combine({depths, {"black pin", "white pin"}}),
      Combine({{"block scale "}, Numbers(0, 15)}),
  };
  reference::Features features;
  for (const Words& group : groups) {
    features.insert(group.begin(), group.end());
  }
  for (const Words& group : AddedByVersion2()) {
    features.insert(group.begin(), group.end());
  }
  return features;
}

}  // namespace bellevue::test
